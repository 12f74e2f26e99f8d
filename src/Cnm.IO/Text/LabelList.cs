namespace Cnm.IO.Text;

/// <summary>One row of a list of labelled captures.</summary>
internal sealed record LabelledPath(int Line, string File, double[] AnglesDeg)
{
    /// <summary>One for each angle, or null if the row has none.</summary>
    public double[]? ElevationsDeg { get; init; }
}

/// <summary>
/// A list of <c>file,angles_deg</c>. Several angles share a cell, apart by spaces or semicolons, or have a cell each.
/// Elevations are written in the same way, and in the same order.
/// </summary>
internal sealed class LabelList
{
    private const int MaxTitleRows = 256;

    // Degrees this small, in this many rows, are more likely radians.
    private const double LargestRadians = Math.Tau;
    private const int RowsThatShowRadians = 3;

    private static readonly char[] AngleSeparators = [' ', ';', '|', '\n', '\r', '\t'];

    private readonly char separator;
    private readonly Action<string> warn;
    private readonly TextRow[] headingRows;
    private readonly TextRow[] body;
    private readonly Heading[] headings;
    private readonly int fileColumn;
    private readonly int[] angleColumns;
    private readonly int[] elevationColumns;
    private readonly Unit? declaredUnit;
    private bool sawUnit;

    private LabelList(TextRow[] rows, int headingRow, char separator, Action<string> warn)
    {
        this.separator = separator;
        this.warn = warn;
        headings = LabelHeadings.Of(rows[headingRow]);
        fileColumn = LabelHeadings.FileColumn(headings);

        bool hasUnitRow = headingRow + 1 < rows.Length && LabelHeadings.IsUnitRow(rows[headingRow + 1], headings);
        if (hasUnitRow)
            headings =
            [
                .. headings.Select((heading, i) => new Heading($"{heading.Text} {rows[headingRow + 1].Cell(i)}")),
            ];
        headingRows = rows[headingRow..(headingRow + (hasUnitRow ? 2 : 1))];
        body = rows[(headingRow + headingRows.Length)..];
        angleColumns = LabelHeadings.AngleColumns(headings, warn);
        elevationColumns = LabelHeadings.ElevationColumns(headings);

        bool needsUnit = angleColumns.Any(column => Units.Angles.In(headings[column]).Length == 0);
        IEnumerable<TextRow> notes = rows[..headingRow].Concat(body.Where(row => row.IsComment));
        declaredUnit = needsUnit ? Units.Angles.DeclaredIn(notes.Select(row => row.Text)) : null;
    }

    public static List<LabelledPath> Parse(Func<TextReader> open, Action<string> warn)
    {
        CnmInputException? fault = null;
        foreach (char separator in CsvRecords.Separators)
        {
            int headingRow;
            try
            {
                headingRow = CsvRecords
                    .Read(open(), separator)
                    .Take(MaxTitleRows)
                    .ToList()
                    .FindIndex(LabelHeadings.IsHeadingRow);
            }
            catch (CnmInputException e)
            {
                fault ??= e;
                continue;
            }

            if (headingRow >= 0)
                return new LabelList([.. CsvRecords.Read(open(), separator)], headingRow, separator, warn).Rows();
        }

        throw fault
            ?? new CnmInputException(
                "This is no labelled data. Give an .npz or .mat with X and angles_deg, "
                    + "or a list with the heading file,angles_deg."
            );
    }

    private List<LabelledPath> Rows()
    {
        TextRow[] rows = [.. TableBody.Data(body, headingRows, IsData, LacksItsFile, warn, fileColumn)];
        List<LabelledPath> paths = Notation.Settled(separator, notation =>
            rows.Select(row => Read(row, notation)).ToList()
        );

        double[] angles = [.. paths.SelectMany(path => path.AnglesDeg).Where(double.IsFinite).Distinct()];
        bool lookLikeRadians =
            angles.Length >= RowsThatShowRadians
            && angles.All(angle => Math.Abs(angle) <= LargestRadians)
            && !angles.All(double.IsInteger);
        if (lookLikeRadians && !sawUnit)
            warn(
                "The angles name no unit and were read as degrees, but could be radians. "
                    + "Head them angles_deg or angles_rad."
            );
        if (elevationColumns.Length == 0)
            return paths;
        return ElevationLabels.OrLeftOut(() => WithElevations(rows, paths), warn) ?? paths;

        bool IsData(TextRow row) =>
            Path.HasExtension(row.Cell(fileColumn)) || angleColumns.Any(column => row.Cell(column).Any(char.IsDigit));

        bool LacksItsFile(TextRow row) => row.Cell(fileColumn) == "";
    }

    private LabelledPath Read(TextRow row, Notation notation)
    {
        if (row.Cell(fileColumn) == "")
            throw new CnmInputException($"Line {row.Line} names no file. Name one, or remove the line.");

        return new LabelledPath(row.Line, row.Cell(fileColumn), Degrees(row, angleColumns, declaredUnit, notation));
    }

    private List<LabelledPath> WithElevations(TextRow[] rows, List<LabelledPath> paths)
    {
        IEnumerable<long?> sourcesOfAngles = angleColumns.Select(column => headings[column].Number);
        IEnumerable<long?> sourcesOfElevations = elevationColumns.Select(column => headings[column].Number);
        if (angleColumns.Length > 1 && !sourcesOfAngles.SequenceEqual(sourcesOfElevations))
            throw new CnmInputException("Give each column of bearings one of elevations, in the same order.");

        return Notation.Settled(separator, notation =>
            rows.Zip(paths, (row, path) => path with { ElevationsDeg = ElevationsOf(row, path, notation) }).ToList()
        );
    }

    private double[]? ElevationsOf(TextRow row, LabelledPath path, Notation notation)
    {
        Unit? unitOfBearings = Units.Angles.In(headings[angleColumns[0]]).FirstOrDefault() ?? declaredUnit;
        double[] elevationsDeg = Degrees(row, elevationColumns, unitOfBearings, notation);
        if (elevationsDeg.Length == 0)
            return null;

        bool blanksAgree =
            angleColumns.Length == 1 || angleColumns.Select(IsBlank).SequenceEqual(elevationColumns.Select(IsBlank));
        if (elevationsDeg.Length != path.AnglesDeg.Length || !blanksAgree)
            throw new CnmInputException($"Line {row.Line} does not have one elevation for each bearing.");

        ElevationLabels.CheckRange(elevationsDeg, $"Line {row.Line}");
        return elevationsDeg;

        bool IsBlank(int column) => row.Cell(column) == "";
    }

    /// <summary>The angles in some columns of a row. A number's own unit comes first, then its heading's.</summary>
    private double[] Degrees(TextRow row, int[] columns, Unit? usualUnit, Notation notation)
    {
        // Angles in the last column may go on past the headings.
        int last = columns[^1];
        int spilled = last == headings.Length - 1 ? Math.Max(row.Cells.Length - headings.Length, 0) : 0;
        var angles = new List<double>();
        foreach (int column in columns.Concat(Enumerable.Range(last + 1, spilled)))
        {
            Unit? columnUnit = Units.Angles.In(headings[Math.Min(column, last)]).FirstOrDefault() ?? usualUnit;
            foreach (string word in Words(row, column))
            {
                TextNumber? number = notation.Parse(word, row.Line);
                Unit? unit = number?.Unit is { } name ? Units.Angles.Named(name) : columnUnit;
                if (number is not { IsComplex: false } angle || (angle.Unit is not null && unit is null))
                    throw new CnmInputException(
                        $"Line {row.Line}: '{TableBody.Excerpt(word)}' is not an angle. "
                            + "Write degrees, several apart by spaces."
                    );
                sawUnit |= unit is not null;
                angles.Add(angle.Value.Real * (unit?.Factor ?? 1));
            }
        }

        return [.. angles];
    }

    /// <summary>A cell's angles, each with any unit that follows it.</summary>
    private List<string> Words(TextRow row, int column)
    {
        string list = WithoutListBrackets(TextNumber.Plain(row.Cell(column)))
            .Replace(", ", " ", StringComparison.Ordinal);
        var words = new List<string>();
        foreach (string word in list.Split(AngleSeparators, StringSplitOptions.RemoveEmptyEntries))
        {
            // A comma between digits is a decimal mark, unless points are in use or it could be either.
            string[] parts = word.Split(',');
            bool mayBeDecimal = parts is [_, [>= '0' and <= '9', ..]] && !word.Contains('.', StringComparison.Ordinal);
            if (mayBeDecimal && separator == ',')
                throw new CnmInputException(
                    $"Line {row.Line}: '{word}' may be one angle or two. "
                        + "Use a decimal point, and put spaces between angles."
                );

            if (words.Count > 0 && Units.Angles.Named(word) is not null)
                words[^1] += word;
            else
                words.AddRange(mayBeDecimal ? [word] : parts);
        }

        return words;
    }

    // Round brackets about one number are a spreadsheet's minus sign, and about a list are Python's tuple.
    private static string WithoutListBrackets(string cell)
    {
        cell = cell.Trim('[', ']', ' ');
        bool isBracketed = cell is ['(', .., ')'] && cell.Count('(') == 1;
        bool isList =
            cell is [.., ',', ')'] || cell.Contains(' ', StringComparison.Ordinal) || !TextNumber.IsNumber(cell);
        return isBracketed && isList ? cell[1..^1].TrimEnd(',') : cell;
    }
}
