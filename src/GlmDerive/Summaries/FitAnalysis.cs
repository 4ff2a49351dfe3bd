namespace GlmDerive.Summaries;

/// <summary>A fit, and the further analyses that were asked of it.</summary>
internal sealed record FitAnalysis(GlmFit Fit)
{
    public string? DataName { get; init; }

    public double Level { get; init; } = 0.95;

    public IntervalMethod Method { get; init; }

    public IReadOnlyList<IntervalEstimate>? Intervals { get; init; }

    /// <summary>The <see cref="Intervals"/> are shown as ratios too.</summary>
    public bool Exponentiates { get; init; }

    public IReadOnlyList<TermTest>? Terms { get; init; }

    public IReadOnlyList<IntervalEstimate> Estimates { get; init; } = [];

    public IntervalEstimate? VariancePower { get; init; }

    public bool ShowsTrace { get; init; }
}
