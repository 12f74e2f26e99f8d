using Cnm.Geometry;
using Cnm.Kernels;

namespace Cnm.Classical;

/// <summary>The part of a scene at one carrier, as columns X whose X·Xᴴ is its covariance.</summary>
internal sealed class Band(IScan scan, double carrier, int sensors)
{
    // An eigenvalue this far below the largest is rounding noise.
    private const double NegligibleShare = 1e-14;

    public IScan Scan => scan;

    public double Carrier => carrier;

    public ComplexMatrix Factor { get; } = new(sensors, sensors);

    /// <summary>How many columns of <see cref="Factor"/> are in use.</summary>
    public int Rank { get; set; }

    public void SetCovariance(HermitianEigen eigen)
    {
        Rank = 0;
        while (Rank < sensors && eigen.Values[Rank] > NegligibleShare * eigen.Values[0])
        {
            Factor[Rank].Set(eigen.Vectors[Rank], Math.Sqrt(eigen.Values[Rank]));
            Rank++;
        }
    }

    /// <summary>Takes only what the leading eigenvalues have above the next one.</summary>
    public void SetSignalPart(HermitianEigen eigen, int rank)
    {
        Rank = rank;
        for (int k = 0; k < rank; k++)
            Factor[k].Set(eigen.Vectors[k], Math.Sqrt(Math.Max(eigen.Values[k] - eigen.Values[rank], 0)));
    }
}
