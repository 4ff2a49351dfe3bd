using GlmDerive.Algebra;
using Point = System.Collections.Generic.Dictionary<GlmDerive.Algebra.Symbol, double>;

namespace GlmDerive.Compiler;

/// <summary>
/// From any density to a <see cref="DistributionDerivation"/>. The log density and its derivatives always follow. Each
/// closed form is tried on a share of the budget, and kept only if it agrees with the density's numbers.
/// </summary>
internal sealed class DistributionDeriver
{
    private const long StepsOfClosedForms = 500_000;
    private const long StepsOfOneCheck = 300_000;

    /// <summary>The second derivative of the logarithm of a longer sum is too large to write out.</summary>
    private const int MostWrittenTerms = 8;

    private readonly DistributionDeclaration declaration;
    private readonly Symbol y;
    private readonly IReadOnlyList<Point> samples;
    private readonly Assumptions assumptions;
    private readonly DeclaredSet support;
    private readonly Lazy<Component?> closed;

    /// <summary>The density away from the masses, but for a normaliser that must be computed.</summary>
    private Expr kernel;
    private Expr? normaliser;

    public DistributionDeriver(DistributionDeclaration declaration)
    {
        (this.declaration, y) = (declaration, declaration.Response.Symbol);
        Assumptions ofSymbols = declaration.BoundsFirst.Aggregate(new Assumptions(), (known, symbol) =>
            known.With(symbol.Symbol, symbol.Set.Lower, symbol.Set.Upper)
        );
        IReadOnlyList<Point> all = Samples.Of(declaration);
        support = Supports.Of(declaration, ofSymbols, all);
        samples = Samples.WithValues(declaration, new Density(y, 1, support));
        assumptions = ofSymbols
            .With(y, support.Lower, support.Upper)
            .Given([.. Supports.Positives(declaration.Where), .. LogDensities.PositiveBases(declaration)]);
        kernel = Branches.Settled(declaration.Formula, declaration, assumptions, samples);
        kernel = declaration.IsProportional ? WithoutConstantFactors(kernel) : WithLongSumRolledUp(kernel);
        Checks = new DensityChecks(
            declaration,
            new Density(y, kernel, support)
            {
                Breaks = Supports.Breaks(kernel, y, samples),
                Masses = declaration.Masses,
            },
            samples
        );
        Density asWritten = Checks.Density;
        closed = new(() =>
            Work.Attempt(StepsOfClosedForms, () => new ClosedForms(y, assumptions, samples).Of(asWritten))
        );
    }

    public DensityChecks Checks { get; }

    /// <summary>The probability that is not in the masses.</summary>
    private Expr Spread => Expansion.Expand(1 - Sum.Of(declaration.Masses.Select(mass => mass.Probability)));

    public static DistributionDerivation Derive(DistributionDeclaration declaration)
    {
        var deriver = new DistributionDeriver(declaration);
        deriver.Normalise();
        deriver.Checks.RequireTotalOne();
        DistributionDerivation derived = deriver.Differentiate();
        deriver.Checks.RequireEffect(derived);
        deriver.Checks.RequireScoreIdentities(derived);
        return deriver.WithClosedForms(derived) with
        {
            ExponentialForm = derived.SupportMoves
                ? null
                : Work.Attempt(StepsOfClosedForms, () => ExponentialForms.Of(derived, deriver.samples)),
            Checks = [.. deriver.Checks.Results.OrderBy(result => result.Claim)],
        };
    }

    /// <summary>Checks the density's sign, finds its normaliser if it lacks one, and returns it whole.</summary>
    public Expr Normalise()
    {
        Checks.RequireNoNegative();
        if (declaration.IsProportional)
        {
            Checks.RequireConvergence();
            Expr computed = Accumulated(kernel);
            Expr? total = Work.Attempt(StepsOfClosedForms, () =>
                (closed.Value?.Total.Value ?? KnownTotals.Of(kernel, y, support, assumptions)) is { } found
                && !(IsShortSum(computed) && found.Parts().Exists(part => part is Invocation { Operands.Count: > 1 }))
                && Agrees(found, computed)
                    ? found
                    : null
            );
            (kernel, normaliser) = (Spread * kernel / (total ?? 1), total is null ? Smoothly(computed) : null);
            Checks.Density = Checks.Density with { Formula = kernel / (normaliser ?? 1) };
        }

        return Checks.Density.Formula;
    }

    public DistributionDerivation Differentiate()
    {
        Expr logKernel = LogDensities.Of(kernel, assumptions);
        Expr logDensity = declaration
            .Masses.Reverse()
            .Aggregate(normaliser is null ? logKernel : logKernel - Expr.Ln(normaliser), (rest, mass) =>
                Conditional.Of(Condition.Equal(y, mass.At), LogDensities.Of(mass.Probability, assumptions), rest)
            );
        Symbol[] parameters = [.. declaration.Parameters.Select(parameter => parameter.Symbol)];
        Expr[] score = [.. parameters.Select(p => LogDensities.Derivative(logDensity, p, assumptions))];
        var hessian = new Expr[parameters.Length][];
        for (int row = 0; row < parameters.Length; row++)
        {
            hessian[row] =
            [
                .. parameters.Select(
                    (p, column) =>
                        column < row ? hessian[column][row] : LogDensities.Derivative(score[row], p, assumptions)
                ),
            ];
        }

        return new DistributionDerivation(declaration)
        {
            Simplifier = new Simplifier(assumptions),
            Support = support,
            Breaks = Checks.Density.Breaks,
            Density = Checks.Density.Formula,
            LogKernel = logKernel,
            Normaliser = normaliser,
            LogDensity = logDensity,
            Score = score,
            Hessian = hessian,
        };
    }

    /// <summary>Adds the distribution function and the moments, as far as they have closed forms.</summary>
    public DistributionDerivation WithClosedForms(DistributionDerivation derived)
    {
        Component? whole = closed.Value is { } spread ? Work.Attempt(StepsOfOneCheck, () => WithMasses(spread)) : null;
        Expr? declared = declaration.Cdf is null
            ? null
            : Branches.Settled(declaration.Cdf, declaration, assumptions, samples);
        if (declared is not null)
        {
            (string? fault, CheckResult result) = Checks.Compare(declared, samples.Count);
            Checks.Results.Add(
                fault is null
                    ? result
                    : throw new RefusalException(
                        DiagnosticKind.WrongCdf,
                        declaration.CdfRange,
                        $"The 'cdf' is not the density's distribution function, P(Y <= {y}). "
                            + $"{fault} Correct it, or leave it out to have it derived."
                    )
            );
        }

        // A derived form comes before a declared one, since it has an upper tail of its own.
        if (
            whole is not null
            && IsBounded(whole)
            && Work.Attempt(StepsOfOneCheck, () =>
                Checks.Compare(whole.Below, 2) is (null, { IsDecided: true } held) ? held : null
            )
                is { } check
        )
        {
            Checks.Results.AddRange(declared is null ? [check] : []);
            Moment? mean = Verified(whole.Mean, y),
                variance = mean is null ? null : Verified(whole.Variance, (y - mean.Value).Pow(2));
            return derived with { Cdf = whole.Below, Survival = whole.Above, Mean = mean, Variance = variance };
        }

        return derived with
        {
            Cdf = declared,
            Survival = declared is null ? null : LogDensities.Shorter(1 - declared, assumptions),
            SurvivalIsComplement = declared is not null,
            Mean = Verified(new(() => SeriesMixtures.Mean(y, Checks.Density, assumptions, samples)), y),
        };
    }

    /// <summary>A factor that lacks y would cancel against the normaliser; but its sign must stay.</summary>
    private Expr WithoutConstantFactors(Expr written) =>
        written.SplitFactors(y) is var (free, dependent) && assumptions.SignOf(free) > 0 ? dependent : written;

    /// <summary>A finite sum is plainer, and keeps more digits, than the incomplete function that it equals.</summary>
    private static bool IsShortSum(Expr total) =>
        total is Series { Upper: var upper } && Constant.InfiniteSign(upper) == 0;

    /// <summary>
    /// A normaliser that is written out term by term becomes one sum, whose derivatives do not multiply out.
    /// </summary>
    private Expr WithLongSumRolledUp(Expr density) =>
        support is { Step: not null, Lower.IsConstant: true, Upper: Number }
        && density.Factors.FirstOrDefault(factor =>
            factor.AsPower is (Sum { Terms.Count: > MostWrittenTerms }, var power) && power == -1 && !factor.Has(y)
        )
            is { } reciprocal
        && Accumulated(density / reciprocal) is var series
        && Agrees(1 / reciprocal, series)
            ? density / reciprocal / series
            : density;

    /// <summary>
    /// Where a parameter moves a break, the kernel's integral as one for each smooth piece, since a derivative under
    /// the sign would miss that.
    /// </summary>
    private Expr Smoothly(Expr whole) =>
        !declaration.IsDiscrete
        && Checks.Density.Breaks.Any(place => declaration.Parameters.Any(parameter => place.Has(parameter.Symbol)))
        && SmoothPieces.Of(
            Checks.Density,
            assumptions,
            [.. samples.Concat(Samples.Far(declaration)).Where(Checks.Density.HasValuesAt)]
        )
            is { } pieces
            ? Sum.Of(pieces.Select(piece => Accumulated(piece.Formula, piece.Support)))
            : whole;

    private Expr Accumulated(Expr function) => Accumulated(function, support);

    /// <summary>The sum or the integral of a function of y over a set.</summary>
    private Expr Accumulated(Expr function, DeclaredSet set)
    {
        Symbol index = Accumulation.FreshIndex(
            declaration.IsDiscrete ? "j" : "t",
            [function, y, .. declaration.BoundsFirst.Select(symbol => symbol.Symbol)]
        );
        return set.Step is { } step
            ? Series.Of(function.Replace(y, index * step), index, set.Count(upper: false), set.Count(upper: true))
            : Integral.Of(function.Replace(y, index), index, set.Lower, set.Upper);
    }

    private bool Agrees(Expr total, Expr computed) =>
        samples
            .Select(point =>
                Work.Attempt(StepsOfOneCheck / 4, () =>
                    new[] { Evaluator.CompileLog(total / computed, null, point)(0).Log }
                )?[0]
                ?? double.NaN
            )
            .Where(log => !double.IsNaN(log))
            .ToArray()
            is { Length: >= 3 } logs
        && logs.All(log => Math.Abs(log) < 1e-6);

    /// <summary>
    /// Null if a mass lies outside the support's ends, where the density's own formulas mean nothing.
    /// </summary>
    private Component? WithMasses(Component spread) =>
        declaration.Masses.Count == 0 ? spread
        : declaration.Masses.Any(mass =>
            samples.Any(point =>
                mass.At.At(point) < support.Lower.At(point) || mass.At.At(point) > support.Upper.At(point)
            )
        )
            ? null
        : Component.Mixture(
            [
                (Spread, spread),
                .. declaration.Masses.Select(mass =>
                    (
                        mass.Probability,
                        Component.At(
                            mass.At,
                            mass.At == support.Lower ? 1 : Condition.Of(mass.At, Relation.LessOrEqual, y)
                        )
                    )
                ),
            ],
            1,
            assumptions
        );

    /// <summary>A form that is right at ordinary values may rest on a sign that changes at far ones.</summary>
    private bool IsBounded(Component whole) =>
        samples
            .Concat(Samples.Far(declaration))
            .Where(Checks.Density.HasValuesAt)
            .All(point =>
            {
                var evaluation = new Evaluation(y, point);
                double[] responses = Samples.Across(support.At(point), 3, 1.5),
                    below = [.. responses.Select(evaluation.Of(whole.Below))],
                    above = [.. responses.Select(evaluation.Of(whole.Above))];
                const double Rounding = 1e-6;
                return !below
                    .Where(
                        (value, index) =>
                            value is < -Rounding or > 1 + Rounding
                            || Math.Abs(value + above[index] - 1) > Rounding
                            || (index > 0 && value < below[index - 1] - Rounding)
                    )
                    .Any();
            });

    /// <summary>
    /// A moment, if it equals the expectation of a function wherever that settles, and does so somewhere.
    /// </summary>
    private Moment? Verified(Lazy<Moment?> derived, Expr function) =>
        Work.Attempt(StepsOfOneCheck, () =>
            derived.Value is { } moment
            && (
                moment.Exists == Number.Zero
                || (
                    Checks.Settled([Number.One, function], 2, point => moment.Exists.At(point) != 0).ToArray()
                        is { Length: > 0 } found
                    && found.All(at => Samples.Close(moment.Value.At(at.Point), at.Values[1], 1e-5))
                )
            )
                ? moment
                : null
        );
}
