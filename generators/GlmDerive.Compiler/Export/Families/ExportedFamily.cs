using GlmDerive.Algebra;
using static GlmDerive.Compiler.Value;

namespace GlmDerive.Compiler;

/// <summary>A link's three functions, as another package's GLM asks for them.</summary>
internal sealed record ExportedLink(string Name, Routine Predictor, Routine Inverse, Routine Slope);

/// <summary>What another package's GLM needs of a family, in no language. Its response is T(y).</summary>
internal sealed class ExportedFamily
{
    private readonly FamilyDerivation derived;
    private readonly FormulaValues formulas;
    private readonly FamilyValues family;
    private readonly Dictionary<Symbol, Value> variables = [];

    public ExportedFamily(FamilyDerivation derived, IEnumerable<ListedLink> links)
    {
        this.derived = derived;
        formulas = new(derived.Simplifier.Assumptions, VariableOf);
        family = new(derived, formulas);
        (Lower, Upper) = (formulas.Of(derived.MeanRange.Lower), formulas.Of(derived.MeanRange.Upper));
        bool isFree = derived.Dispersion is not null || derived.Declaration.IsQuasi;
        Dispersion = isFree ? Missing : formulas.Of(derived.Scale);
        Variance = Of("variance", "mu", VarianceAt);
        (Value y, Value mu) = (Variable("y"), Variable("mu"));
        Deviance = new("unit deviance", [y, mu], Call("Max", 0, 2 * (Saturated(y) - Kernel(y, mu))));
        LogLikelihood = LogLikelihoodOrNull();
        Links = [.. links.Where(link => link.Derivation is not null).Select(Of), Canonical()];
        DefaultLink = links.FirstOrDefault()?.Derivation is null ? Links[^1].Name : Links[0].Name;
    }

    public string Name => derived.Declaration.Name;

    /// <summary>For a reader.</summary>
    public string Response => derived.Declaration.Print(derived.Statistic);

    /// <summary>
    /// All but a free dispersion, the ones with no default first. One that no formula uses need not be given.
    /// </summary>
    public (Value Variable, double? Default)[] Symbols =>
        field ??= [
            .. derived
                .Declaration.Symbols.Where(symbol =>
                    variables.ContainsKey(symbol.Symbol) || !symbol.IsNuisance || derived.Dispersion is null
                )
                .Select(symbol =>
                    (
                        Default: variables.ContainsKey(symbol.Symbol) ? symbol.Default?.Value() : double.NaN,
                        symbol.Symbol
                    )
                )
                .OrderBy(symbol => symbol.Default is not null)
                .Select(symbol => (VariableOf(symbol.Symbol), symbol.Default)),
        ];

    /// <summary>The lower end of the mean's range.</summary>
    public Value Lower { get; }

    public Value Upper { get; }

    /// <summary>Missing where it is estimated.</summary>
    public Value Dispersion { get; }

    public Routine Variance { get; }

    public Routine Deviance { get; }

    /// <summary>Of y, μ, a weight and the dispersion. Null where T(y) is not y, or it has no closed form.</summary>
    public Routine? LogLikelihood { get; }

    public ExportedLink[] Links { get; }

    public string DefaultLink { get; }

    private Symbol Parameter => derived.Declaration.Parameter.Symbol;

    private static Routine Of(string name, string argument, Func<Value, Value> result)
    {
        Value variable = Variable(argument);
        return new(name, [variable], result(variable));
    }

    private static ExportedLink Of(
        string name,
        Func<Value, Value> predictor,
        Func<Value, Value> inverse,
        Func<Value, Value> slope
    ) =>
        new(
            name,
            Of(name + " link", "mu", predictor),
            Of(name + " inverse", "eta", inverse),
            Of(name + " slope", "eta", slope)
        );

    private Value VariableOf(Symbol symbol) =>
        variables.TryGetValue(symbol, out Value? value) ? value : variables[symbol] = Variable(symbol.Name);

    private Value AtMean(Expr? inMean, Expr? inParameter, Value mu) =>
        inMean is not null ? formulas.At(inMean, derived.Mu, mu)
        : inParameter is not null
            ? formulas.At(inParameter, Parameter, family.ParameterOfMean(mu).Named(Parameter.Name))
        : throw ExportException.Inexpressible(
            $"The deviance of {Name} is an integral with no closed form, which only the library computes."
        );

    private Value VarianceAt(Value mu) => AtMean(derived.VarianceFunction, derived.VarianceOfParameter, mu);

    private Value ThetaAt(Value mu) => AtMean(derived.InMean?.Theta, derived.InParameter.Theta, mu);

    /// <summary>T·θ − b(θ).</summary>
    private Value Kernel(Value statistic, Value mu)
    {
        Symbol observed = Deviances.Observed;
        Coordinate coordinate = derived.InMean?.Theta is null ? derived.InParameter : derived.InMean;
        return coordinate.Theta is null
            ? ThetaAt(mu)
            : formulas
                .With(observed, statistic)
                .At(
                    (observed * coordinate.Theta) - coordinate.Cumulant!,
                    coordinate.Variable,
                    coordinate == derived.InMean ? mu : family.ParameterOfMean(mu).Named(Parameter.Name)
                );
    }

    private Value Saturated(Value y)
    {
        return If(
                AtMost(y, Lower),
                Edge(derived.Edges.Below),
                If(AtMost(Upper, y), Edge(derived.Edges.Above), Kernel(y, y))
            )
            .Kept("saturated");

        Value Edge(Expr? supremum) =>
            supremum is null ? double.PositiveInfinity : formulas.At(supremum, Deviances.Observed, y);
    }

    /// <summary>A weight divides a dispersion, multiplies trials, and otherwise counts rows.</summary>
    private Routine? LogLikelihoodOrNull()
    {
        FamilyDeclaration declared = derived.Declaration;
        if (derived.LogDensity is not { } logDensity || derived.Statistic != declared.Response.Symbol)
        {
            return null;
        }

        Value[] arguments = [Variable("y"), Variable("mu"), Variable("weight"), Variable("dispersion")];
        (Value weight, Value count) = (arguments[2], arguments[2]);
        try
        {
            FormulaValues row = formulas.With(declared.Response.Symbol, arguments[0]);
            if (derived.Dispersion is var (_, inverse))
            {
                Symbol nuisance = declared.Symbols.First(symbol => symbol.IsNuisance).Symbol;
                (row, count) = (row.With(nuisance, formulas.At(inverse, ScaleSplit.Phi, arguments[3] / weight)), 1);
            }
            else if (
                declared.Symbols.Where((_, s) => derived.Roles[s] == SymbolRole.PriorWeight).FirstOrDefault() is
                { } trials
            )
            {
                (row, count) = (row.With(trials.Symbol, VariableOf(trials.Symbol) * weight), 1);
            }

            Value parameter = new FamilyValues(derived, row).ParameterOfMean(arguments[1]).Named(Parameter.Name);
            return new("log likelihood", arguments, count * row.At(logDensity, Parameter, parameter));
        }
        catch (ExportException)
        {
            return null;
        }
    }

    private ExportedLink Canonical()
    {
        double factor = derived.CanonicalFactor.ToDouble();
        Value Mean(Value eta) => family.MeanOfTheta(factor * eta).Named("mean");
        return Of("canonical", mu => ThetaAt(mu) / factor, Mean, eta => factor * VarianceAt(Mean(eta)));
    }

    private ExportedLink Of(ListedLink listed)
    {
        var link = new LinkValues(listed.Derivation!);
        string name = link.Derivation.TypedName;
        return !listed.IsAroundParameter
            ? Of(name, link.Predictor, link.Inverse, link.Slope)
            : Of(
                $"{name}({Parameter.Name})",
                mu => link.Predictor(family.ParameterOfMean(mu).Named(Parameter.Name)),
                eta => family.MeanOfParameter(link.Inverse(eta).Named(Parameter.Name)),
                eta =>
                    formulas.At(derived.InParameter.MeanSlope, Parameter, link.Inverse(eta).Named(Parameter.Name))
                    * link.Slope(eta)
            );
    }
}
