using GlmDerive.Estimation.Paths;

namespace GlmDerive.Summaries;

/// <summary>The analyses that are wanted beyond a fit's summary.</summary>
internal sealed record AnalysisRequest
{
    public const double DefaultLevel = 0.95;

    public double Level { get; init; } = DefaultLevel;

    /// <summary>Null for no intervals, unless ratios are asked for: those come with Wald's.</summary>
    public IntervalMethod? Intervals { get; init; }

    public bool Exponentiate { get; init; }

    public bool TestTerms { get; init; }

    public IReadOnlyList<string> Estimates { get; init; } = [];

    public bool VariancePower { get; init; }

    public bool ShowTrace { get; init; }

    /// <summary>Refuses what a penalty rules out, before a fit that may be long.</summary>
    public void RequireAllowedBy(FitOptions options)
    {
        string? invalid =
            Intervals is not null ? "confidence intervals"
            : TestTerms ? "tests of terms"
            : Estimates.Count > 0 ? "the delta method"
            : null;
        if (options.Penalty is not null && invalid is not null)
        {
            throw PenaltyChecks.Invalid(invalid);
        }

        if (options.Penalty is not null && ShowTrace)
        {
            throw new GlmInputException(
                "invalid-option",
                "A penalised fit follows a path of λ, and has no iterations to show. Leave out --trace."
            );
        }
    }
}
