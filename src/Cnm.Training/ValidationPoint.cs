namespace Cnm.Training;

/// <summary>A point of a run's learning curve: the mean RMSPE on the validation scenes after some steps.</summary>
internal readonly record struct ValidationPoint(int Step, double ErrorDeg);
