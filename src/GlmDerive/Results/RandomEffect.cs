namespace GlmDerive;

/// <summary>One random intercept or slope.</summary>
public sealed class RandomEffect
{
    private readonly Lazy<LevelEffect[]> levels;

    internal RandomEffect(
        string group,
        string term,
        double deviation,
        double?[] correlations,
        Func<LevelEffect[]> levels
    ) =>
        (Group, Term, StandardDeviation, Correlations, this.levels) = (
            group,
            term,
            deviation,
            Array.AsReadOnly(correlations),
            new(levels)
        );

    /// <summary>What groups the rows, such as <c>site</c> or <c>school:class</c>.</summary>
    public string Group { get; }

    /// <summary>The effect, such as <c>(Intercept)</c>; in a further part, <c>zi~(Intercept)</c>.</summary>
    public string Term { get; }

    /// <summary>On the scale of the link. It is exactly 0 on the boundary.</summary>
    public double StandardDeviation { get; }

    /// <summary>With each earlier effect of the same bracket; null where either does not vary.</summary>
    public IReadOnlyList<double?> Correlations { get; }

    internal int LevelCount { get; init; }

    /// <summary>Each level's mode.</summary>
    public IReadOnlyList<LevelEffect> Levels => Array.AsReadOnly(levels.Value);
}

/// <summary>The mode of one level's random effect.</summary>
public sealed record LevelEffect
{
    internal LevelEffect(string level, double estimate, double? standardError) =>
        (Level, Estimate, StandardError) = (level, estimate, standardError);

    /// <summary>The level.</summary>
    public string Level { get; }

    /// <summary>On the scale of the link.</summary>
    public double Estimate { get; }

    /// <summary>It allows for the errors of the other coefficients.</summary>
    public double? StandardError { get; }

    /// <summary>exp(<see cref="Estimate"/>): under a log link, the level's relativity.</summary>
    public double Ratio => Math.Exp(Estimate);
}
