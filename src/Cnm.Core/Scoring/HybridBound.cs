using Cnm.Kernels;
using Cnm.Simulation;
using MathNet.Numerics.LinearAlgebra;
using Column = MathNet.Numerics.LinearAlgebra.Vector<System.Numerics.Complex>;

namespace Cnm.Scoring;

/// <summary>
/// The hybrid bound of Rockah and Schultheiss (IEEE Trans. ASSP 35, 1987): the angles are unknown, and the array's
/// errors are random with the variances that the scene drew them with. A uniform error has no Fisher information, so a
/// Gaussian of its variance stands for it. The data's information is taken at the scene's own errors. The coupling is
/// fixed by the severity, and so counts as known.
/// </summary>
internal sealed class HybridBound
{
    // The standard deviation of an error that is uniform within ±1.
    private static readonly double UniformDeviation = 1 / Math.Sqrt(3);

    // The real and the imaginary part of a circular Gaussian each have half its power.
    private static readonly double PartOfCircular = Math.Sqrt(0.5);

    private readonly WhitenedScene scene;
    private readonly SceneTruth truth;
    private readonly int sensors;
    private readonly FisherInformation information;
    private readonly ComplexMatrix scratch;

    // A·P. If row m of A changes by r, then ∂R = e_m·(A·P·r̄)ᴴ and its transposed conjugate.
    private readonly Matrix<Complex> weighted;

    private HybridBound(WhitenedScene scene)
    {
        this.scene = scene;
        truth = scene.Truth;
        sensors = truth.Array.Sensors;
        information = new FisherInformation(scene, mayBeCorrelated: truth.Conditions.Correlation.Max > 0);
        scratch = new ComplexMatrix(sensors, 2);
        weighted = scene.Steering * scene.Powers;
    }

    public static double Of(WhitenedScene scene)
    {
        var bound = new HybridBound(scene);
        if (scene.Truth.Imperfections is { } imperfections)
            bound.AddImperfections(imperfections);
        if (scene.Truth.Drawn.ResidualError > 0)
            bound.AddResidualErrors();
        if (scene.Truth.Drawn.GainError > 0)
            bound.AddReceiverGains();
        if (scene.Truth.Drawn.NoiseSpreadDb > 0)
            bound.AddNoiseLevels();
        return bound.information.RmspeDeg();
    }

    private void AddImperfections(ImperfectArray array)
    {
        var uncoupled = new ComplexMatrix(sensors, truth.SourceCount);
        for (int d = 0; d < truth.SourceCount; d++)
            array.SteerUncoupled(truth.Sources[d], uncoupled[d]);

        double deviation = truth.Severity * UniformDeviation;
        for (int m = 1; m < sensors; m++)
        {
            // An error in one sensor reaches every channel through the coupling.
            array.Coupling.Apply(Unit(m), scratch[1]);
            truth.ApplyReceiverGains(scratch[1]);
            Column reach = scene.Whitened(scratch[1]);

            Column row = CreateVector.Dense(truth.SourceCount, d => uncoupled[m, d]);
            Column moved = row.MapIndexed((d, a) => a * array.DisplacementSlope(truth.Sources[d], m), Zeros.Include);
            AddRowError(reach, row * (deviation * ImperfectionModel.MaxGainError / array.Gains[m].Magnitude));
            AddRowError(reach, row * new Complex(0, deviation * ImperfectionModel.MaxPhaseError));
            AddRowError(reach, moved * deviation);
        }
    }

    private void AddResidualErrors()
    {
        for (int m = 0; m < sensors; m++)
        {
            Column channel = truth.Receivers.Gains[m] * scene.Whitened(Unit(m));
            for (int d = 0; d < truth.SourceCount; d++)
                AddCircularError(truth.Drawn.ResidualError * channel, weighted.Column(d));
        }
    }

    // A gain scales a whole row and column of R, signal and noise alike.
    private void AddReceiverGains()
    {
        for (int m = 0; m < sensors; m++)
        {
            Column recorded = CreateVector.Dense(truth.SourceCount, d => RecordedResponse(m, d));
            Column columnOfR = (weighted * recorded.Conjugate()) + NoiseColumn(m);
            Complex relativeError = truth.Drawn.GainError / truth.Receivers.Gains[m];
            AddCircularError(relativeError * scene.Whitened(Unit(m)), columnOfR);
        }
    }

    // A noise level scales a row and column of the noise's covariance alone.
    private void AddNoiseLevels()
    {
        double deviationDb = UniformDeviation * truth.Drawn.NoiseSpreadDb / 2;
        double relativeError = deviationDb * Math.Log(10) / 20;
        for (int m = 0; m < sensors; m++)
            information.AddRandom(relativeError * scene.Whitened(Unit(m)), NoiseColumn(m));
    }

    private void AddRowError(Column reach, Column rowChange) =>
        information.AddRandom(reach, weighted * rowChange.Conjugate());

    private void AddCircularError(Column u, Column v)
    {
        information.AddRandom(new Complex(PartOfCircular, 0) * u, v);
        information.AddRandom(new Complex(0, PartOfCircular) * u, v);
    }

    private Complex RecordedResponse(int sensor, int source)
    {
        truth.SteerSource(source, truth.Sources[source], scratch[1]);
        return scratch[sensor, 1];
    }

    /// <summary>A column of the recorded noise's covariance, whitened.</summary>
    private Column NoiseColumn(int sensor)
    {
        Complex scale = Complex.Conjugate(truth.Receivers.NoiseScale(sensor));
        for (int m = 0; m < sensors; m++)
            scratch[m, 1] = truth.Receivers.NoiseScale(m) * truth.Noise.Covariance(m, sensor) * scale;
        return scene.Whitened(scratch[1]);
    }

    private ComplexColumn Unit(int sensor)
    {
        scratch[0].Clear();
        scratch[sensor, 0] = Complex.One;
        return scratch[0];
    }
}
