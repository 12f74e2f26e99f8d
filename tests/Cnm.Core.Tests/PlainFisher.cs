using Cnm.Geometry;
using Cnm.Kernels;
using Cnm.Simulation;
using MathNet.Numerics.LinearAlgebra;

namespace Cnm.Tests;

/// <summary>
/// A scene's covariance written out from its definition, and its Fisher matrix by finite differences of all of it. Only
/// the values that the scene drew are taken from the simulator.
/// </summary>
internal sealed class PlainFisher
{
    private const double Step = 1e-5;

    private readonly SceneTruth truth;
    private readonly SensorArray array;
    private readonly int sensors;
    private readonly int sources;
    private readonly List<(Action<double> Move, double Prior)> parameters = [];

    private readonly double[] angles;
    private readonly double[] elevations;
    private readonly Matrix<Complex> powers;
    private readonly double[] gains;
    private readonly double[] phases;
    private readonly double[] shifts;
    private readonly Matrix<Complex> residuals;
    private readonly Complex[] receiverGains;
    private readonly double[] noiseDb;
    private double noisePower = 1;

    /// <summary>With the angles, the sources' powers and the noise's power unknown.</summary>
    public PlainFisher(SceneTruth truth)
    {
        this.truth = truth;
        array = truth.Array;
        sensors = array.Sensors;
        sources = truth.SourceCount;
        angles = [.. truth.Sources.ToArray().Select(source => source.Angle)];
        elevations = [.. truth.Sources.ToArray().Select(source => source.Elevation)];
        powers = CreateMatrix.Dense(sources, sources, Power);
        receiverGains = [.. truth.Receivers.Gains];
        noiseDb = [.. receiverGains.Select((gain, m) => 20 * Math.Log10((truth.Receivers.NoiseScale(m) / gain).Real))];

        Complex[] sensorGains = truth.Imperfections?.Gains.ToArray() ?? [.. Enumerable.Repeat(Complex.One, sensors)];
        gains = [.. sensorGains.Select(gain => gain.Magnitude)];
        phases = [.. sensorGains.Select(gain => gain.Phase)];
        shifts = [.. Enumerable.Range(0, sensors).Select(DrawnShift)];
        residuals = DrawnResiduals();

        foreach (int d in Enumerable.Range(0, sources))
            parameters.Add((step => angles[d] += step, 0));
        foreach (int d in Enumerable.Range(0, IsOverSphere ? sources : 0))
            parameters.Add((step => elevations[d] += step, 0));
        foreach (int d in Enumerable.Range(0, sources))
            parameters.Add((step => powers[d, d] += step, 0));
        parameters.Add((step => noisePower += step, 0));
    }

    private bool IsOverSphere => truth.Conditions.Elevation is not null;

    public PlainFisher WithUnknownCorrelations()
    {
        foreach ((int d, int e, Complex _) in powers.EnumerateIndexed().Where(entry => entry.Item1 < entry.Item2))
        {
            parameters.Add((step => Correlate(d, e, step), 0));
            parameters.Add((step => Correlate(d, e, new Complex(0, step)), 0));
        }

        return this;
    }

    public PlainFisher WithRandomErrors()
    {
        DrawnConditions drawn = truth.Drawn;
        foreach (int m in Enumerable.Range(0, sensors))
        {
            double severity = m == 0 ? 0 : drawn.Severity;
            AddUniform(step => gains[m] += step, 0.2 * severity);
            AddUniform(step => phases[m] += step, double.DegreesToRadians(30) * severity);
            AddUniform(step => shifts[m] += step, 0.2 * severity);
            AddUniform(step => noiseDb[m] += step, drawn.NoiseSpreadDb / 2);
            AddCircular(step => receiverGains[m] += step, drawn.GainError);
            foreach (int d in Enumerable.Range(0, sources))
                AddCircular(step => residuals[m, d] += step, drawn.ResidualError);
        }

        return this;
    }

    public double RmspeDeg()
    {
        Matrix<Complex> inverse = Covariance().Inverse();
        Matrix<Complex>[] slopes = [.. parameters.Select(parameter => inverse * Slope(parameter.Move))];
        Matrix<double> fisher = CreateMatrix.Dense(slopes.Length, slopes.Length, Information);
        fisher += CreateMatrix.DenseOfDiagonalArray([.. parameters.Select(parameter => parameter.Prior)]);
        Matrix<double> bound = fisher.Inverse();
        return double.RadiansToDegrees(Math.Sqrt(Enumerable.Range(0, sources).Average(SquaredAngle)));

        // A turn in bearing moves a source along its ring, whose radius is the cosine of its elevation.
        double SquaredAngle(int d) =>
            (bound[d, d] * Math.Pow(Math.Cos(elevations[d]), 2)) + (IsOverSphere ? bound[sources + d, sources + d] : 0);

        double Information(int i, int j) => truth.Snapshots * (slopes[i] * slopes[j]).Trace().Real;
    }

    public Matrix<Complex> Covariance()
    {
        Matrix<Complex> signal =
            (SensorResponses() + residuals) * powers * (SensorResponses() + residuals).ConjugateTranspose();
        var levels = CreateMatrix.DenseOfDiagonalArray([.. noiseDb.Select(db => (Complex)Math.Pow(10, db / 20))]);
        Matrix<Complex> noise = noisePower * levels * Matrices.FallingWithDistance(array, truth.NoiseColor) * levels;
        Matrix<Complex> receivers = CreateMatrix.DenseOfDiagonalArray(receiverGains);
        return receivers * (signal + noise) * receivers.ConjugateTranspose();
    }

    private Matrix<Complex> SensorResponses()
    {
        Complex coupling = Complex.FromPolarCoordinates(0.3 * truth.Severity, Math.PI / 3);
        return Matrices.FallingWithDistance(array, coupling) * CreateMatrix.Dense(sensors, sources, Uncoupled);

        Complex Uncoupled(int m, int d)
        {
            (double towardX, double towardY) = ToNearest(m);
            double x = array.Positions[m].X + (shifts[m] * towardX);
            double y = array.Positions[m].Y + (shifts[m] * towardY);
            double range = truth.Sources[d].InverseRange == 0 ? 0 : 0.5 / truth.Sources[d].InverseRange;
            Complex gain = Complex.FromPolarCoordinates(gains[m], phases[m]);
            double z = array.Positions[m].Z;
            double east = Math.Cos(elevations[d]) * Math.Sin(angles[d]);
            double north = Math.Cos(elevations[d]) * Math.Cos(angles[d]);
            double up = Math.Sin(elevations[d]);
            if (range == 0)
                return gain * Complex.FromPolarCoordinates(1, Math.Tau * ((x * east) + (y * north) + (z * up)));

            double distance = double.Hypot(double.Hypot((range * east) - x, (range * north) - y), (range * up) - z);
            return gain * Complex.FromPolarCoordinates(range / distance, -Math.Tau * (distance - range));
        }
    }

    private Matrix<Complex> Slope(Action<double> move)
    {
        move(Step);
        Matrix<Complex> above = Covariance();
        move(-2 * Step);
        Matrix<Complex> below = Covariance();
        move(Step);
        return (above - below) / (2 * Step);
    }

    private void AddUniform(Action<double> move, double limit)
    {
        if (limit > 0)
            parameters.Add((move, 3 / (limit * limit)));
    }

    private void AddCircular(Action<Complex> move, double rms)
    {
        if (rms == 0)
            return;

        parameters.Add((step => move(step), 2 / (rms * rms)));
        parameters.Add((step => move(new Complex(0, step)), 2 / (rms * rms)));
    }

    private void Correlate(int d, int e, Complex step)
    {
        powers[d, e] += step;
        powers[e, d] += Complex.Conjugate(step);
    }

    private Complex Power(int d, int e) =>
        truth.Amplitudes[d] * Complex.Conjugate(truth.Amplitudes[e]) * (d == e ? 1 : truth.Correlation);

    private (double X, double Y) ToNearest(int m)
    {
        SensorPosition here = array.Positions[m];
        return array
            .Positions.Where(other => other != here)
            .Select(other => (X: other.X - here.X, Y: other.Y - here.Y))
            .MinBy(offset => double.Hypot(offset.X, offset.Y));
    }

    /// <summary>How far a sensor has moved to its neighbour, from the phase of a wave that comes that way.</summary>
    private double DrawnShift(int m)
    {
        if (truth.Imperfections is null)
            return 0;

        (double x, double y) = ToNearest(m);
        var source = new SourcePoint(Math.Atan2(x, y));
        var response = new ComplexMatrix(sensors, 1);
        truth.Imperfections.SteerUncoupled(source, response[0]);
        Complex unmoved = truth.Imperfections.Gains[m] * Scenes.Response(array.Positions[m], source.AngleDeg);
        return (response[m, 0] / unmoved).Phase / (Math.Tau * double.Hypot(x, y));
    }

    private Matrix<Complex> DrawnResiduals()
    {
        var differences = new ComplexMatrix(sensors, sources);
        var plain = new ComplexMatrix(sensors, 1);
        for (int d = 0; d < sources; d++)
        {
            truth.SteerSource(d, truth.Sources[d], differences[d]);
            truth.Steer(truth.Sources[d], plain[0]);
            differences[d].Add(plain[0], -1);
        }

        return differences.ToMathNet().MapIndexed((m, _, difference) => difference / receiverGains[m]);
    }
}
