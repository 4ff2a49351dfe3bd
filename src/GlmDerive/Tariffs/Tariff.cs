using GlmDerive.Foundation;
using GlmDerive.Tariffs;

namespace GlmDerive;

/// <summary>The level of each factor whose relativity is 1.</summary>
public enum TariffBase
{
    /// <summary>Its first.</summary>
    First,

    /// <summary>That of the most exposure.</summary>
    Largest,
}

/// <summary>The choices of a <see cref="Tariff"/>.</summary>
public sealed record TariffOptions
{
    /// <summary>A model of the mean cost of a claim, which multiplies the first model.</summary>
    public IFittedModel? Severity { get; init; }

    /// <summary>The base levels.</summary>
    public TariffBase Base { get; init; }

    /// <inheritdoc cref="ValidationOptions.SkipUnseenLevels"/>
    public bool SkipUnseenLevels { get; init; }

    /// <summary>The confidence level. The default is 0.95.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>Ends the work with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }
}

/// <summary>
/// A multiplicative model as a table: a row's prediction is its exposure, times the base rate, times one relativity of
/// each term.
/// </summary>
public sealed class Tariff
{
    internal Tariff(double? baseRate, TariffRow[] rows, Validation validation, double level) =>
        (BaseRate, Rows, Validation, Level) = (baseRate, Array.AsReadOnly(rows), validation, level);

    /// <summary>
    /// For a unit of exposure in the base levels, with every number at 0. Null if the fit does not determine it.
    /// </summary>
    public double? BaseRate { get; }

    /// <summary>Every level of every term, in order.</summary>
    public IReadOnlyList<TariffRow> Rows { get; }

    /// <summary>How the rates rank the rows: the Gini index and the deciles.</summary>
    public Validation Validation { get; }

    /// <summary>Which rows were left out, and which relativities do not exist.</summary>
    public IReadOnlyList<GlmWarning> Warnings => Validation.Warnings;

    internal double Level { get; }

    /// <summary>The table, with any warnings.</summary>
    public override string ToString() => SummaryLayout.Text(Warnings, page => TariffText.Write(page, this));
}

/// <summary>One level of a term of a tariff. A figure that does not exist is null.</summary>
public sealed record TariffRow
{
    internal TariffRow(string term, string level) => (Term, Level) = (term, level);

    /// <summary>
    /// As the formula has it. Where two models compute a term of one name differently, <c>(frequency)</c> or
    /// <c>(severity)</c> follows.
    /// </summary>
    public string Term { get; }

    /// <summary>The level, or an interaction's joined by colons. A number's is <c>per unit</c>.</summary>
    public string Level { get; }

    /// <summary>The term has a number x, and its factor in the rate is the relativity to the power x.</summary>
    public bool IsPerUnit { get; internal init; }

    /// <inheritdoc cref="ValidationGroup.Exposure"/>
    public double Exposure { get; internal init; }

    /// <summary>1 for a base level.</summary>
    public double? Relativity { get; internal init; }

    /// <summary>The lower bound of Wald's interval; null for a base level.</summary>
    public double? Lower { get; internal init; }

    /// <summary>The upper bound.</summary>
    public double? Upper { get; internal init; }

    /// <inheritdoc cref="ValidationGroup.Actual"/>
    public double Actual { get; internal init; }

    /// <inheritdoc cref="ValidationGroup.Expected"/>
    public double Expected { get; internal init; }
}
