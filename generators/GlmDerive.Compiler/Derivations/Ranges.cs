using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>What μ, θ and b come to at the ends of the parameter's set.</summary>
internal sealed class Ranges(
    FamilyDeclaration family,
    Assumptions assumptions,
    IReadOnlyList<Dictionary<Symbol, double>> samples
)
{
    /// <summary>A distance that changes no digit of a double.</summary>
    private static readonly Rational Beside = ((Rational)10).Pow(-30);

    /// <summary>Beyond any sum that converges.</summary>
    private static readonly Rational Huge = ((Rational)10).Pow(100);

    private readonly Symbol p = family.Parameter.Symbol;
    private readonly Dictionary<(Expr, bool), Expr?> limits = [];

    /// <summary>
    /// An end that is left to the generated code's own arithmetic, because the limit there depends on a symbol's value.
    /// </summary>
    public static MathFunction Held { get; } = new("held") { Definition = arguments => arguments[0] };

    /// <summary>Whether a function with this slope falls. It is refused if it does not keep one way.</summary>
    public bool Falls(Expr slope)
    {
        int[] ways =
        [
            .. samples
                .SelectMany(point =>
                    Samples.Across(family.Parameter.Set.At(point), 15, 3).Select(Evaluator.Compile(slope, p, point))
                )
                .Where(value => Math.Abs(value) > 1e-9)
                .Select(Math.Sign)
                .Distinct(),
        ];
        return ways.Length < 2
            ? ways is [< 0]
            : throw new RefusalException(
                DiagnosticKind.NotOneToOne,
                family.Parameter.Range,
                $"The natural parameter does not move one way with '{p}', so two values can give the same "
                    + $"density. Narrow the set of '{p}', or of a symbol that can change sign."
            );
    }

    public DeclaredSet OfTheta(Expr theta, bool falls) =>
        Between(falls, upper => Limit(theta, upper) ?? Hold(theta, upper) ?? Infinite(upper != falls));

    /// <summary>
    /// Where the limit is not found and θ runs off to infinity, the mass gathers at the most extreme value of T.
    /// </summary>
    public DeclaredSet OfMean(Expr mean, Expr statistic, DeclaredSet thetas, bool falls) =>
        Between(
            falls,
            upper =>
                Limit(mean, upper) is { } limit && Bounds(limit, mean, upper != falls) ? limit
                : Constant.InfiniteSign(thetas.End(upper != falls)) != 0 ? Extreme(statistic, mean, upper != falls)
                : MayDiverge(mean) ? UnlessDivergent(AtEnd(mean, upper), Infinite(upper != falls))
                : Hold(mean, upper) ?? Infinite(upper != falls)
        );

    /// <summary>The limit at an end of the parameter's set; null if it is not found.</summary>
    public Expr? Limit(Expr function, bool upper) =>
        limits.TryGetValue((function, upper), out Expr? known)
            ? known
            : limits[(function, upper)] = Limits.AtEnd(
                function,
                p,
                family.Parameter.Set.End(upper),
                upper,
                assumptions
            );

    /// <summary>The function at an end itself, if floating point gives it a value there.</summary>
    public Expr? Hold(Expr function, bool upper) =>
        AtEnd(function, upper) is var held && samples.Count(point => double.IsNaN(held.At(point))) <= 1
            ? held
            : HoldBeside(function, upper);

    /// <summary>The function at an end itself, where it may have no value.</summary>
    public Expr AtEnd(Expr function, bool upper) => function.Replace(p, Held.Of(family.Parameter.Set.End(upper)));

    /// <summary>A series that diverges has no value, and so fails the test.</summary>
    private static Expr UnlessDivergent(Expr value, Expr infinity) =>
        Conditional.Of(Condition.Less(MathFunction.Abs.Of(value), Huge), value, infinity);

    /// <summary>
    /// Whether a function holds a series that a symbol's value may make converge or not, as s does Σ zᵏ/kˢ at z = 1.
    /// </summary>
    private bool MayDiverge(Expr function) =>
        function
            .Parts()
            .OfType<Accumulation>()
            .Any(series =>
                series.Has(p)
                && (Constant.InfiniteSign(series.Lower) != 0 || Constant.InfiniteSign(series.Upper) != 0)
                && family.Symbols.Any(symbol => series.Has(symbol.Symbol))
            );

    /// <summary>Where the function is 0/0 at a finite end and is seen to settle, its value next to that end.</summary>
    private Expr? HoldBeside(Expr function, bool upper)
    {
        (Expr end, int inward) = (family.Parameter.Set.End(upper), upper ? -1 : 1);
        bool Settles(Dictionary<Symbol, double> point) =>
            new[] { 1e-2, 1e-3, 1e-4 }
                .Select(gap => function.At(point.With(p, end.At(point) + (inward * gap))))
                .ToArray()
                is [var far, var near, var nearest]
            && Math.Abs(nearest - near) <= (0.2 * Math.Abs(near - far)) + 1e-9;
        return Constant.InfiniteSign(end) == 0 && samples.Count(point => !Settles(point)) <= 1
            ? function.Replace(p, Held.Of(end + (inward * Beside)))
            : null;
    }

    private static Expr Infinite(bool positive) => positive ? Constant.Infinity : -Constant.Infinity;

    private static DeclaredSet Between(bool falls, Func<bool, Expr> atEnd) => new(atEnd(falls), atEnd(!falls));

    private bool Bounds(Expr end, Expr mean, bool above) =>
        samples.All(point => (end.At(point) - mean.At(point)) * (above ? 1 : -1) >= -1e-9);

    /// <summary>
    /// The tightest bound among T's limits at the ends of the support, its values where it is level, and what
    /// its functions' ranges prove.
    /// </summary>
    private Expr Extreme(Expr statistic, Expr mean, bool above)
    {
        (DeclaredSet support, Symbol y) = (family.Response.Set, family.Response.Symbol);
        IEnumerable<Expr?> atEnds = new[] { false, true }.Select(upper =>
            Limits.AtEnd(statistic, y, Last(upper), upper, assumptions)
        );
        Expr[]? level = family.IsDiscrete
            ? null
            : Work.Attempt(
                50_000,
                () =>
                    Factoring
                        .Factor(statistic.Derivative(y))
                        .Factors.OfType<Sum>()
                        .SelectMany(factor => Equations.Solve(factor, y, 0))
                        .Take(4)
                        .Select(root => new Simplifier(assumptions).Simplify(statistic.Replace(y, root)))
                        .ToArray()
            );
        return atEnds
                .Concat(level ?? [])
                .Append(assumptions.SignOf(statistic) == (above ? -1 : 1) ? Number.Zero : null)
                .Append(
                    assumptions.RangeOf(statistic) is var range
                    && Samples.AsFraction(above ? range.Upper : range.Lower, 1) is { } bound
                        ? new Number(bound)
                        : null
                )
                .OfType<Expr>()
                .Where(end => Bounds(end, mean, above))
                .OrderBy(end => end.At(samples[0]) * (above ? 1 : -1))
                .FirstOrDefault()
            ?? Infinite(above);

        Expr Last(bool upper) =>
            support.Step is { } step
            && Constant.InfiniteSign(support.End(upper)) == 0
            && !(upper ? support.IncludesUpper : support.IncludesLower)
                ? support.End(upper) + (upper ? -step : step)
                : support.End(upper);
    }
}
