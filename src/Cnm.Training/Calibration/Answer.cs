namespace Cnm.Training.Calibration;

/// <summary>One angle of an <see cref="AnsweredSource"/>.</summary>
/// <param name="LabelDeg">Its label.</param>
/// <param name="ErrorDeg">The answer less the label.</param>
/// <param name="NoiseStdDeg">The standard error that it has before its placement's is added.</param>
/// <param name="DegreesPerError">How far an error in the response moves it.</param>
internal sealed record AnsweredAngle(double LabelDeg, double ErrorDeg, double NoiseStdDeg, double DegreesPerError)
{
    /// <summary>Its standard error with a placement's relative error.</summary>
    public double StdDeg(double placementError) => double.Hypot(NoiseStdDeg, placementError * DegreesPerError);
}

/// <summary>One source of an <see cref="Answer"/>.</summary>
/// <param name="Bearing">Its bearing.</param>
/// <param name="Elevation">Its elevation, in a fit over the sphere.</param>
/// <param name="ApartDeg">The angle between the answer and the label.</param>
internal sealed record AnsweredSource(AnsweredAngle Bearing, AnsweredAngle? Elevation, double ApartDeg);

/// <summary>What a method made of one capture, on a response that was fitted without the capture's placement.</summary>
internal sealed record Answer(AnsweredSource[] Sources, double Misfit, DoaWarnings Warnings)
{
    public double RmspeDeg => Math.Sqrt(Sources.Average(source => source.ApartDeg * source.ApartDeg));

    public double BearingRmspeDeg => Math.Sqrt(Sources.Average(source => Math.Pow(source.Bearing.ErrorDeg, 2)));
}
