using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>
/// From a density, or from a variance, to a <see cref="FamilyDerivation"/>. It works in the declared parameter for as
/// long as it can, so that only the last step, inverting, can fail to have a closed form.
/// </summary>
internal sealed class FamilyDeriver
{
    private const long StepsOfGeneralForm = 2_000_000;

    private readonly FamilyDeclaration family;
    private readonly Symbol y,
        p;
    private readonly IReadOnlyList<Dictionary<Symbol, double>> samples;
    private readonly DensityChecks checks;
    private readonly Ranges ranges;
    private Simplifier simplifier;

    private FamilyDeriver(FamilyDeclaration family, DensityChecks checks)
    {
        (this.family, y, p, samples) = (family, family.Response.Symbol, family.Parameter.Symbol, Samples.Of(family));
        simplifier = new Simplifier(
            family
                .BoundsFirst.Append(family.Parameter)
                .Append(family.Response)
                .Aggregate(
                    new Assumptions(),
                    (assumptions, symbol) => assumptions.With(symbol.Symbol, symbol.Set.Lower, symbol.Set.Upper)
                )
        );
        this.checks = checks;
        ranges = new Ranges(family, simplifier.Assumptions, samples);
    }

    public static FamilyDerivation Derive(FamilyDeclaration family)
    {
        var general = new DistributionDeriver(family.AsDistribution());
        if (family.IsQuasi)
        {
            general.Checks.RequireNoNegative(
                family.Parameter.Symbol,
                family.Parameter.Set,
                family.Formula,
                isVariance: true
            );
            return new FamilyDeriver(family, general.Checks).Derive();
        }

        Expr density = general.Normalise();
        FamilyDerivation derived = new FamilyDeriver(
            density == family.Density ? family : family with { Kind = FormulaKind.Density, Formula = density },
            general.Checks
        ).Derive();
        using Work budget = Work.Apart(StepsOfGeneralForm);
        DistributionDerivation form = general.WithClosedForms(general.Differentiate());
        return derived with
        {
            General =
                derived.Statistic != family.Response.Symbol
                    ? form
                    : form with
                    {
                        Mean = new(derived.Mean, 1),
                        Variance = new(derived.Scale * derived.VarianceOfParameter, 1),
                    },
            Checks = family.Cdf is null ? derived.Checks : [.. general.Checks.Results.OrderBy(result => result.Claim)],
        };
    }

    private static Expr Shorter(Expr first, Expr? second) =>
        second is not null && second.Size < first.Size ? second : first;

    private FamilyDerivation Derive()
    {
        FamilyDerivation derived = family.IsQuasi ? FromVariance() : FromDensity();
        var agreement = new FamilyChecks(family, checks, samples);
        agreement.RequireAgreement(derived);
        if (!family.IsQuasi)
        {
            agreement.RequireMoments(derived);
        }

        return derived with
        {
            UnitDeviance = Work.Attempt(600_000, () => Deviances.Unit(derived)),
            Edges = (Deviances.AtEdge(derived, ranges, above: false), Deviances.AtEdge(derived, ranges, above: true)),
            Roles =
            [
                .. family.Symbols.Select(symbol =>
                    ScaleSplit.RoleOf(symbol, derived.Scale, derived.Dispersion is not null)
                ),
            ],
            Checks = [.. checks.Results.OrderBy(result => result.Claim)],
        };
    }

    private FamilyDerivation FromDensity()
    {
        (Expr logDensity, SeparatedForm form) = Regrouping.Of(family, simplifier.Assumptions, samples, checks);
        Expr slope = simplifier.Factor(form.Coefficient.Derivative(p)),
            mean = simplifier.Simplify(Times(1 / slope, form.Normaliser.Derivative(p)));
        Expr meanSlope = Slope(mean, p),
            variance = simplifier.Factor(meanSlope / slope);
        bool falls = ranges.Falls(slope);
        DeclaredSet meanRange = ranges.OfMean(mean, form.Statistic, ranges.OfTheta(form.Coefficient, falls), falls);
        Symbol mu = Introduce(mean, meanRange, "mu", "μ", "mu_T");
        Expr? parameterOfMean = Inversion.Of(mean, p, family.Parameter.Set, mu, simplifier, samples);
        Expr? varianceOfMean = In(parameterOfMean, variance);
        Expr scale = ScaleOf(variance, mean, varianceOfMean is null ? null : simplifier.Factor(varianceOfMean), mu);

        // A constant that holds the dispersion would tie the canonical link to it.
        Expr theta = simplifier.Simplify(Times(scale, form.Coefficient));
        Expr shift = Sum.Of(
            ConstantIn(In(parameterOfMean, theta), mu).Terms.Where(term => scale.Parts().OfType<Symbol>().Any(term.Has))
        );
        theta -= shift;
        var exact = new Coordinate(
            p,
            p,
            theta,
            simplifier.Simplify(Times(scale, form.Normaliser)),
            mean,
            simplifier.Factor(scale * slope),
            meanSlope
        );
        FamilyDerivation derived = Invert(
            exact,
            mu,
            meanRange,
            falls,
            parameterOfMean,
            varianceOfMean is null ? null : varianceOfMean / scale,
            out Expr constant
        );
        Expr baseMeasure = form.Remainder + (((form.Statistic * shift) - constant) / scale);
        return derived with
        {
            LogDensity = logDensity,
            Separated = form,
            Statistic = form.Statistic,
            Scale = scale,
            BaseMeasure = derived.Tidy(Gathered(baseMeasure)),
            VarianceOfParameter = derived.Tidy(
                Shorter(simplifier.Factor(variance / scale), simplifier.Simplify(meanSlope / exact.ThetaSlope))
            )!,
            Dispersion = ScaleSplit.DispersionOf(family, scale, form.Statistic, simplifier, samples),
        };
    }

    /// <summary>θ = ∫ 1/V and b = ∫ μ/V, so that T·θ − b is the quasi-likelihood.</summary>
    private FamilyDerivation FromVariance()
    {
        Expr variance = simplifier.Simplify(family.Formula),
            slope = simplifier.Factor(1 / variance);
        (Expr? theta, Expr? cumulant) = (Integrate(slope), Integrate(p * slope));
        var exact = new Coordinate(p, p, cumulant is null ? null : theta, theta is null ? null : cumulant, p, slope, 1);
        var meanRange = new DeclaredSet(family.Parameter.Set.Lower, family.Parameter.Set.Upper);
        Symbol mu = Introduce(p, meanRange, "mu", "μ", "mu_T");
        return Invert(exact, mu, meanRange, falls: false, mu, variance.Replace(p, mu), out _) with
        {
            Statistic = y,
            VarianceOfParameter = family.Formula,
            VarianceFunction = family.Formula.Replace(p, mu),
        };
    }

    private Expr? Integrate(Expr integrand) =>
        Work.Attempt(
            400_000,
            () =>
                Integrals.Of(integrand, p, simplifier) is { } found
                && simplifier.Split(found) is var split
                && Expansion.Collect(split, factor => factor.Has(p)) is var terms
                && Sum.Of(
                    terms
                        .Where(term => term.Part.Has(p))
                        .Select(term => simplifier.Factor(term.Coefficient) * term.Part)
                )
                    is var integral
                && samples.Count(point => !Samples.Close(integral.Derivative(p).At(point), integrand.At(point), 1e-6))
                    <= 1
                    ? integral
                    : null
        );

    /// <summary>Writes the family in θ and in μ, as far as closed forms go, and strips b of its constant.</summary>
    private FamilyDerivation Invert(
        Coordinate exact,
        Symbol mu,
        DeclaredSet meanRange,
        bool falls,
        Expr? parameterOfMean,
        Expr? variance,
        out Expr constant
    )
    {
        DeclaredSet thetaRange = exact.Theta is null
            ? new(-Constant.Infinity, Constant.Infinity)
            : ranges.OfTheta(exact.Theta, falls);
        Symbol theta = Introduce(exact.Theta, thetaRange, "theta", "θ", "vartheta");
        Expr? parameterOfTheta =
            exact.Theta is null
            || exact.Theta.Parts().Exists(part => Integrals.PowerIntegral.ArgumentOf(part) is not null)
                ? null
                : Inversion.Of(exact.Theta, p, family.Parameter.Set, theta, simplifier, samples);
        (Expr? cumulant, Expr? cumulantOfMean) = (
            In(parameterOfTheta, exact.Cumulant),
            In(parameterOfMean, exact.Cumulant)
        );
        constant = cumulant is not null ? ConstantIn(cumulant, theta) : ConstantIn(cumulantOfMean, mu);

        Coordinate? inTheta = null,
            inMean = null;
        if (cumulant is not null)
        {
            Expr first = Shorter(simplifier.Simplify(cumulant.Derivative(theta)), In(parameterOfTheta, exact.Mean));
            exact = exact with
            {
                Mean = Shorter(
                    exact.Mean,
                    exact.Mean.Size > 20
                        ? Work.Attempt(100_000, () => simplifier.Simplify(first.Replace(theta, exact.Theta!)))
                        : null
                ),
            };
            inTheta = new Coordinate(
                theta,
                parameterOfTheta!,
                theta,
                Less(cumulant, constant),
                first,
                1,
                Slope(first, theta)
            );
        }

        if (
            variance is not null
            && In(parameterOfMean, exact.Theta) is var link
            && (exact.Theta is null || (link is not null && cumulantOfMean is not null))
        )
        {
            variance = Shorter(
                simplifier.Simplify(variance),
                link is not null && variance.Size > 25
                    ? simplifier.Simplify(1 / simplifier.Factor(link.Derivative(mu)))
                    : null
            );
            inMean = new Coordinate(
                mu,
                parameterOfMean!,
                link,
                Less(cumulantOfMean, constant),
                mu,
                simplifier.Factor(1 / variance),
                1
            );
        }

        return new FamilyDerivation(family)
        {
            Theta = theta,
            Mu = mu,
            Simplifier = simplifier,
            InParameter = exact with { Cumulant = Less(exact.Cumulant, constant) },
            InTheta = inTheta,
            InMean = inMean,
            VarianceFunction = inMean is null
                ? null
                : BookForm.OfVariance(BookForm.Of(variance!, simplifier.Assumptions), mu),
            MeanRange = meanRange,
            ThetaRange = thetaRange,
            MeanFalls = falls,
        };
    }

    /// <summary>c by its functions of y, with a square that was multiplied out put back together.</summary>
    private Expr Gathered(Expr baseMeasure)
    {
        ILookup<bool, Expr> terms = Expansion
            .Collect(baseMeasure, factor => factor.Has(y) || factor.Parts().Exists(part => part is Invocation))
            .ToLookup(
                term => term.Part is Product or Power && term.Part.Has(y),
                term => simplifier.Simplify(term.Coefficient) * term.Part
            );
        return Sum.Of(terms[false])
            + (
                simplifier.Factor(Sum.Of(terms[true])) is var square
                && square.Factors.Any(factor => factor is Power { Base: Sum } power && power.Exponent == 2)
                    ? square
                    : Sum.Of(terms[true])
            );
    }

    private Expr ScaleOf(Expr variance, Expr mean, Expr? varianceOfMean, Symbol mu)
    {
        Expr scale = varianceOfMean is not null
            ? ScaleSplit.FromFactors(varianceOfMean, mu, _ => false)
            : Product.Of(
                family
                    .Symbols.Where(symbol => mean.Has(symbol.Symbol))
                    .Select(symbol =>
                        Work.Attempt(
                            400_000,
                            () => ScaleSplit.FromElasticity(variance, mean, p, symbol.Symbol, simplifier)
                        ) ?? 1
                    )
                    .Append(ScaleSplit.FromFactors(variance, p, mean.Has))
            );
        return samples.All(point => scale.At(point) > 0) ? scale
            : samples.All(point => scale.At(point) < 0) ? -scale
            : 1;
    }

    /// <summary>
    /// A symbol for θ or μ. It has the usual name unless a declared symbol that means something else has it.
    /// </summary>
    private Symbol Introduce(Expr? meaning, DeclaredSet range, string usual, string greek, string spare)
    {
        bool clashes = new[] { usual, greek }.Any(name => family.Declares(name) && !(name == p.Name && meaning == p));
        string name = clashes ? spare : usual;
        while (clashes && family.Declares(name))
        {
            name += "1";
        }

        var symbol = new Symbol(name);
        simplifier = new Simplifier(
            simplifier
                .Assumptions.With(symbol, Plain(range.Lower, -1), Plain(range.Upper, 1))
                .With(y, family.Response.Set.Lower, family.Response.Set.Upper)
        );
        return symbol;

        static Expr Plain(Expr end, int side) =>
            end.Parts().Exists(part => Ranges.Held.ArgumentOf(part) is not null) ? side * Constant.Infinity : end;
    }

    /// <summary>A function of the parameter, with a formula in its place.</summary>
    private Expr? In(Expr? parameter, Expr? function) =>
        parameter is null || function is null ? null
        : parameter is Symbol ? function.Replace(p, parameter)
        : Work.Attempt(500_000, () => simplifier.Simplify(function.Replace(p, parameter)));

    /// <summary>Term by term, so that a sum of simple fractions can stay one.</summary>
    private Expr Slope(Expr function, Symbol x) =>
        simplifier.Simplify(
            function is Sum
                ? Sum.Of(function.Terms.Select(term => simplifier.Factor(term.Derivative(x))))
                : function.Derivative(x)
        );

    private Expr? Less(Expr? function, Expr constant) =>
        function is null || constant == Number.Zero ? function : simplifier.Simplify(function - constant);

    private Expr ConstantIn(Expr? function, Symbol x) =>
        function is null
            ? 0
            : simplifier.Simplify(
                Sum.Of(
                    Expansion
                        .Collect(function, factor => factor.Has(x))
                        .Where(term => !term.Part.Has(x))
                        .Select(term => term.Coefficient)
                )
            );

    private static Expr Times(Expr factor, Expr sum) => Sum.Of(sum.Terms.Select(term => factor * term));
}
