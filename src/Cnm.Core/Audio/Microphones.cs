using Cnm.Geometry;
using Cnm.Kernels;

namespace Cnm.Audio;

/// <summary>An array as sound meets it: each microphone's place from their centre, in seconds of travel.</summary>
internal sealed class Microphones
{
    private readonly SpaceVector[] places;
    private readonly double radiusSeconds;

    public Microphones(SensorArray array, double referenceHz)
    {
        SpaceVector[] points = [.. array.Positions.Select(SpaceVector.Of)];
        SpaceVector center = 1.0 / points.Length * points.Aggregate((sum, point) => sum + point);
        places = Array.ConvertAll(points, point => 1 / referenceHz * (point - center));
        TransitSeconds = array.Shape.DiameterWavelengths / referenceHz;

        // The root mean square distance from the centre, along one of the axes that the array spans.
        radiusSeconds = Math.Sqrt(places.Average(place => place.Dot(place)) / Dimensions(array.Shape));
    }

    public int Count => places.Length;

    /// <summary>The longest that sound takes to cross the array.</summary>
    public double TransitSeconds { get; }

    /// <summary>How much earlier a microphone hears a source than the centre does.</summary>
    public double LeadSeconds(int microphone, SpaceVector toward) => places[microphone].Dot(toward);

    /// <summary>
    /// The radians of phase by which the microphones turn, at a frequency, for a radian of direction.
    /// </summary>
    public double Sharpness(double hertz) => Math.Tau * hertz * radiusSeconds;

    /// <summary>
    /// How different two directions look. It is the angle between them in radians where the array sees best, less
    /// where it sees worse, and zero between mirror images.
    /// </summary>
    public double Distance(Direction first, Direction second)
    {
        SpaceVector step = first.UnitVector() - second.UnitVector();
        return Math.Sqrt(places.Average(place => Math.Pow(place.Dot(step), 2))) / radiusSeconds;
    }

    public void Steer(Direction direction, double hertz, ComplexColumn response)
    {
        SpaceVector toward = direction.UnitVector();
        for (int m = 0; m < Count; m++)
            response[m] = ComplexMath.Phasor(Math.Tau * hertz * LeadSeconds(m, toward));
    }

    /// <summary>The covariance of sound that comes from all sides alike, as reverberation does: sin(kd)/kd.</summary>
    public ComplexMatrix DiffuseCoherence(double hertz)
    {
        var coherence = new ComplexMatrix(Count, Count);
        for (int row = 0; row < Count; row++)
        {
            for (int column = 0; column < Count; column++)
            {
                double phase = Math.Tau * hertz * (places[row] - places[column]).Length;
                coherence[row, column] = phase == 0 ? 1 : Math.Sin(phase) / phase;
            }
        }

        return coherence;
    }

    private static int Dimensions(ArrayShape shape)
    {
        if (shape.IsLine)
            return 1;
        return shape.Front is null ? 3 : 2;
    }
}
