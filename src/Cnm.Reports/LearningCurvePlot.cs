using ScottPlot;
using ScottPlot.Plottables;

namespace Cnm.Reports;

/// <summary>A training run's validation error against its steps.</summary>
internal static class LearningCurvePlot
{
    private const double MarginInDecades = 0.1;
    private const double StepMargin = 1.02;

    public static Figure Draw(ModelInfo model, IReadOnlyList<(int Step, double ErrorDeg)> validations)
    {
        Plot plot = Plots.Create("Step", "RMSPE on validation scenes (°)", $"The {model.Recipe.Name()} recipe");
        double[] steps = [.. validations.Select(validation => (double)validation.Step)];
        double[] logErrors = [.. validations.Select(validation => Math.Log10(validation.ErrorDeg))];
        Scatter curve = plot.Add.Scatter(steps, logErrors, MethodStyle.Of(model.DefaultMethod).Color);
        curve.MarkerSize = 3;

        plot.Axes.SetLimitsX(0, StepMargin * Math.Max(steps.Max(), 1));
        plot.UseLogScale(logErrors.Min() - MarginInDecades, logErrors.Max() + MarginInDecades);
        return new Figure(plot);
    }
}
