using ScottPlot;
using ScottPlot.Plottables;

namespace Cnm.Reports;

/// <summary>A training run's validation error against its steps.</summary>
internal static class LearningCurvePlot
{
    private const double Margin = 1.04;

    public static Figure Draw(ModelInfo model, IReadOnlyList<(int Step, double ErrorDeg)> validations)
    {
        Plot plot = Plots.Create(
            "Step",
            "The network's RMSPE on validation scenes (°)",
            $"The {model.Recipe.Name()} recipe"
        );
        double[] steps = [.. validations.Select(validation => (double)validation.Step)];
        double[] errorsDeg = [.. validations.Select(validation => validation.ErrorDeg)];
        Scatter curve = plot.Add.Scatter(steps, errorsDeg, MethodStyle.Of(model.DefaultMethod).Color);
        curve.MarkerSize = 3;

        plot.Axes.SetLimits(0, Margin * Math.Max(steps.Max(), 1), 0, Margin * errorsDeg.Max());
        return new Figure(plot);
    }
}
