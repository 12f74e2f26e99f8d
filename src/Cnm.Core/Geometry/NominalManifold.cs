using Cnm.Kernels;

namespace Cnm.Geometry;

/// <summary>The response that the geometry alone predicts: the paper's a₀, equations (2) and (3).</summary>
internal sealed class NominalManifold(SensorArray array) : IManifold
{
    // Keeps the response finite for a source that stands on a sensor.
    private const double MinRelativeDistanceSquared = 1e-6;

    private readonly SensorPosition[] positions = [.. array.Positions];

    private readonly PlaneWaveKernel planeWaves = new(
        [.. array.Positions.Select(position => position.X)],
        [.. array.Positions.Select(position => position.Y)],
        [.. array.Positions.Select(position => position.Z)]
    );

    public SensorArray Array => array;

    public void Steer(SourcePoint source, ComplexColumn response)
    {
        // A line that is uniform in the x-y plane may still have uneven heights, which only an elevation shows.
        if (array.UniformSpacing is not null && source.InverseRange == 0 && source.Elevation == 0)
            SteerUniformLine(source, response);
        else if (source.InverseRange == 0)
            planeWaves.Write(source.UnitVector(), Math.Tau * source.Carrier, response);
        else
            Steer(positions, source, response);
    }

    /// <summary>a_m = (r/d_m)·exp(−jk(d_m − r)), in a form that tends to the plane wave as 1/r goes to zero.</summary>
    public static void Steer(ReadOnlySpan<SensorPosition> positions, SourcePoint source, ComplexColumn response)
    {
        (double towardX, double towardY, double towardZ) = source.UnitVector();
        double curvature = 2 * source.InverseRange;
        for (int m = 0; m < positions.Length; m++)
        {
            (double x, double y, double z) = positions[m];
            double ahead = (x * towardX) + (y * towardY) + (z * towardZ);
            double excess = (curvature * ((x * x) + (y * y) + (z * z))) - (2 * ahead);
            double relativeDistance = Math.Sqrt(Math.Max(1 + (curvature * excess), MinRelativeDistanceSquared));
            double phase = -Math.Tau * source.Carrier * excess / (1 + relativeDistance);
            response[m] = ComplexMath.Phasor(phase) / relativeDistance;
        }
    }

    // Each sensor's phase is one step on from the last, which saves a sine and a cosine for each.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SteerUniformLine(SourcePoint source, ComplexColumn response)
    {
        (double sin, double cos) = Math.SinCos(source.Angle);
        double first = (positions[0].X * sin) + (positions[0].Y * cos);
        double last = (positions[^1].X * sin) + (positions[^1].Y * cos);
        Complex value = first == 0 ? Complex.One : ComplexMath.Phasor(Math.Tau * source.Carrier * first);
        Complex step = ComplexMath.Phasor(Math.Tau * source.Carrier * (last - first) / (positions.Length - 1));
        for (int m = 0; m < positions.Length; m++)
        {
            response[m] = value;
            value *= step;
        }
    }
}
