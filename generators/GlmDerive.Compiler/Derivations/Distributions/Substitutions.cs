using GlmDerive.Algebra;
using static GlmDerive.Compiler.StandardDensity;
using Point = System.Collections.Generic.Dictionary<GlmDerive.Algebra.Symbol, double>;

namespace GlmDerive.Compiler;

/// <summary>
/// Looks for a monotone u(y) in which a kernel is a normal, gamma, beta or uniform density. The candidates are what
/// stands in its exponent and under its powers. For each, the slope of the log kernel in u gives the shapes that it
/// would have, and it fits if those do not vary with y.
/// </summary>
/// <param name="kernel">With no conditions in y.</param>
/// <param name="y">The response.</param>
/// <param name="set">An interval of it.</param>
/// <param name="assumptions">They know that interval.</param>
/// <param name="points">Three values of y at each sample, rising.</param>
internal sealed class Substitutions(Expr kernel, Symbol y, DeclaredSet set, Assumptions assumptions, Point[] points)
{
    private const int ValuesOfY = 3;
    private const int MostRoots = 8;
    private const int LargestDenominator = 12;
    private const long StepsOfOneCandidate = 80_000;

    private readonly Simplifier simplifier = new(assumptions);
    private readonly Expr logKernel = Logarithms.Split(kernel.SplitFactors(y).Dependent, assumptions);

    public Component? Find()
    {
        List<(Expr Coefficient, Expr Part)> terms = Expansion
            .Collect(logKernel, factor => factor.Has(y))
            .FindAll(term => term.Part.Has(y));
        Expr[] bases =
        [
            .. terms
                .Select(term => MathFunction.Ln.ArgumentOf(term.Part))
                .OfType<Expr>()
                .Select(root => MathFunction.Abs.ArgumentOf(root) ?? root),
        ];
        Expr[] exponents =
        [
            .. kernel
                .Factors.OfType<Power>()
                .Where(power => power.Exponent.Has(y) && !power.Base.Has(y))
                .Select(power => power.Exponent * Expr.Ln(power.Base)),
        ];
        Expr[] decays =
        [
            .. exponents
                .Prepend(Sum.Of(exponents))
                .Concat(
                    terms.Where(term => !Logarithms.IsLogarithm(term.Part)).Select(term => term.Coefficient * term.Part)
                )
                .Where(exponent => exponent.Has(y))
                .Select(exponent => -exponent)
                .Distinct(),
        ];
        Lazy<Component?>[] tried =
        [
            .. Trials(decays, AsNormal),
            .. Trials(decays, AsGamma),
            .. Trials(bases.Concat(decays.Select(decay => Expr.Exp(-decay))).Append(y).Distinct(), AsPower),
            .. Trials([kernel.SplitFactors(y).Dependent], AsRational),
            .. Trials(Proportions(bases), pair => AsBeta(pair.U, pair.Complement)),
        ];
        IEnumerable<Component> fitting = tried.Select(attempt => attempt.Value).OfType<Component>();

        // The plainest distribution function need not be the one that shows the moments.
        Lazy<Component?> withMoments = new(() => fitting.FirstOrDefault(found => found.Mean.Value is not null));
        return fitting.FirstOrDefault() is { } first
            ? first with
            {
                Mean = new(() => withMoments.Value?.Mean.Value),
                Variance = new(() => withMoments.Value?.Variance.Value),
            }
            : null;
    }

    private static IEnumerable<Lazy<Component?>> Trials<T>(IEnumerable<T> candidates, Func<T, Component?> attempt) =>
        candidates.Select(candidate => new Lazy<Component?>(() =>
            Work.Attempt(StepsOfOneCandidate, () => attempt(candidate))
        ));

    /// <summary>
    /// From each c + v, the u that is v/(c + v) or −v/c; and the share of a finite interval that lies below y.
    /// </summary>
    private IEnumerable<(Expr U, Expr Complement)> Proportions(Expr[] sums)
    {
        foreach (Expr sum in sums)
        {
            if (sum.SplitTerms(y) is var (free, dependent) && free != Number.Zero)
            {
                yield return (dependent / sum, free / sum);
                yield return (-dependent / free, sum / free);
            }
        }

        if (new[] { set.Lower, set.Upper }.All(end => Constant.InfiniteSign(end) == 0 && end is not Conditional))
        {
            yield return ((y - set.Lower) / (set.Upper - set.Lower), (set.Upper - y) / (set.Upper - set.Lower));
        }
    }

    /// <summary>The slope in u of the logarithm of the kernel over u′.</summary>
    private Expr SlopeIn(Expr u)
    {
        Expr slope = u.Derivative(y);
        return (logKernel.Derivative(y) - (slope.Derivative(y) / slope)) / slope;
    }

    private double[] Values(Expr expr) =>
        [
            .. Enumerable
                .Range(0, points.Length / ValuesOfY)
                .SelectMany(sample =>
                    points
                        .Skip(sample * ValuesOfY)
                        .Take(ValuesOfY)
                        .Select(point => point[y])
                        .Select(Evaluator.Compile(expr, y, points[sample * ValuesOfY]))
                ),
        ];

    private bool LiesIn(Expr u, double lower, double upper) => Values(u).All(value => value >= lower && value <= upper);

    private bool IsMonotone(Expr u) =>
        Values(u.Derivative(y)) is var slopes
        && !slopes.Where((slope, index) => slope * slopes[index - (index % ValuesOfY)] < 0).Any();

    /// <summary>The expression without y, if at most samples it does not vary with y; overflow spoils some.</summary>
    private Expr? Steady(Expr expr)
    {
        double[] values = Values(expr);
        int steady = Enumerable
            .Range(0, points.Length / ValuesOfY)
            .Count(sample =>
                values[sample * ValuesOfY].IsFinite()
                && values
                    .Skip(sample * ValuesOfY)
                    .Take(ValuesOfY)
                    .All(value => Math.Abs(value - values[sample * ValuesOfY]) <= 1e-7 * (1 + Math.Abs(value)))
            );
        return 2 * steady * ValuesOfY <= points.Length ? null
            : Samples.AsFraction(values.First(value => value.IsFinite()), LargestDenominator) is { } fraction
            && values.All(value => !(Math.Abs(value - fraction.ToDouble()) > 1e-7))
                ? fraction
            : WithoutY(expr);
    }

    /// <summary>Where the algebra cannot cancel y, any value of it will do.</summary>
    private Expr WithoutY(Expr steady)
    {
        Expr factored = simplifier.Factor(steady),
            tidied = factored.Has(y) ? Component.Tidied(steady, assumptions) : factored;
        return !tidied.Has(y) ? tidied : Component.Tidied(steady.Replace(y, set.Inner), assumptions);
    }

    /// <summary>exp(−z²/2), for a square that is written as one or multiplied out.</summary>
    private Component? AsNormal(Expr decay)
    {
        (Expr scale, Expr varying) = decay.SplitFactors(y);
        Expr? z =
            varying.Factors.All(factor => factor.AsPower.Exponent is Number { Value.IsEven: true })
                ? Expr.Sqrt(2 * scale)
                    * Product.Of(varying.Factors.Select(factor => factor.AsPower.Base.Pow(factor.AsPower.Exponent / 2)))
            : Expansion.PolynomialIn(decay, y, 2) is [_, var linear, var square]
                ? Expr.Sqrt(2 * square) * (y + simplifier.Factor(linear / (2 * square)))
            : null;
        if (z?.SplitFactors(y) is not var (free, dependent))
        {
            return null;
        }

        // One that starts at 0 makes half a normal, which the gamma takes.
        z = simplifier.Simplify(free) * dependent;
        bool isHalf = EndOf(z, upper: false) == Number.Zero || EndOf(z, upper: true) == Number.Zero;
        return !isHalf && Steady(SlopeIn(z) + z) == Number.Zero ? Over(Normal, z) : null;
    }

    private Component? AsGamma(Expr u) =>
        LiesIn(u, 0, double.PositiveInfinity)
        && Steady(1 + u + (u * SlopeIn(u))) is { } shape
        && LiesIn(shape, double.Epsilon, double.PositiveInfinity)
        && (shape != Number.One || StartsAtZero(u))
            ? Over(Gamma(shape), u)
            : null;

    /// <summary>The derivative of a power of u, or of its logarithm.</summary>
    private Component? AsPower(Expr u)
    {
        if (
            Steady(1 + (u * SlopeIn(u))) is not { } power
            || !(power is Number { Value: { IsInteger: true, Sign: not 0 } } || LiesIn(u, 0, double.PositiveInfinity))
        )
        {
            return null;
        }

        // A power that vanishes at one end is measured against its value at the other, so that it runs from 0 to 1.
        Expr?[] ends = [EndOf(u, upper: false), EndOf(u, upper: true)];
        Expr unit = ends.OfType<Expr>().Where(end => end != Number.Zero && Constant.InfiniteSign(end) == 0).ToArray()
            is [var only]
            ? only
            : 1;
        return Over(Beta(1, 1), power == Number.Zero ? Expr.Ln(u) : (u / unit).Pow(power));
    }

    private Component? AsRational(Expr fraction) =>
        fraction.Factors.Any(factor => factor is Power { IsWhole: true, Base: Sum, Exponent.Coefficient.Sign: < 0 })
        && fraction
            .Parts()
            .TrueForAll(part => !part.Has(y) || part is Symbol or Sum or Product or Power { IsWhole: true })
        && Integrals.Of(fraction, y, simplifier) is { } integral
            ? Over(Beta(1, 1), simplifier.Simplify(integral).SplitFactors(y).Dependent)
            : null;

    private Component? AsBeta(Expr u, Expr complement)
    {
        // This is (a − 1)(1 − u) − (b − 1)u, a line in u.
        Expr line = SlopeIn(u) * u * complement;
        return
            LiesIn(u, 0, 1)
            && Steady(2 - (line.Derivative(y) / u.Derivative(y))) is { } both
            && Steady(1 + line + ((both - 2) * u)) is { } a
            && simplifier.Factor(both - a) is var b
            && LiesIn(a, double.Epsilon, double.PositiveInfinity)
            && LiesIn(b, double.Epsilon, double.PositiveInfinity)
            ? Over(Beta(a, b), u, complement)
            : null;
    }

    /// <summary>An exponential that starts later is plainer as a power, measured against its first value.</summary>
    private bool StartsAtZero(Expr u) =>
        new[] { false, true }
            .Select(upper => EndOf(u, upper))
            .All(end => end is null || end == Number.Zero || Constant.InfiniteSign(end) != 0);

    private Expr? EndOf(Expr u, bool upper) =>
        set.End(upper) is Conditional
            ? null
            : Work.Attempt(StepsOfOneCandidate / 5, () => Limits.AtEnd(u, y, set.End(upper), upper, assumptions));

    private Component? Over(StandardDensity standard, Expr u, Expr? complement = null)
    {
        Expr At(Expr function, Expr value, Expr rest) => function.Replace(U, value).Replace(Complement, rest);
        if (
            !IsMonotone(u)
            || End(upper: false) is not { } start
            || End(upper: true) is not { } finish
            || start == finish
        )
        {
            return null;
        }

        complement ??= 1 - u;
        (Expr below, Expr above) = (At(standard.Below, u, complement), At(standard.Above, u, complement));
        bool isReversed = start == standard.Range.Upper || finish == standard.Range.Lower;
        (Expr first, Expr last) = isReversed ? (finish, start) : (start, finish);
        if (
            new[] { first, last }.Any(end =>
                Constant.InfiniteSign(end) != 0 && end != standard.Range.Lower && end != standard.Range.Upper
            )
        )
        {
            return null;
        }

        // Each difference is taken in the tail that is cut off, where its terms are small.
        (bool fromBottom, bool toTop) = (first == standard.Range.Lower, last == standard.Range.Upper);
        Expr Under(Expr end) => At(standard.Below, end, 1 - end);
        Expr Past(Expr end) => At(standard.Above, end, 1 - end);
        (Expr before, Expr after, Expr mass) = (fromBottom, toTop) switch
        {
            (true, true) => (below, above, Number.One),
            (true, false) => (below, Under(last) - below, Under(last)),
            (false, true) => (Past(first) - above, above, Past(first)),
            _ => (below - Under(first), Under(last) - below, Under(last) - Under(first)),
        };
        var component = new Component(
            new(() =>
                Component.Tidied(
                    (isReversed ? -1 : 1) * WithoutY(kernel / (At(standard.Density, u, complement) * u.Derivative(y))),
                    assumptions
                ) * mass
            ),
            (isReversed ? after : before) / mass,
            (isReversed ? before : after) / mass
        );
        return fromBottom && toTop
            ? WithMoments(
                component,
                standard,
                u,
                complement != 1 - u && (u / complement).Size < u.Size ? (u / complement, U / (1 - U)) : (u, U)
            )
            : component;

        // Where the end rests on a sign that is not known, u is guessed to run to the end of its range.
        Expr? End(bool upper) =>
            EndOf(u, upper)
            ?? (
                set.End(upper) is Conditional || Constant.InfiniteSign(set.End(upper)) != 0
                    ? standard.Range.End(upper == Values(u.Derivative(y)).Sum(slope => slope > 0 ? 1 : -1) > 0)
                    : null
            );
    }

    /// <summary>Solves for y in u, or in its odds, which makes its moments those of the standard density.</summary>
    private Component WithMoments(Component component, StandardDensity standard, Expr u, (Expr InY, Expr InU) equation)
    {
        Assumptions ofU = assumptions.With(U, standard.Range.Lower, standard.Range.Upper);
        var inU = new Simplifier(ofU);
        Lazy<(Expr Shift, Expr Varying)?> inverse = new(() =>
            Equations.Solve(equation.InY, y, equation.InU).Take(MostRoots).FirstOrDefault(GivesY) is { } root
                ? Parted(root)
                : null
        );
        Lazy<Moment?> centre = new(() =>
            inverse.Value is var (_, rest) ? standard.Expectation(rest, assumptions) : null
        );
        return component with
        {
            Mean = new(() =>
                centre.Value is { } moment
                    ? moment with
                    {
                        Value = Component.Tidied(inverse.Value!.Value.Shift + moment.Value, assumptions),
                    }
                    : null
            ),
            Variance = new(() =>
                centre.Value is { } first
                && standard.Expectation(inverse.Value!.Value.Varying.Pow(2), assumptions) is { } second
                    ? second with
                    {
                        Value = Component.Tidied(second.Value - first.Value.Pow(2), assumptions),
                    }
                    : null
            ),
        };

        // Rounding spoils the round trip far out in a tail.
        bool GivesY(Expr root) =>
            3 * Values(root.Replace(U, u) - y).Count(error => Math.Abs(error) < 1e-6) > 2 * points.Length;

        (Expr, Expr) Parted(Expr root)
        {
            Expr sum = Expansion.Expand(
                inU.Split(Expansion.Define(root, Identities.IsHyperbolic)).Replace(1 - U, Complement)
            );
            Expr shift = sum.SplitTerms(U).Free.SplitTerms(Complement).Free;
            return (shift, sum - shift);
        }
    }
}
