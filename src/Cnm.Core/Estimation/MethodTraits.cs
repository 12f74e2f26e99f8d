using Cnm.Geometry;

namespace Cnm.Estimation;

/// <summary>What each method needs and gives.</summary>
internal static class MethodTraits
{
    public static bool IsLearned(this DoaMethod method) =>
        method.IsCnm() || method is DoaMethod.DaMusic or DoaMethod.GridCnn;

    public static bool IsCnm(this DoaMethod method) =>
        method is DoaMethod.Cnm or DoaMethod.CnmMusic or DoaMethod.CnmMvdr or DoaMethod.CnmSbl || method.NeedsGuide();

    /// <summary>
    /// Whether it fits the likelihood, and so has error bars, judges its own answer and can explain it.
    /// </summary>
    public static bool FitsLikelihood(this DoaMethod method) => method is DoaMethod.Cnm or DoaMethod.Likelihood;

    /// <summary>Whether it scans the corrected manifold, and reads nothing but its minima.</summary>
    public static bool ReadsField(this DoaMethod method) => method is DoaMethod.CnmMusic or DoaMethod.CnmMvdr;

    /// <summary>Whether it can estimate elevation, given a model that knows it where it needs one.</summary>
    public static bool ScansSphere(this DoaMethod method) =>
        method.FitsLikelihood()
        || method.ReadsField()
        || method is DoaMethod.Bartlett or DoaMethod.Mvdr or DoaMethod.Music or DoaMethod.Mle;

    public static bool NeedsGuide(this DoaMethod method) => method is DoaMethod.CnmGuide or DoaMethod.CnmGuidedPeaks;

    public static bool NeedsUniformLine(this DoaMethod method) =>
        method is DoaMethod.RootMusic or DoaMethod.SsMusic or DoaMethod.Esprit;

    /// <summary>
    /// Whether it works from the geometry alone, and so can use neither a calibration nor a part of the array.
    /// </summary>
    public static bool NeedsNominalArray(this DoaMethod method) =>
        method.NeedsUniformLine() || method == DoaMethod.CoarrayMusic;

    /// <summary>Why a method cannot run on an array with a model, or null if it can.</summary>
    public static string? Obstacle(this DoaMethod method, SensorArray array, ModelInfo? model, bool elevation = false)
    {
        if (method == DoaMethod.Onsets)
            return "onsets is for audio, and this capture is narrowband. Leave the method out.";
        if (method.NeedsUniformLine() && array.UniformSpacing is null)
            return $"{method.Name()} needs a uniform linear array, which {array} is not. Use music or mle.";
        if (method == DoaMethod.CoarrayMusic && Coarray.Of(array) is null)
        {
            return $"{method.Name()} needs a linear array, which {array} is not. Use music or mle.";
        }

        if (model is not null && !model.Array.Equals(array))
        {
            return $"The model is for the array {model.Array}, not {array}. "
                + "Train one for this array, or use a classical method with no model.";
        }

        if (!method.IsLearned())
            return null;
        if (model is null)
        {
            string recipe = method.IsCnm() ? "" : $" --recipe {method.Name()}";
            string sphere = elevation ? " --elevation" : "";
            return $"{method.Name()} needs a model for {array}. Train one: "
                + $"cnm train --scenario general --array {array}{recipe}{sphere} --out model.cnm";
        }

        if (method == DoaMethod.CnmSbl && model.Joint != JointParameter.None)
            return $"{method.Name()} scans the bearing alone, and this model is joint. Use a pinned one.";
        if (model.IsOverSphere && method.IsCnm() && !method.ScansSphere())
            return $"{method.Name()} works in the plane, and this model is over the sphere. Use cnm or cnm-music.";
        if (CanUse(method, model))
            return null;
        return $"{method.Name()} cannot use a model of recipe {model.Recipe.Name()}. "
            + $"Use the method {model.DefaultMethod.Name()}.";
    }

    private static bool CanUse(DoaMethod method, ModelInfo model)
    {
        if (method.NeedsGuide())
            return model.Recipe == Recipe.Fast;
        return method.IsCnm() ? model.IsCnm : method == model.DefaultMethod;
    }
}
