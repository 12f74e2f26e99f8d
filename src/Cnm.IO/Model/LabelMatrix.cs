namespace Cnm.IO.Model;

/// <summary>A file's matrix of true angles, with a row for each scene.</summary>
internal sealed class LabelMatrix
{
    private readonly Complex[] values;
    private readonly double toDegrees;
    private readonly (long Width, long RowStride, long Stride) layout;

    private LabelMatrix(NumericArray labels, double toDegrees, long scenes)
    {
        this.toDegrees = toDegrees;
        Name = labels.Name;
        layout = LayoutOf(labels, scenes);
        values = labels.ToArray();
    }

    public string Name { get; }

    public int Width => (int)layout.Width;

    public IEnumerable<double> AllDeg => values.Select(value => toDegrees * value.Real);

    /// <summary>The variable named <c>stem_deg</c> or <c>stem_rad</c>, or null if the capture has neither.</summary>
    /// <exception cref="CnmInputException">It has no row for each scene.</exception>
    public static LabelMatrix? Find(Capture capture, string stem)
    {
        if (Named($"{stem}_deg") is { } degrees)
            return new LabelMatrix(degrees, toDegrees: 1, capture.Matrices);
        if (Named($"{stem}_rad") is { } radians)
            return new LabelMatrix(radians, 180 / Math.PI, capture.Matrices);
        return null;

        NumericArray? Named(string name) =>
            capture.Variables.FirstOrDefault(variable =>
                variable is { IsComplex: false, Shape.Length: <= 2, Parts: null } && variable.Name == name
            );
    }

    /// <summary>A scene's angles in degrees, with their padding.</summary>
    public double[] RowDeg(int scene)
    {
        var row = new double[Width];
        for (int d = 0; d < row.Length; d++)
            row[d] = toDegrees * values[(scene * layout.RowStride) + (d * layout.Stride)].Real;
        return row;
    }

    /// <summary>
    /// A vector is one scene's angles, or one angle for each scene. A matrix has a row for each scene.
    /// </summary>
    private static (long Width, long RowStride, long Stride) LayoutOf(NumericArray labels, long scenes)
    {
        bool isVector = labels.Shape.Count(side => side > 1) <= 1;
        if (isVector && scenes == 1)
            return (labels.Count, 0, 1);
        if (isVector && labels.Count == scenes)
            return (1, 1, 0);
        if (labels.Shape.Length == 2 && labels.Shape[0] == scenes)
            return (labels.Shape[1], labels.Strides[0], labels.Strides[1]);
        throw new CnmInputException(
            $"The labels do not match: there are {scenes} scenes, and {labels.Description}. "
                + "Give a row of angles for each scene."
        );
    }
}
