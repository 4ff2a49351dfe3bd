using GlmDerive.ModelValidation;

namespace GlmDerive;

/// <summary>Actual against expected, among the rows that share a value of some column.</summary>
public sealed record GroupAmounts
{
    internal GroupAmounts(string? value, TieGroup sums) =>
        (Value, Observations, Exposure, Actual, Expected) = (
            value,
            sums.Rows,
            sums.Exposure,
            sums.Actual,
            sums.Expected
        );

    /// <summary>The value; null for the rows in which it is missing.</summary>
    public string? Value { get; }

    /// <inheritdoc cref="ValidationGroup.Observations"/>
    public long Observations { get; }

    /// <inheritdoc cref="ValidationGroup.Exposure"/>
    public double Exposure { get; }

    /// <inheritdoc cref="ValidationGroup.Actual"/>
    public double Actual { get; }

    /// <inheritdoc cref="ValidationGroup.Expected"/>
    public double Expected { get; }

    /// <inheritdoc cref="ValidationGroup.Ratio"/>
    public double? Ratio => Figure.Of(Actual / Expected);
}
