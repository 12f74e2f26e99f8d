using Cnm.Classical;
using Cnm.Geometry;
using Cnm.Likelihood.Effects;
using Cnm.Signals;

namespace Cnm.Likelihood.Search;

/// <summary>MUSIC over angle and range: a source within the array's own length looks like no plane wave.</summary>
internal sealed class RangeProposals(IManifold manifold, Expectations expectations, ScanGrid reach)
{
    // The scan is costly on a larger array.
    private const int MaxSensors = 32;

    private JointFinder Music => field ??= CreateMusic();

    public bool TryPropose(SceneStatistics scene, Span<FoundSource> proposed)
    {
        if (scene.Sensors > MaxSensors || scene.Snapshots <= proposed.Length)
            return false;

        Music.Find(scene.CovarianceAlone, proposed);
        foreach (ref FoundSource source in proposed)
            source = source.MovedTo(reach.Clamp(source.Direction));
        return true;
    }

    private JointFinder CreateMusic()
    {
        var inverseRanges = new Interval(0, NearField.MostInverseRange(manifold.Array, expectations.Conditions));
        return new JointFinder(manifold, reach, new JointAxis(JointParameter.Range, inverseRanges), Spectra.Music);
    }
}
