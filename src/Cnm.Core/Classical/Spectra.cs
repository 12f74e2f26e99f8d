using System.Numerics.Tensors;
using Cnm.Geometry;
using Cnm.Kernels;

namespace Cnm.Classical;

/// <summary>Writes a method's J for one scene.</summary>
internal delegate void SpectrumForm(HermitianEigen eigen, int sources, QuadraticForm form);

/// <summary>The spectral methods, each as the J whose minima are its estimates.</summary>
internal static class Spectra
{
    // Of the mean power. It keeps R invertible with fewer snapshots than sensors.
    private const double DiagonalLoading = 1e-6;

    // A J that cannot be negative may still come out this far below zero.
    private const double RoundingError = 1e-9;

    // Keeps an exact null's logarithm finite.
    private const double MinValue = 1e-15;

    /// <summary>Schmidt (1986), the paper's equation (4): J = ‖Eₙᴴa‖²/‖a‖² = 1 − ‖Eₛᴴa‖²/‖a‖².</summary>
    public static void Music(HermitianEigen eigen, int sources, QuadraticForm form)
    {
        ComplexMatrix signal = eigen.Leading(sources);
        form.Reset(1);
        for (int d = 0; d < sources; d++)
            form.Add(-1, signal[d]);
    }

    /// <summary>Capon (1969): J = aᴴR⁻¹a/‖a‖².</summary>
    public static void Mvdr(HermitianEigen eigen, int _, QuadraticForm form)
    {
        form.Reset(0);
        for (int k = 0; k < eigen.Values.Length; k++)
            form.Add(1 / (eigen.Values[k] + DiagonalLoading), eigen.Vectors[k]);
    }

    /// <summary>Delay and sum: J = −aᴴRa/‖a‖².</summary>
    public static void Bartlett(HermitianEigen eigen, int _, QuadraticForm form)
    {
        form.Reset(0);
        for (int k = 0; k < eigen.Values.Length; k++)
            form.Add(-eigen.Values[k], eigen.Vectors[k]);
    }

    /// <summary>The spectrum in decibels below its highest point: 1/J, or −J where J is a negated power.</summary>
    public static void ToDecibels(ReadOnlySpan<double> values, Span<double> decibels)
    {
        bool isPower = TensorPrimitives.Min(values[..decibels.Length]) < -RoundingError;
        double sign = isPower ? -1 : 1;
        for (int i = 0; i < decibels.Length; i++)
            decibels[i] = -10 * sign * Math.Log10(Math.Max(sign * values[i], MinValue));
        TensorPrimitives.Subtract(decibels, TensorPrimitives.Max(decibels), decibels);
    }
}
