using Cnm.Estimation;
using Cnm.Geometry;
using Cnm.Signals;

namespace Cnm.Audio;

/// <summary>An estimate from sound, with what it rests on.</summary>
/// <param name="Estimate">What the user is told.</param>
/// <param name="Directions">The sources in the same order, with their elevations whether reported or not.</param>
/// <param name="Channels">The channels that were sound enough to use.</param>
internal sealed record AudioAnswer(DoaEstimate Estimate, Direction[] Directions, int[] Channels);

/// <summary>
/// Directions from a real, wideband recording, with the checks that all methods for sound share. A recording comes as
/// blocks, which may be enumerated more than once. One thread calls it at a time.
/// </summary>
internal sealed class AudioEstimator
{
    private readonly AudioSetup setup;

    public AudioEstimator(AudioSetup setup)
    {
        CheckOptions(setup);
        this.setup = setup;
        Finder = setup.Method == DoaMethod.Onsets ? new RoomFinder(setup) : new WidebandFinder(setup);
    }

    public AudioSetup Setup => setup;

    public IAudioFinder Finder { get; }

    private int Sensors => setup.Array.Sensors;

    public AudioAnswer Estimate(IEnumerable<Snapshots> blocks, int? sources)
    {
        SourceCount.Check(sources ?? 1, Sensors, MostSources(Sensors));
        var inspection = new ChannelInspection(Sensors, Finder.FrameLength);
        (FoundSource[] found, DoaWarnings doubts) = Finder.Find(inspection.Watch(blocks), sources);
        if (inspection.FaultyChannel is { } faulty)
            return WithoutChannel(faulty, blocks, sources);

        FoundSource.Sort(found);
        if (Finder.BandHz.Min > setup.AliasHz)
            doubts |= DoaWarnings.Aliasing;

        List<string> warnings = [.. TextsOf(doubts)];
        if (inspection.Clipped.Length > 0)
            warnings.Add(ChannelHealth.ClippedWarning(inspection.Clipped));

        bool reportsElevation = setup.Options.Elevation;
        var estimate = new DoaEstimate(setup.Method, Array.ConvertAll(found, source => source.AngleDeg), warnings)
        {
            StdDeg = setup.Method == DoaMethod.Onsets ? Array.ConvertAll(found, source => source.StdDeg) : null,
            FittedElevationsDeg = Array.ConvertAll(found, source => source.ElevationDeg),
            ElevationsDeg = reportsElevation ? Array.ConvertAll(found, source => source.ElevationDeg) : null,
            ElevationStdDeg = reportsElevation ? Array.ConvertAll(found, source => source.ElevationStdDeg) : null,
        };
        Direction[] directions = Array.ConvertAll(found, source => source.Direction);
        return new AudioAnswer(estimate, directions, [.. Enumerable.Range(0, Sensors)]);
    }

    /// <summary>What to draw: a spectrum over the bearings, and a sky map where elevation is reported.</summary>
    public (MethodSpectrum OverBearing, SkyMap? Sky) Picture(IEnumerable<Snapshots> blocks)
    {
        var inspection = new ChannelInspection(Sensors, Finder.FrameLength);
        SkyMap? sky = setup.Options.Elevation && Finder is RoomFinder room ? room.Map(inspection.Watch(blocks)) : null;
        double[] decibels = sky?.Ridge() ?? Finder.Spectrum(inspection.Watch(blocks));
        if (inspection.FaultyChannel is not { } faulty)
            return (new MethodSpectrum(setup.Method, Finder.ScanDeg, decibels), sky);

        int[] kept = AllBut(faulty, sources: null);
        return new AudioEstimator(setup.Keeping(kept)).Picture(blocks.Select(block => block.Keep(kept)));
    }

    private static void CheckOptions(AudioSetup setup)
    {
        if (setup.Method is not (DoaMethod.Onsets or DoaMethod.WidebandMle) || setup.Options.Model is not null)
        {
            throw new CnmInputException(
                "Audio is wideband, so its method is onsets or wideband-mle, with no model. Leave both out."
            );
        }

        if (setup.Options.Elevation && setup.Method != DoaMethod.Onsets)
            throw new CnmInputException("wideband-mle does not estimate elevation. Leave the method out.");
        if (setup.Options.Elevation && !setup.Array.TellsElevation)
        {
            throw new CnmInputException(
                "The microphones in use lie on a line, which cannot tell elevation: it sees only the angle to its own "
                    + "axis. Leave elevation out, or use an array that spans a plane."
            );
        }
    }

    private IEnumerable<string> TextsOf(DoaWarnings doubts)
    {
        if (doubts.HasFlag(DoaWarnings.Unexplained))
        {
            yield return "The sounds fit no direction on this array, so the angles may be wrong. Check the "
                + "positions and the order of the channels, and that none is inverted or carries only noise.";
        }

        if (doubts.HasFlag(DoaWarnings.EdgeOfScan))
            yield return $"A source lies at or beyond the edge of the scan, {setup.View}, so its angle is unreliable.";
        if (doubts.HasFlag(DoaWarnings.UnsupportedAngle))
        {
            yield return "The recording supports fewer sources than were asked for, so an angle may be a filler. "
                + "Let the sources be counted.";
        }

        if (doubts.HasFlag(DoaWarnings.Aliasing))
        {
            yield return "A source is heard only above the frequency at which the microphones' spacing aliases, so "
                + "other bearings may look just like it. Choose a lower band, or put the microphones closer together.";
        }

        if (doubts.HasFlag(DoaWarnings.Overhead))
        {
            yield return "A source is almost straight above or below the array, so it has no bearing to speak of. "
                + (setup.Options.Elevation ? "Go by its elevation." : "Use --elevation, or tilt the array.");
        }
    }

    private int MostSources(int sensors) =>
        setup.Method == DoaMethod.Onsets ? RoomFinder.MostSources(sensors) : sensors - 1;

    private int[] AllBut(int channel, int? sources)
    {
        int[] kept = [.. Enumerable.Range(0, Sensors).Where(m => m != channel)];
        if (kept.Length > 1 && (sources ?? 1) <= MostSources(kept.Length))
            return kept;

        throw new CnmInputException(
            $"Channel {channel} is dead or a copy, which leaves too few microphones for {sources ?? 1} sources. "
                + "Mend it, or ask for fewer."
        );
    }

    private AudioAnswer WithoutChannel(int channel, IEnumerable<Snapshots> blocks, int? sources)
    {
        int[] kept = AllBut(channel, sources);
        var others = new AudioEstimator(setup.Keeping(kept));
        AudioAnswer answer = others.Estimate(blocks.Select(block => block.Keep(kept)), sources);
        string warning = $"Channel {channel} of {Sensors} is dead or a copy. It was left out.";
        return answer with
        {
            Estimate = answer.Estimate with { Warnings = [warning, .. answer.Estimate.Warnings] },
            Channels = Array.ConvertAll(answer.Channels, m => kept[m]),
        };
    }
}
