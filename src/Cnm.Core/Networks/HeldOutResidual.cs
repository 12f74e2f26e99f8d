namespace Cnm.Networks;

/// <summary>One angle of a labelled source, as a fit that had not seen its placement found it.</summary>
/// <param name="LabelDeg">The true angle.</param>
/// <param name="ErrorDeg">The answer less the label.</param>
/// <param name="StdDeg">The answer's standard error; NaN for a baseline, which has none.</param>
/// <param name="NominalErrorDeg">The error with no fit.</param>
internal sealed record AngleResidual(double LabelDeg, double ErrorDeg, double StdDeg, double NominalErrorDeg);

/// <summary>One labelled source that was held out.</summary>
/// <param name="Bearing">What became of its bearing.</param>
/// <param name="Elevation">What became of its elevation, in a fit over the sphere.</param>
/// <param name="Misfit">The share of its capture's signal that the answer leaves unexplained.</param>
/// <param name="IsLeftOut">Whether its capture contradicted the rest.</param>
internal sealed record HeldOutResidual(AngleResidual Bearing, AngleResidual? Elevation, double Misfit, bool IsLeftOut);
