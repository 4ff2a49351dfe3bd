using System.ComponentModel;
using GlmDerive.Families;
using GlmDerive.Foundation;
using GlmDerive.Runtime;
using static System.FormattableString;

namespace GlmDerive;

/// <summary>
/// A one-parameter exponential family, f(y) = exp{(T(y)·θ − b(θ))/a + c(y)}, or a quasi-likelihood, generated from a
/// <c>.family</c> file. Immutable. Its formulas keep at least ten digits, give NaN outside their range, and throw
/// <see cref="GlmInputException"/> if they need a symbol that has no value.
/// </summary>
public abstract class Family
{
    private const SymbolUses EveryUse = (SymbolUses)(-1);

    private readonly FamilyDefinition definition;
    private FamilySymbol[] symbols;

    /// <summary>For generated code only.</summary>
    /// <param name="definition">What was derived.</param>
    /// <param name="values">Each symbol's value, if it has one.</param>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected Family(FamilyDefinition definition, double?[] values)
    {
        ArgumentNullException.ThrowIfNull(definition);
        this.definition = definition;
        symbols =
        [
            .. definition.Symbols.Select(
                (symbol, index) => new FamilySymbol(symbol.Name, symbol.IsNuisance, symbol.Role, values[index])
            ),
        ];
        RefuseValuesOutsideTheirSets();
    }

    /// <summary>The name in the declaration.</summary>
    public string Name => definition.Name;

    /// <summary>The text of the <c>.family</c> file.</summary>
    public string Declaration => definition.Declaration;

    /// <summary>The nuisance and known symbols, in the order declared.</summary>
    public IReadOnlyList<FamilySymbol> Symbols => Array.AsReadOnly(symbols);

    /// <summary>The link of a fit that names none.</summary>
    public Link DefaultLink => definition.DefaultLink;

    /// <summary>False for a quasi family, which has a variance function and no likelihood.</summary>
    public bool HasDensity => !definition.IsQuasi;

    internal string Summary => definition.Summary;

    internal IReadOnlyList<string> Aliases => definition.Aliases;

    internal string ResponseName => definition.Variables.Response;

    internal string ParameterName => definition.Variables.Parameter;

    /// <summary>The parameter, and then the nuisance and known symbols.</summary>
    internal string[] SymbolNames => [ParameterName, .. symbols.Select(symbol => symbol.Name)];

    /// <summary>The nuisance symbol that is a dispersion, or −1.</summary>
    internal int DispersionIndex => definition.DispersionIndex;

    internal FamilyDefinition Definition => definition;

    /// <summary>The family as a distribution.</summary>
    /// <exception cref="GlmInputException">It is a quasi family.</exception>
    internal DistributionDefinition General =>
        HasDensity
            ? definition.General
            : throw new GlmInputException(
                "no-density",
                $"The {Name} family has a variance function and no density. Use a family that declares one."
            );

    internal IFamilyScalars Scalars => definition.Scalars;

    /// <summary>The same family with a nuisance or known symbol fixed to a number.</summary>
    /// <param name="symbol">Its name in the declaration.</param>
    /// <param name="value">The number.</param>
    /// <exception cref="GlmInputException">There is no such symbol, or the value is outside its set.</exception>
    public Family Fix(string symbol, double value)
    {
        ArgumentNullException.ThrowIfNull(symbol);
        symbol = SymbolName.AsDeclared(symbol, SymbolNames);
        if (!Array.Exists(symbols, known => known.Name == symbol))
        {
            string has =
                symbols.Length == 0
                    ? "It has none to set"
                    : $"It has {string.Join(", ", symbols.Select(known => known.Name))}";
            throw new GlmInputException(
                "unknown-symbol",
                $"The {Name} family has no nuisance or known symbol '{symbol}'. {has}."
            );
        }

        return With([.. symbols.Select(known => known.Name == symbol ? value : known.Value)]);
    }

    /// <summary>The sufficient statistic T(y), whose expectation is the mean μ.</summary>
    /// <param name="y">The response.</param>
    public virtual double Statistic(double y) => Evaluate(FamilyFormula.Statistic, 0, y, Values(SymbolUses.Statistic));

    /// <summary>The cumulant function b(θ).</summary>
    /// <param name="theta">The natural parameter.</param>
    public virtual double Cumulant(double theta) => CumulantInRange(theta, Composed(FamilyFormula.CumulantAtTheta));

    /// <summary>The mean μ = b′(θ).</summary>
    /// <param name="theta">The natural parameter.</param>
    public virtual double Mean(double theta) => MeanInRange(theta, Composed(FamilyFormula.MeanAtTheta));

    /// <summary>The natural parameter θ = (b′)⁻¹(μ), which is the canonical link.</summary>
    /// <param name="mu">The mean.</param>
    public virtual double NaturalParameter(double mu) =>
        NaturalParameterInRange(mu, Composed(FamilyFormula.ThetaAtMean));

    /// <summary>The variance function V(μ). The variance of T(Y) is a·V(μ).</summary>
    /// <param name="mu">The mean.</param>
    public virtual double Variance(double mu) =>
        Within(FamilySet.Mean, Composed(FamilyFormula.VarianceAtMean), mu, SymbolUses.Cumulant);

    /// <summary>The declared parameter at a mean.</summary>
    /// <param name="mu">The mean.</param>
    public virtual double Parameter(double mu) =>
        Within(FamilySet.Mean, Composed(FamilyFormula.ParameterAtMean), mu, SymbolUses.Mean);

    /// <summary>The unit deviance: a times twice the fall of the log density from its supremum.</summary>
    /// <param name="y">The response.</param>
    /// <param name="mu">The mean.</param>
    public virtual double UnitDeviance(double y, double mu) =>
        UnitDevianceInRange(y, mu, Composed(FamilyFormula.UnitDevianceAtMean, y));

    /// <summary>ln f(y), which is −∞ outside the support. It is NaN for a quasi family.</summary>
    /// <param name="y">The response.</param>
    /// <param name="mu">The mean.</param>
    public double LogDensity(double y, double mu) =>
        !HasDensity || double.IsNaN(y) ? double.NaN
        : Scalars.Set(FamilySet.Support, Values(EveryUse)).Contains(y)
            ? Within(FamilySet.Mean, Composed(FamilyFormula.LogDensityAtMean, y), mu, EveryUse)
        : double.NegativeInfinity;

    /// <summary>
    /// The distribution of Y at a mean, with its distribution function, quantiles, moments, score and Hessian. Its
    /// parameters are the declared one and any nuisance symbol.
    /// </summary>
    /// <param name="mu">The mean μ = E[T(Y)].</param>
    /// <exception cref="GlmInputException">
    /// It is a quasi family, a symbol has no value, or μ is out of range.
    /// </exception>
    public Distribution DistributionAt(double mu)
    {
        double[] values = Values(EveryUse);
        Require("mu", mu, Scalars.Set(FamilySet.Mean, values));
        return new FamilyDistribution(General, [Parameter(mu), .. values.Select(value => (double?)value)]);
    }

    /// <summary>The name.</summary>
    public override string ToString() => Name;

    /// <summary>The same family with these values of its symbols.</summary>
    /// <exception cref="GlmInputException">A value is outside its set.</exception>
    internal Family With(double?[] values)
    {
        var copy = (Family)MemberwiseClone();
        copy.symbols = [.. symbols.Select((known, index) => known with { Value = values[index] })];
        copy.RefuseValuesOutsideTheirSets();
        return copy;
    }

    /// <summary>The formulas of this family under a link.</summary>
    /// <exception cref="GlmInputException">The link cannot serve this family.</exception>
    internal RowModel Bind(Link link)
    {
        if (link.Parameter is { } around && around != ParameterName)
        {
            throw new GlmInputException(
                "invalid-link",
                $"The link {link.Name} is written around '{around}', but the parameter of the {Name} family "
                    + $"is '{ParameterName}'. Write {link.Plain.Name}({ParameterName})."
            );
        }

        bool isCanonical =
            link.Definition is null
            || (
                link.Parameter is null
                && link.Definition.Formula is { } formula
                && formula == definition.CanonicalFormula
            );
        if (isCanonical && definition.IntegratesNumerically)
        {
            throw new GlmInputException(
                "invalid-link",
                $"The {Name} family has no canonical link, because 1/V has no closed integral. "
                    + $"Name a link, such as {DefaultLink.Name}."
            );
        }

        RowModel model = definition.Model(isCanonical ? null : link.Definition, link.Parameter is not null);
        return Has(SymbolUses.Ranges) && double.IsNaN(model.PredictorRange(Values(SymbolUses.Ranges)).MeanAtLower)
            ? throw new GlmInputException(
                "invalid-link",
                $"The {link.Plain.Name} link is not defined anywhere in "
                    + Scalars.Set(
                        link.Parameter is null ? FamilySet.Mean : FamilySet.Parameter,
                        Values(SymbolUses.Ranges)
                    )
                    + ", "
                    + $"where the {link.Parameter ?? "mean"} of the {Name} family lies. "
                    + $"Use another link, such as {DefaultLink.Name}."
            )
            : model;
    }

    /// <summary>μ, a·V(μ), ln f and the scaled deviance at a value of the declared parameter.</summary>
    /// <exception cref="GlmInputException">A value is outside its set.</exception>
    internal (double Mean, double Variance, double LogDensity, double ScaledDeviance) EvaluateAt(
        double y,
        double parameter,
        ReadOnlySpan<double> values
    )
    {
        for (int index = 0; index < values.Length; index++)
        {
            Require(symbols[index].Name, values[index], Scalars.SymbolSet(index, values));
        }

        Require(ParameterName, parameter, Scalars.Set(FamilySet.Parameter, values));
        Require(ResponseName, y, Scalars.Set(FamilySet.Support, values));
        return (
            Evaluate(FamilyFormula.MeanAtParameter, parameter, y, values),
            Evaluate(FamilyFormula.ScaledVarianceAtParameter, parameter, y, values),
            HasDensity ? Evaluate(FamilyFormula.LogDensityAtParameter, parameter, y, values) : double.NaN,
            Evaluate(FamilyFormula.ScaledDevianceAtParameter, parameter, y, values)
        );
    }

    private sealed class FamilyDistribution(DistributionDefinition definition, double?[] values)
        : Distribution(definition, values);

    /// <summary>T(y) by a formula. For generated code only.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected double StatisticBy<TFormula>(double y)
        where TFormula : struct, IFormula => FormulaCalculation<TFormula>.Evaluate(y, Values(SymbolUses.Statistic));

    /// <summary>b(θ) by a formula, within its range. For generated code only.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected double CumulantBy<TFormula>(double theta)
        where TFormula : struct, IFormula => CumulantInRange(theta, FormulaCalculation<TFormula>.Evaluate);

    /// <summary>b′(θ) by a formula, within its range. For generated code only.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected double MeanBy<TFormula>(double theta)
        where TFormula : struct, IFormula => MeanInRange(theta, FormulaCalculation<TFormula>.Evaluate);

    /// <summary>θ(μ) by a formula, within its range. For generated code only.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected double NaturalParameterBy<TFormula>(double mu)
        where TFormula : struct, IFormula => NaturalParameterInRange(mu, FormulaCalculation<TFormula>.Evaluate);

    /// <summary>V(μ) by a formula, within its range. For generated code only.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected double VarianceBy<TFormula>(double mu)
        where TFormula : struct, IFormula =>
        Within(FamilySet.Mean, FormulaCalculation<TFormula>.Evaluate, mu, SymbolUses.Cumulant);

    /// <summary>The declared parameter by a formula, within its range. For generated code only.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected double ParameterBy<TFormula>(double mu)
        where TFormula : struct, IFormula =>
        Within(FamilySet.Mean, FormulaCalculation<TFormula>.Evaluate, mu, SymbolUses.Mean);

    /// <summary>
    /// The unit deviance by a formula that takes y after the symbols, and by its limit on an edge. For generated code
    /// only.
    /// </summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected double UnitDevianceBy<TFormula>(double y, double mu)
        where TFormula : struct, IFormula =>
        UnitDevianceInRange(y, mu, (at, values) =>
            HasInteriorOptimum(y, at, values)
                ? FormulaCalculation<TFormula>.Evaluate(at, [.. values, y])
                : Evaluate(FamilyFormula.UnitDevianceAtMean, at, y, values)
        );

    private static bool Spans(ValueSet set, double value) => value >= set.Lower && value <= set.Upper;

    private double Evaluate(FamilyFormula formula, double x, double y, ReadOnlySpan<double> values) =>
        Scalars.Evaluate(formula, x, y, values);

    /// <summary>A formula that is put together from those that solvers use.</summary>
    private Func<double, double[], double> Composed(FamilyFormula formula, double y = 0) =>
        (x, values) => Evaluate(formula, x, y, values);

    private double CumulantInRange(double theta, Func<double, double[], double> formula) =>
        Within(FamilySet.Theta, formula, theta, SymbolUses.Cumulant);

    private double MeanInRange(double theta, Func<double, double[], double> formula) =>
        Within(FamilySet.Theta, formula, theta, SymbolUses.Cumulant, FamilySet.Mean);

    private double NaturalParameterInRange(double mu, Func<double, double[], double> formula) =>
        Within(FamilySet.Mean, formula, mu, SymbolUses.Cumulant, FamilySet.Theta);

    private double UnitDevianceInRange(double y, double mu, Func<double, double[], double> formula) =>
        !Spans(Scalars.Set(FamilySet.Support, Values(SymbolUses.Ranges)), y) ? double.NaN
        : y == mu && !definition.TransformsResponse ? 0
        : Within(FamilySet.Mean, formula, mu, SymbolUses.Cumulant | SymbolUses.Statistic);

    /// <summary>Both T(y) and μ lie strictly inside the range of the mean.</summary>
    private bool HasInteriorOptimum(double y, double mu, double[] values)
    {
        (ValueSet range, double statistic) = (
            Scalars.Set(FamilySet.Mean, values),
            Evaluate(FamilyFormula.Statistic, 0, y, values)
        );
        return Math.Min(statistic, mu) > range.Lower && Math.Max(statistic, mu) < range.Upper;
    }

    /// <summary>
    /// A formula of an x that must lie in a range. At an end, a formula that maps onto another range gives that one's
    /// end.
    /// </summary>
    private double Within(
        FamilySet range,
        Func<double, double[], double> formula,
        double x,
        SymbolUses uses,
        FamilySet? image = null
    )
    {
        double[] values = Values(uses | SymbolUses.Ranges);
        ValueSet set = Scalars.Set(range, values);
        return !Spans(set, x) || (definition.IntegratesNumerically && (image is not null || range == FamilySet.Theta))
                ? double.NaN
            : image is { } onto && (x == set.Lower || x == set.Upper)
                ? (x == set.Lower ? Scalars.Set(onto, values).Lower : Scalars.Set(onto, values).Upper)
            : formula(x, values);
    }

    private bool Has(SymbolUses uses) => Missing(uses) is null;

    private FamilySymbol? Missing(SymbolUses uses) =>
        symbols
            .Where((symbol, index) => symbol.Value is null && (uses == EveryUse || definition.Uses(index, uses)))
            .FirstOrDefault();

    /// <summary>
    /// The symbols' values. One that makes no difference to these uses may have none, and then any value in its set
    /// stands for it.
    /// </summary>
    private double[] Values(SymbolUses uses)
    {
        if (Missing(uses) is { } missing)
        {
            throw new GlmInputException(
                "symbol-not-set",
                $"This needs a value for '{missing.Name}' of the {Name} family. "
                    + "Pass it to the family's constructor, or use Fix."
            );
        }

        double[] values = [.. symbols.Select(symbol => symbol.Value ?? 1)];
        for (int index = 0; index < values.Length; index++)
        {
            values[index] = symbols[index].Value ?? Scalars.SymbolSet(index, values).Inside;
        }

        return values;
    }

    /// <summary>A bound that holds a symbol with no value is NaN, and refuses nothing.</summary>
    private void RefuseValuesOutsideTheirSets()
    {
        double[] values = [.. symbols.Select(symbol => symbol.Value ?? double.NaN)];
        for (int index = 0; index < values.Length; index++)
        {
            if (
                symbols[index].Value is { } value
                && Scalars.SymbolSet(index, values) is var set
                && !double.IsNaN(set.Lower)
                && !double.IsNaN(set.Upper)
            )
            {
                Require(symbols[index].Name, value, set);
            }
        }
    }

    private void Require(string name, double value, ValueSet set)
    {
        if (!set.Contains(value))
        {
            throw new GlmInputException(
                "outside-set",
                Invariant($"'{name}' of the {Name} family must be in {set}, but is {value}.")
            );
        }
    }
}
