using System.ComponentModel;
using GlmDerive.Families;
using GlmDerive.Families.Densities;
using GlmDerive.Foundation;
using GlmDerive.Runtime;
using static System.FormattableString;

namespace GlmDerive;

/// <summary>
/// Any density in up to eight parameters, generated from a <c>.family</c> file that declares a <c>distribution</c>.
/// Immutable. A fit estimates the parameters that have no value. The other members need a value for every symbol, and
/// throw <see cref="GlmInputException"/> without one; they keep about ten digits, in both tails, or give NaN.
/// </summary>
public abstract class Distribution
{
    private DistributionSymbol[] symbols;
    private DeclaredRowDistribution? row;

    /// <summary>For generated code only.</summary>
    /// <param name="definition">What was derived.</param>
    /// <param name="values">Each symbol's value, if it has one.</param>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected Distribution(DistributionDefinition definition, double?[] values)
    {
        ArgumentNullException.ThrowIfNull(definition);
        Definition = definition;
        symbols =
        [
            .. definition.Symbols.Select(
                (symbol, index) => new DistributionSymbol(symbol.Name, symbol.IsParameter, values[index])
            ),
        ];
        RefuseValuesOutsideTheirSets();
    }

    /// <summary>The name in the declaration.</summary>
    public string Name => Definition.Name;

    /// <summary>The text of the <c>.family</c> file.</summary>
    public string Declaration => Definition.Declaration;

    /// <summary>The parameters in the order declared, and the known symbols.</summary>
    public IReadOnlyList<DistributionSymbol> Symbols => Array.AsReadOnly(symbols);

    internal DistributionDefinition Definition { get; }

    internal string Summary => Definition.Summary;

    internal IReadOnlyList<string> Aliases => Definition.Aliases;

    internal string ResponseName => Definition.Response;

    internal string[] SymbolNames => [.. symbols.Select(symbol => symbol.Name)];

    internal DeclaredRowDistribution Row => row ??= new(Definition.Formulas, Values());

    /// <summary>The same distribution with a parameter or a known symbol fixed to a number.</summary>
    /// <param name="symbol">Its name in the declaration.</param>
    /// <param name="value">The number.</param>
    /// <exception cref="GlmInputException">There is no such symbol, or the value is outside its set.</exception>
    public Distribution Fix(string symbol, double value)
    {
        ArgumentNullException.ThrowIfNull(symbol);
        symbol = SymbolName.AsDeclared(symbol, SymbolNames);
        return SymbolNames.Contains(symbol)
            ? With([.. symbols.Select(known => known.Name == symbol ? value : known.Value)])
            : throw new GlmInputException(
                "unknown-symbol",
                $"The {Name} distribution has no symbol '{symbol}'. " + $"It has {string.Join(", ", SymbolNames)}."
            );
    }

    /// <summary>f(y): the probability at a count or at a point mass, and otherwise the density.</summary>
    /// <param name="y">The response.</param>
    public double Density(double y) => Math.Exp(LogDensity(y));

    /// <summary>ln f(y), which is −∞ outside the support.</summary>
    /// <param name="y">The response.</param>
    public double LogDensity(double y) => Row.LogProbability(Probability.Density, y);

    /// <summary>The distribution function P(Y ≤ y).</summary>
    /// <param name="y">Any number.</param>
    public double Cdf(double y) => Math.Exp(LogCdf(y));

    /// <summary>ln P(Y ≤ y).</summary>
    /// <param name="y">Any number.</param>
    public double LogCdf(double y) => Row.LogProbability(Probability.LowerTail, y);

    /// <summary>The survival function P(Y > y).</summary>
    /// <param name="y">Any number.</param>
    public double Survival(double y) => Math.Exp(LogSurvival(y));

    /// <summary>ln P(Y > y).</summary>
    /// <param name="y">Any number.</param>
    public double LogSurvival(double y) => Row.LogProbability(Probability.UpperTail, y);

    /// <summary>The least y with P(Y ≤ y) ≥ q; NaN unless q is in [0, 1].</summary>
    /// <param name="q">The probability.</param>
    public double Quantile(double q) => Row.Quantile(q);

    /// <summary>E[Y]. It is infinite where one tail is too heavy, and NaN where both are.</summary>
    public double Mean() => Row.Mean;

    /// <summary>Var[Y]. It is infinite where a tail is too heavy, and NaN where the mean is not finite.</summary>
    public double Variance() => Row.Variance;

    /// <summary>The derivative of ln f(y) by each parameter, in the order declared; NaN where f(y) is 0.</summary>
    /// <param name="y">The response.</param>
    public double[] Score(double y) => Derivatives(y)[1..(1 + Definition.Formulas.Parameters.Length)];

    /// <summary>The second derivatives of ln f(y) by the parameters; NaN where f(y) is 0.</summary>
    /// <param name="y">The response.</param>
    public double[,] Hessian(double y)
    {
        (double[] terms, int count) = (Derivatives(y), Definition.Formulas.Parameters.Length);
        var hessian = new double[count, count];
        for (int cell = 0; cell < hessian.Length; cell++)
        {
            hessian[cell / count, cell % count] = terms[TermLayout.Hessian(count, cell / count, cell % count)];
        }

        return hessian;
    }

    /// <summary>ln f at many responses, by the vector kernel.</summary>
    /// <param name="y">The responses.</param>
    /// <param name="results">Takes one value for each.</param>
    public void LogDensity(ReadOnlySpan<double> y, Span<double> results) => Fill(Probability.Density, y, results);

    /// <summary>ln P(Y ≤ y) at many values, by the vector kernel.</summary>
    /// <param name="y">Any numbers.</param>
    /// <param name="results">Takes one value for each.</param>
    public void LogCdf(ReadOnlySpan<double> y, Span<double> results) => Fill(Probability.LowerTail, y, results);

    /// <summary>ln P(Y > y) at many values, by the vector kernel.</summary>
    /// <param name="y">Any numbers.</param>
    /// <param name="results">Takes one value for each.</param>
    public void LogSurvival(ReadOnlySpan<double> y, Span<double> results) => Fill(Probability.UpperTail, y, results);

    /// <summary>The name.</summary>
    public override string ToString() => Name;

    /// <summary>The same distribution with these values of its symbols.</summary>
    /// <exception cref="GlmInputException">A value is outside its set.</exception>
    internal Distribution With(double?[] values)
    {
        var copy = (Distribution)MemberwiseClone();
        (copy.symbols, copy.row) = ([.. symbols.Select((known, index) => known with { Value = values[index] })], null);
        copy.RefuseValuesOutsideTheirSets();
        return copy;
    }

    /// <summary>ln f, the score and the Hessian, as <see cref="TermLayout"/> has them.</summary>
    internal double[] Derivatives(double y) =>
        Row.Terms(Probability.Density, y) is var terms && terms[0] == double.NegativeInfinity
            ? [terms[0], .. terms.Skip(1).Select(_ => double.NaN)]
            : terms;

    private void Fill(Probability which, ReadOnlySpan<double> y, Span<double> results)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(results.Length, y.Length);
        double[] values = Values();
        RowDensity density = RowDensity.Of(this, []);
        using var rows = new RowBuffers(values.Length);
        for (int symbol = 0; symbol < values.Length; symbol++)
        {
            rows.Symbol(symbol).Fill(values[symbol]);
        }

        for (int first = 0; first < y.Length; first += RowBuffers.Capacity)
        {
            rows.Count = Math.Min(RowBuffers.Capacity, y.Length - first);
            y.Slice(first, rows.Count).CopyTo(rows.Response);
            density.Evaluate(which, rows);
            for (int index = 0; index < rows.Count; index++)
            {
                (double at, double log) = (rows.Response[index], rows.LogDensity[index]);
                results[first + index] = double.IsNaN(at) || double.IsNaN(log) ? Row.LogProbability(which, at) : log;
            }
        }
    }

    private double[] Values() =>
        [
            .. symbols.Select(symbol =>
                symbol.Value
                ?? throw new GlmInputException(
                    "symbol-not-set",
                    $"This needs a value for '{symbol.Name}' of the {Name} distribution. "
                        + "Pass it to the constructor, or use Fix."
                )
            ),
        ];

    /// <summary>A bound that holds a symbol with no value is NaN, and refuses nothing.</summary>
    private void RefuseValuesOutsideTheirSets()
    {
        double[] values = [.. symbols.Select(symbol => symbol.Value ?? double.NaN)];
        for (int index = 0; index < values.Length; index++)
        {
            ValueSet set = Definition.Formulas.SetOf(index, values);
            if (
                symbols[index].Value is { } value
                && !double.IsNaN(set.Lower)
                && !double.IsNaN(set.Upper)
                && !set.Contains(value)
            )
            {
                throw new GlmInputException(
                    "outside-set",
                    Invariant($"'{symbols[index].Name}' of the {Name} distribution must be in {set}, but is {value}.")
                );
            }
        }
    }
}
