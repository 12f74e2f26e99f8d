using Cnm.Classical;
using Cnm.Geometry;

namespace Cnm.Audio;

/// <summary>The <c>wideband-mle</c> method for sound: maximum likelihood over the bins, in the x-y plane.</summary>
internal sealed class WidebandFinder : IAudioFinder
{
    private const double GridPointsPerDegree = 2;
    private const int MinGridPoints = 8;

    // A source counts if it explains this share more than noise would. Later ones must outdo the first one's echoes.
    private const double MinExplainedAlone = 0.03;
    private const double MinExplained = 0.08;

    // Noise reaches this once in ten thousand windows, over the ten or so bearings that a small array resolves: ln 10⁵.
    private const double MinEvidence = 11.5;

    // Noise on two microphones exceeds its median this far in one cell of a million, and on more in fewer.
    private const double LoudOverMedian = 10;

    // Two angles within this, over the aperture in wavelengths, model one talker's echoes and not two talkers.
    private const double MinSeparationDeg = 10;

    private readonly SensorArray array;
    private readonly ScanGrid grid;
    private readonly AudioBands spectra;
    private readonly AlternatingProjection search;

    public WidebandFinder(AudioSetup setup)
    {
        array = setup.Array;
        BandHz = setup.BandHz();

        var manifold = new NominalManifold(array);
        grid = new ScanGrid(setup.View, (int)Math.Max(setup.View.WidthDeg * GridPointsPerDegree, MinGridPoints));
        spectra = new AudioBands(manifold, grid, setup.ReferenceHz, setup.SampleRateHz, BandHz);
        search = new AlternatingProjection(manifold, grid);
    }

    public Interval BandHz { get; }

    public int FrameLength => spectra.FrameLength;

    public double[] ScanDeg => grid.AnglesDeg();

    public (FoundSource[] Sources, DoaWarnings Warnings) Find(IEnumerable<Snapshots> blocks, int? sources)
    {
        Analyze(blocks);
        var found = new FoundSource[sources ?? Count()];
        if (found.Length == 0)
            return (found, DoaWarnings.None);

        bool isAtEdge = search.Find(spectra.Bands, found) != DoaWarnings.None;
        DoaWarnings warnings = isAtEdge ? DoaWarnings.EdgeOfScan : DoaWarnings.None;
        return (found, IsSupported(found) ? warnings : warnings | DoaWarnings.UnsupportedAngle);
    }

    /// <summary>The power that one source would explain at each bearing, in decibels.</summary>
    public double[] Spectrum(IEnumerable<Snapshots> blocks)
    {
        Analyze(blocks);
        var decibels = new double[grid.Count];
        Spectra.ToDecibels(search.Costs(spectra.Bands, [], -1), decibels);
        return decibels;
    }

    /// <summary>
    /// A tone or a clap fills so few cells that the noise in the others outvotes it. So where all cells together show
    /// no source, the loud ones are tried alone.
    /// </summary>
    private void Analyze(IEnumerable<Snapshots> blocks)
    {
        spectra.Analyze(blocks);
        if (Supports(1))
            return;

        spectra.Analyze(blocks, LoudOverMedian * spectra.MedianCellPower);
        if (!Supports(1))
            spectra.Analyze(blocks);
    }

    private int Count() => Enumerable.Range(1, array.Sensors - 1).TakeWhile(Supports).Count();

    private bool Supports(int sources)
    {
        if (spectra.Cells == 0)
            return false;

        var found = new FoundSource[sources];
        search.Find(spectra.Bands, found);
        return IsSupported(found);
    }

    private bool IsSupported(FoundSource[] found)
    {
        Band[] bands = spectra.Bands;
        double unexplained = search.Residual(bands, found);
        int noiseDimensions = array.Sensors - found.Length;
        double byChance = unexplained / noiseDimensions;
        double neededShare = found.Length == 1 ? MinExplainedAlone : MinExplained;
        double needed = neededShare * spectra.Power;
        double minSeparationDeg = MinSeparationDeg / Math.Max(array.ApertureWavelengths * bands[^1].Carrier, 1);
        for (int d = 0; d < found.Length; d++)
        {
            double explained = search.Residual(bands, [.. found[..d], .. found[(d + 1)..]]) - unexplained;
            if (explained - byChance <= needed || Evidence(explained, unexplained, noiseDimensions) < MinEvidence)
                return false;
            for (int other = 0; other < d; other++)
            {
                if (Math.Abs(found[other].OffsetFrom(found[d])) <= minSeparationDeg)
                    return false;
            }
        }

        return true;
    }

    /// <summary>
    /// The log-likelihood ratio, in nats, of one direction with a power of its own against noise alone. Hann's window
    /// makes neighbouring bins share their noise, so about every second cell is independent.
    /// </summary>
    private double Evidence(double explained, double unexplained, int noiseDimensions)
    {
        double independentCells = spectra.Cells / 2.0;
        double noise = unexplained / noiseDimensions;
        double pooled = (explained + unexplained) / (noiseDimensions + 1);
        return independentCells * (Math.Log(pooled / explained) + (noiseDimensions * Math.Log(pooled / noise)));
    }
}
