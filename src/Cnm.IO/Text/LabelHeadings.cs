namespace Cnm.IO.Text;

/// <summary>What the headings of a list of labels say. A word that is not known is never guessed at.</summary>
internal static class LabelHeadings
{
    private static readonly string[] FileWords = "file files filename filepath fname path capture recording".Split(' ');
    private static readonly string[] AngleWords =
        "angle angles azimuth azimuths az bearing bearings doa aoa direction theta".Split(' ');
    private static readonly string[] ElevationWords = "el elev elevation elevations".Split(' ');

    // These may be counted down from +z, or be the array's own.
    private static readonly string[] OtherVerticalWords = ["zenith", "tilt"];
    private static readonly string[] Fillers =
        "true truth ground gt label labels source src target of arrival in the a b c".Split(' ');

    public static Heading[] Of(TextRow row)
    {
        IEnumerable<string> cells = row.Cells;
        if (row.IsComment && row.Cells[0] is "#" or "%" && row.Text.TrimStart() is [_, ' ', ..])
            cells = cells.Skip(1);
        return [.. cells.Select((cell, i) => new Heading(i == 0 ? cell.TrimStart('#', '%', ' ') : cell))];
    }

    public static int FileColumn(Heading[] headings)
    {
        return FileWords
            .Select(word => Array.FindIndex(headings, heading => Names(heading, word)))
            .FirstOrDefault(column => column >= 0, -1);

        static bool Names(Heading heading, string word) =>
            heading.Words.Contains(word) && heading.Words.All(other => other == "name" || FileWords.Contains(other));
    }

    public static bool IsHeadingRow(TextRow row)
    {
        Heading[] headings = Of(row);
        return FileColumn(headings) >= 0 && headings.Any(heading => heading.HasAny(AngleWords));
    }

    public static bool IsUnitRow(TextRow row, Heading[] headings)
    {
        bool namesAFile = Path.HasExtension(row.Cell(FileColumn(headings)));
        IEnumerable<string> underAngles = row
            .Cells.Take(headings.Length)
            .Where((_, i) => headings[i].HasAny(AngleWords));
        return !row.IsComment && !namesAFile && !underAngles.Any(cell => cell.Any(char.IsDigit));
    }

    public static int[] AngleColumns(Heading[] headings, Action<string> warn)
    {
        var columns = new List<int>();
        var unclear = new List<string>();
        foreach ((int column, Heading heading) in headings.Index())
        {
            if (IsElevation(heading))
                continue;

            if (heading.HasAny(ElevationWords) || heading.HasAny(OtherVerticalWords))
                warn($"The column '{heading.Text}' was left out. Head elevations from the x-y plane elevations_deg.");
            else if (heading.HasAny(AngleWords) && heading.Words.All(IsKnown))
                columns.Add(column);
            else if (heading.HasAny(AngleWords))
                unclear.Add($"The column '{heading.Text}' has an unknown word or unit");
        }

        if (columns.Count == 0)
            throw new CnmInputException(
                $"{unclear.FirstOrDefault("No column holds bearings")}. Head the bearings angles_deg or angles_rad."
            );
        foreach (string fault in unclear)
            warn($"{fault}, and was left out.");

        CheckAreOfSeveralSources(columns.ConvertAll(column => headings[column]));
        return [.. columns];
    }

    public static int[] ElevationColumns(Heading[] headings) =>
        [.. Enumerable.Range(0, headings.Length).Where(column => IsElevation(headings[column]))];

    private static bool IsElevation(Heading heading) =>
        heading.HasAny(ElevationWords) && heading.Words.All(word => ElevationWords.Contains(word) || IsKnown(word));

    private static bool IsKnown(string word) =>
        AngleWords.Contains(word) || Fillers.Contains(word) || Units.Angles.Named(word) is not null;

    // Columns for several sources differ only in a number or a letter. Otherwise they may be one angle twice.
    private static void CheckAreOfSeveralSources(List<Heading> headings)
    {
        if (headings.DistinctBy(WithoutSingleLetters).Count() == 1)
            return;

        string names = string.Join(" and ", headings.Select(heading => $"'{heading.Text}'"));
        throw new CnmInputException(
            $"The columns {names} may be several sources or one. Keep one, or head them angle1_deg, angle2_deg, …."
        );

        static string WithoutSingleLetters(Heading heading) =>
            string.Join(' ', heading.Words.Where(word => word.Length > 1));
    }
}
