using GlmDerive.Algebra;
using static GlmDerive.Compiler.Value;

namespace GlmDerive.Compiler;

/// <summary>E[Y] of a saved family or distribution, from the predictors that it depends on.</summary>
internal sealed class DensityResponse
{
    private const string OutOfRange = "The linear predictor gives a mean or a parameter outside its range.";

    private readonly SavedModel model;
    private readonly RowValues row;
    private readonly Predictor[] predictors;
    private readonly FamilyDerivation? family;
    private readonly DistributionDerivation? density;
    private readonly DeclaredSymbol[] symbols;
    private readonly Lazy<Moment?> mean;
    private readonly LinkValues?[] links;
    private readonly string[] parts;

    public DensityResponse(SavedModel model, RowValues row, Predictor[] predictors)
    {
        (this.model, this.row, this.predictors) = (model, row, predictors);
        CompiledDeclaration derived = model.Derive(model.Density, ".family");
        (family, density) = (derived.Family, derived.Distribution ?? derived.Family!.General);
        symbols = family is null
            ? [.. density!.Declaration.Parameters, .. density.Declaration.Known]
            : [family.Declaration.Parameter, .. family.Declaration.Symbols];
        mean = new(() => StatisticIsResponse ? new(family!.InParameter.Mean, 1) : MeanFormula.Of(density!));
        links = [.. model.Parts.Select(part => model.LinkOf(part.Link))];
        parts = [.. model.Parts.Select(part => part.Name)];
    }

    /// <summary>How each predictor that is used gives what it models, and how those give E[Y].</summary>
    public IEnumerable<string> Equations
    {
        get
        {
            foreach (int k in Enumerable.Range(0, parts.Length).Where(k => predictors[k].IsUsed))
            {
                string modelled =
                    k > 0 || family is null ? parts[k]
                    : IsAroundParameter ? symbols[0].Name
                    : Mean;
                yield return (links[k], family is not null && k == 0) switch
                {
                    ({ } link, _) => $"{link.Derivation.TypedName}({modelled}) = {predictors[k].Name}",
                    (_, true) => $"{predictors[k].Name} is the canonical link of {modelled}",
                    _ => $"{predictors[k].Name} is {modelled} on the scale of its set's default link",
                };
            }

            if (Zeros is not null || !StatisticIsResponse || IsAroundParameter)
            {
                string own =
                    StatisticIsResponse && !IsAroundParameter ? Mean
                    : mean.Value is { } moment ? moment.Value.ToString()
                    : "the mean of the density, which is computed numerically";
                yield return Zeros switch
                {
                    null => CSharpText.Equation("E[Y]", own),
                    "zi" => CSharpText.Equation("E[Y]", $"(1 - zi)*({own})"),
                    _ => CSharpText.Equation("E[Y]", $"(1 - hurdle)*({own})/(1 - P(0))"),
                };
            }
        }
    }

    private string Mean =>
        !StatisticIsResponse ? $"E[{family!.Statistic}]"
        : Zeros is null ? "E[Y]"
        : "mean";

    private bool StatisticIsResponse => family is not null && family.Statistic == family.Declaration.Response.Symbol;

    private bool IsAroundParameter => !model.Parts[0].Link["parameter"].IsNull;

    /// <summary>
    /// The part that adds zeros, if there is one. A further part of that name models a symbol instead, if one has the
    /// name; but never a family's parameter, which only the first part models.
    /// </summary>
    private string? Zeros =>
        parts is [_, .., ("zi" or "hurdle") and var last]
        && !symbols.Skip(family is null ? 0 : 1).Any(symbol => symbol.Name == last)
            ? last
            : null;

    /// <param name="etaOf">Gives the value of each predictor that is needed.</param>
    /// <param name="requirements">Gets what the predictors must meet.</param>
    public Value At(Func<Predictor, Value> etaOf, List<Requirement> requirements) =>
        new Row(this, etaOf, requirements).Expectation();

    /// <summary>One computation of E[Y], in which each symbol is computed once.</summary>
    private sealed class Row
    {
        private readonly DensityResponse of;
        private readonly Func<Predictor, Value> etaOf;
        private readonly List<Requirement> requirements;
        private readonly FormulaValues formulas;
        private readonly Dictionary<Symbol, Value> known = [];
        private Value? linked;

        public Row(DensityResponse of, Func<Predictor, Value> etaOf, List<Requirement> requirements)
        {
            (this.of, this.etaOf, this.requirements) = (of, etaOf, requirements);
            formulas = new((of.family?.Simplifier ?? of.density!.Simplifier).Assumptions, ValueOf);
        }

        private FamilyValues Family => new(of.family!, formulas);

        /// <summary>What a family's first predictor gives: θ, the parameter or the mean.</summary>
        private Value Linked =>
            linked ??=
                of.links[0] is null ? Within(of.family!.CanonicalFactor.ToDouble() * Eta(0), of.family.ThetaRange)
                : of.IsAroundParameter ? Inverse(0, of.links[0]!, of.symbols[0].Set)
                : Inverse(0, of.links[0]!, of.family!.MeanRange);

        public Value Expectation()
        {
            Value mean = OwnMean();
            if (of.Zeros is not { } zeros)
            {
                return mean;
            }

            Value positive = Call("Logistic", -Eta(of.parts.Length - 1)) * mean;
            return zeros == "zi" ? positive : positive / ProbabilityOfNoZero();
        }

        private Value Eta(int k) => etaOf(of.predictors[k]);

        private Value OwnMean()
        {
            if (of.StatisticIsResponse && !of.IsAroundParameter)
            {
                return of.links[0] is null ? Family.MeanOfTheta(Linked) : Linked;
            }

            Symbol first = of.symbols[0].Symbol;
            if (of.mean.Value is not { } moment)
            {
                return of.density!.Declaration.Masses.Count == 0 && of.density.Breaks.Count == 0
                    ? formulas.Expectation(
                        of.density.LogKernel,
                        of.density.Declaration.Response.Symbol,
                        of.density.Support
                    )
                    : throw ExportException.Inexpressible(
                        $"E[Y] of {of.density.Declaration.Name} has no closed form, and its density has a mass or a "
                            + "kink, so only the library computes it."
                    );
            }

            requirements.Add(new(Less(0, formulas.Of(moment.Exists)), "E[Y] is infinite, or does not exist."));
            if (moment.Exists == Number.Zero)
            {
                return Missing;
            }

            // Asking for the parameter also requires it to lie in its set.
            return
                of.family is not null
                && of.IsAroundParameter
                && moment.Value.Has(first)
                && ValueOf(first).Constant is null
                && Family.Through(of.links[0]!, moment.Value, Eta(0)) is { } composed
                && !of.model.IsOnBoundary
                ? composed
                : formulas.Of(moment.Value, first);
        }

        private Value ProbabilityOfNoZero()
        {
            DistributionDerivation density = of.density!;
            if (density.Declaration.Masses.FirstOrDefault(mass => mass.At == Number.Zero) is { } atZero)
            {
                return formulas.Of(1 - atZero.Probability);
            }

            DeclaredSet support = density.Support;
            Value hasZero = support.Step is null
                ? 0
                : (support.IncludesLower ? AtMost(formulas.Of(support.Lower), 0) : Less(formulas.Of(support.Lower), 0));
            if (hasZero.Constant == 0)
            {
                return 1;
            }

            Expr logDensity = density.LogDensity.Replace(density.Declaration.Response.Symbol, 0);
            return If(hasZero, -Call("ExpM1", formulas.OfGathered(logDensity, of.symbols[0].Symbol)), 1);
        }

        private Value ValueOf(Symbol symbol) =>
            known.TryGetValue(symbol, out Value? value)
                ? value
                : known[symbol] = Find(Array.Find(of.symbols, each => each.Symbol == symbol)!).Named(symbol.Name);

        private Value Find(DeclaredSymbol symbol)
        {
            if (of.family is not null && symbol == of.symbols[0])
            {
                return of.links[0] is null ? Family.ParameterOfTheta(Linked)
                    : of.IsAroundParameter ? Linked
                    : Family.ParameterOfMean(Linked);
            }

            if (Array.IndexOf(of.parts, symbol.Name, of.family is null ? 0 : 1) is >= 0 and var k)
            {
                return of.links[k] is { } link ? Inverse(k, link, symbol.Set) : Rescaled(Eta(k), symbol.Set);
            }

            Json saved = of.model.Density["symbols"][symbol.Name];
            Value? total =
                SavedModel.TreeOf(of.model.Design["totalTree"]) is { } tree && NeedsTotal()
                    ? of.row.Number(tree)
                    : null;
            Value? given =
                saved["column"].OptionalText is { } column ? Column(column)
                : saved["value"].IsNull ? null
                : (Value)saved["value"].Number;
            Value? trials = !CountsTrials()
                ? null
                : total ?? (of.model.Weights is { } weights ? Column(weights) : null);
            Value value = (trials is null ? given ?? total : (given ?? 1) * trials)
                ?? throw ExportException.Inexpressible(
                    $"E[Y] needs '{symbol.Name}', which the fit could not estimate. Fit more rows, or set it."
                );
            return Within(value, symbol.Set, $"The value of '{symbol.Name}' is missing, or outside {symbol.Set}.");

            bool NeedsTotal() => CountsTrials() || (saved["column"].IsNull && saved["value"].IsNull);

            bool CountsTrials() =>
                of.model.IsLikelihood
                && of.family?.Declaration.Symbols.Where(
                        (each, s) => !each.IsNuisance && of.family.Roles[s] == SymbolRole.PriorWeight
                    )
                    .FirstOrDefault() == symbol;
        }

        private Value Column(string name) =>
            SavedModel.TreeOf(of.model.Design["computedTrees"][name]) is { } tree
                ? of.row.Number(tree)
                : of.row.Input(name).As(ValueKind.Number);

        /// <summary>The default link of a set with an end other than 0 and 1.</summary>
        private Value Rescaled(Value eta, DeclaredSet set)
        {
            (Value lower, Value upper) = (formulas.Of(set.Lower), formulas.Of(set.Upper));
            return upper.Constant is double.PositiveInfinity ? lower + Call("Exp", eta)
                : lower.Constant is double.NegativeInfinity ? upper - Call("Exp", eta)
                : lower + ((upper - lower) * Call("Logistic", eta));
        }

        private Value Within(Value value, DeclaredSet set, string fault = OutOfRange)
        {
            requirements.Add(new(Between(value, formulas.Of(set.Lower), formulas.Of(set.Upper)), fault));
            return value;
        }

        private static Value Between(Value value, Value lower, Value upper) =>
            (lower.Constant is double.NegativeInfinity ? 1 : AtMost(lower, value))
            & (upper.Constant is double.PositiveInfinity ? 1 : AtMost(value, upper));

        /// <summary>
        /// A link's inverse, where that lies in a set. After an optimum on the boundary, an η that rounding has put
        /// just outside its range is moved to the edge.
        /// </summary>
        private Value Inverse(int k, LinkValues link, DeclaredSet set)
        {
            Value eta = Eta(k);
            (Value? low, Value? high) = (EtaAt(set.Lower, upper: false), EtaAt(set.Upper, upper: true));
            (double atLower, double atUpper) = link.Derivation.Predictors;
            (Value least, Value most) = link.Falls
                ? (high ?? atUpper, low ?? atLower)
                : (low ?? atLower, high ?? atUpper);
            Value slack = of.model.IsOnBoundary ? of.predictors[k].Rounding(of.model.Values).Named("slack") : 0;
            (bool hasLeast, bool hasMost) = (least.IsFinite().Constant == 1, most.IsFinite().Constant == 1);
            requirements.Add(
                new(Between(eta, hasLeast ? least - slack : least, hasMost ? most + slack : most), OutOfRange)
            );
            eta = hasLeast && slack.Constant != 0 ? Call("Max", eta, least) : eta;
            eta = hasMost && slack.Constant != 0 ? Call("Min", eta, most) : eta;
            Value value = link.Inverse(eta.Named("inside"));
            return low is null || high is null ? Within(value, set) : value;

            // Null where the end cannot be put on the link's scale now.
            Value? EtaAt(Expr end, bool upper) =>
                formulas.Of(end).Constant is not { } bound ? null
                : upper && bound >= link.Means.Upper ? link.Derivation.Predictors.AtUpper
                : !upper && bound <= link.Means.Lower ? link.Derivation.Predictors.AtLower
                : link.Predictor(bound) is { Constant: not null } constant ? constant
                : null;
        }
    }
}
