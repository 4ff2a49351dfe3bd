using GlmDerive.Summaries;

namespace GlmDerive.Reports;

/// <summary>What a <see cref="FitReport"/> adds to a fit. Each is an option of <c>glmderive fit</c> too.</summary>
public sealed record ReportOptions
{
    /// <summary>How the coefficients' intervals are found. Wald's by default.</summary>
    public IntervalMethod Intervals { get; init; }

    /// <summary>The confidence level of every interval and band. 0.95 by default.</summary>
    public double Level { get; init; } = AnalysisRequest.DefaultLevel;

    /// <summary>Shows exp(estimate): odds ratios, risk ratios or relativities.</summary>
    public bool Exponentiate { get; init; }

    /// <summary>Adds the table of <see cref="GlmFit.TestTerms"/>.</summary>
    public bool TestTerms { get; init; }

    /// <summary>Expressions in the coefficients, each for <see cref="GlmFit.Estimate"/>.</summary>
    public IReadOnlyList<string>? Estimates { get; init; }

    /// <summary>Adds the result of <see cref="GlmFit.EstimateVariancePower"/>. For a GLM only.</summary>
    public bool VariancePower { get; init; }

    /// <summary>The seed of the randomised quantile residuals. 1 by default.</summary>
    public int Seed { get; init; } = 1;

    internal AnalysisRequest Request =>
        new()
        {
            Level = Level,
            Intervals = Intervals == IntervalMethod.Wald ? null : Intervals,
            Exponentiate = Exponentiate,
            TestTerms = TestTerms,
            Estimates = Estimates ?? [],
            VariancePower = VariancePower,
        };
}
