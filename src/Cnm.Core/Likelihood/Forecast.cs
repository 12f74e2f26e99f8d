namespace Cnm.Likelihood;

/// <summary>What one linearisation says of a hypothesis before it is fitted: a score test.</summary>
/// <param name="Hypothesis">The hypothesis.</param>
/// <param name="LogEvidence">The evidence after the first step, by the quadratic model.</param>
/// <param name="ShareLeft">The share of the misfit beyond chance that the step would leave.</param>
internal readonly record struct Forecast(Hypothesis Hypothesis, double LogEvidence, double ShareLeft);
