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
}
