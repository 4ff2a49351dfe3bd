using System.Collections;

namespace GlmDerive;

/// <summary>The coefficients in the design's order, by position or by name.</summary>
public sealed class CoefficientTable : IReadOnlyList<Coefficient>
{
    private const int NamesShown = 20;

    private readonly Coefficient[] coefficients;

    internal CoefficientTable(Coefficient[] coefficients) => this.coefficients = coefficients;

    /// <inheritdoc/>
    public int Count => coefficients.Length;

    /// <inheritdoc/>
    public Coefficient this[int index] => coefficients[index];

    /// <summary>The coefficient of this name.</summary>
    /// <exception cref="KeyNotFoundException">There is none.</exception>
    public Coefficient this[string name] =>
        Array.Find(coefficients, c => c.Name == name)
        ?? throw new KeyNotFoundException(
            $"No coefficient is named '{name}'. The names are "
                + $"{string.Join(", ", coefficients.Take(NamesShown).Select(c => c.Name))}"
                + $"{(Count > NamesShown ? ", …" : ".")}"
        );

    /// <inheritdoc/>
    public IEnumerator<Coefficient> GetEnumerator() => ((IEnumerable<Coefficient>)coefficients).GetEnumerator();

    /// <summary>The table, as a summary prints it.</summary>
    public override string ToString() =>
        Foundation.SummaryLayout.Text([], page => Results.CoefficientText.Write(page, this, "test"));

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
