using GlmDerive.Foundation;
using GlmDerive.Marginals;

namespace GlmDerive;

/// <summary>Averages of E[Y] or P(Y > t) over some rows with one column set, with errors by the delta method.</summary>
public sealed class MarginalEffects
{
    internal MarginalEffects(EffectOptions options) => Options = options;

    /// <summary>The options as they were given.</summary>
    public EffectOptions Options { get; }

    /// <summary>The standardised mean at each value, group by group.</summary>
    public IReadOnlyList<EffectEstimate> Means { get; internal init; } = [];

    /// <summary>Each value after the first against the first.</summary>
    public IReadOnlyList<EffectEstimate> Contrasts { get; internal init; } = [];

    /// <summary>For a number without values, the average derivative in each group.</summary>
    public IReadOnlyList<EffectEstimate> Slopes { get; internal init; } = [];

    /// <summary>Which rows were left out, and which figures do not exist.</summary>
    public IReadOnlyList<GlmWarning> Warnings { get; internal init; } = [];

    /// <summary>The tables, with any warnings.</summary>
    public override string ToString() => SummaryLayout.Text(Warnings, page => EffectText.Write(page, this));
}

/// <summary>A standardised mean, a contrast or an average slope. A figure that does not exist is null.</summary>
public sealed record EffectEstimate
{
    internal EffectEstimate(string? by, string? value, string? outcome) => (By, Value, Outcome) = (by, value, outcome);

    /// <summary>The group; null if the rows are not grouped.</summary>
    public string? By { get; }

    /// <summary>What the column is set to; null for a slope.</summary>
    public string? Value { get; }

    /// <summary>For a factor response, the level whose probability it concerns.</summary>
    public string? Outcome { get; }

    /// <summary>On the response's own scale.</summary>
    public double? Estimate { get; internal init; }

    /// <summary>From the model's own covariance, so robust if that is.</summary>
    public double? StandardError { get; internal init; }

    /// <summary>The lower bound, by the normal distribution.</summary>
    public double? Lower { get; internal init; }

    /// <summary>The upper bound.</summary>
    public double? Upper { get; internal init; }

    /// <summary>The test of no effect; null for a mean.</summary>
    public double? PValue { get; internal init; }
}
