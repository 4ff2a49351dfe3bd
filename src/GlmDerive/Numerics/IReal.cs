using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace GlmDerive.Runtime;

/// <summary>
/// The numbers that generated formulas compute with: a vector of doubles that bounds its own rounding error, or, where
/// that bound is too wide, a number of higher precision. For generated code only.
/// </summary>
/// <typeparam name="T">The implementing type.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IReal<T>
    where T : struct, IReal<T>
{
    /// <summary>π.</summary>
    static abstract T Pi { get; }

    /// <summary>The bits of precision.</summary>
    internal static abstract int Bits { get; }

    /// <summary>The rows that one number holds.</summary>
    internal static abstract int LaneCount { get; }

    /// <summary>
    /// The Newton steps that it takes, from a root that is already right, to get the derivatives that the number
    /// carries.
    /// </summary>
    internal static virtual int RootRefinements => 1;

    /// <summary>It has the precision of a double, and carries no derivatives.</summary>
    internal static virtual bool IsPlainDouble => T.Bits == 53 && T.RootRefinements == 1;

    /// <summary>A double, taken as exact.</summary>
    static abstract implicit operator T(double value);

    /// <summary>The sum.</summary>
    static abstract T operator +(T left, T right);

    /// <summary>The difference.</summary>
    static abstract T operator -(T left, T right);

    /// <summary>The product.</summary>
    static abstract T operator *(T left, T right);

    /// <summary>The quotient.</summary>
    static abstract T operator /(T left, T right);

    /// <summary>The negative.</summary>
    static abstract T operator -(T value);

    /// <summary>One of two values, by whether <paramref name="left"/> is less than <paramref name="right"/>.</summary>
    static abstract T IfLess(T left, T right, T less, T otherwise);

    /// <summary>|x|.</summary>
    static virtual T Abs(T x) => T.IfLess(x, 0, -x, x);

    /// <summary>√x.</summary>
    static abstract T Sqrt(T x);

    /// <summary>eˣ.</summary>
    static abstract T Exp(T x);

    /// <summary>eˣ − 1.</summary>
    static abstract T ExpM1(T x);

    /// <summary>ln x.</summary>
    static abstract T Log(T x);

    /// <summary>ln(1 + x).</summary>
    static abstract T Log1P(T x);

    /// <summary>sin x.</summary>
    static abstract T Sin(T x);

    /// <summary>cos x.</summary>
    static abstract T Cos(T x);

    /// <summary>arctan x.</summary>
    static abstract T Arctan(T x);

    /// <summary>ln |Γ(x)|.</summary>
    static virtual T LogGamma(T x) => Numerics.GammaSeries.LogGamma(x);

    /// <summary>The derivative of ln Γ of one more than this order: the digamma function for 0.</summary>
    static virtual T Polygamma(int order, T x) => Numerics.GammaSeries.Polygamma(order, x);

    /// <summary>erf x.</summary>
    static virtual T Erf(T x) => Numerics.ErrorSeries.Erf(x);

    /// <summary>ln((1 − erf x)/2), which keeps its digits in both tails.</summary>
    static virtual T LogHalfErfc(T x) => Numerics.ErrorSeries.LogHalfErfc(x);

    /// <summary>ln P(a, x), of the regularised lower incomplete gamma function.</summary>
    static virtual T LogLowerGamma(T a, T x) => Numerics.IncompleteFunctions.LogGammaTail(a, x, upper: false);

    /// <summary>ln(1 − P(a, x)), in its own right.</summary>
    static virtual T LogUpperGamma(T a, T x) => Numerics.IncompleteFunctions.LogGammaTail(a, x, upper: true);

    /// <summary>ln Iₓ(a, b), of the regularised incomplete beta function. The complement is 1 − x.</summary>
    static virtual T LogIncompleteBeta(T a, T b, T x, T complement) =>
        Numerics.IncompleteFunctions.LogBeta(a, b, x, complement);

    /// <summary>ln Iᵥ(x), of the modified Bessel function of the first kind.</summary>
    static virtual T LogBesselI(T order, T x) => Numerics.BesselFunctions.LogI(order, x);

    /// <summary>ln Kᵥ(x), of the modified Bessel function of the second kind.</summary>
    static virtual T LogBesselK(T order, T x) => Numerics.BesselFunctions.LogK(order, x);

    /// <summary>The derivative of this order of Riemann's ζ(s): the function itself for 0.</summary>
    static virtual T Zeta(int order, T s) => Numerics.ZetaSeries.Derivative(order, s);

    /// <summary>Σ e^LogWeight·Factor over the whole numbers between two ends, as e^LogScale·Total.</summary>
    static virtual (T LogScale, T Total) Sum(T lower, T upper, Func<T, (T LogWeight, T Factor)> term) =>
        Numerics.ScaledSum<T>.OfSeries(lower, upper, term);

    /// <summary>
    /// ∫ e^LogWeight·Factor between two ends, as e^LogScale·Total. The integrand is smooth between them.
    /// </summary>
    static virtual (T LogScale, T Total) Integrate(T lower, T upper, Func<T, (T LogWeight, T Factor)> integrand) =>
        Numerics.ScaledSum<T>.OfIntegral(lower, upper, integrand);

    /// <summary>sinh⁻¹ x.</summary>
    static virtual T Asinh(T x)
    {
        T size = T.Abs(x),
            positive = T.Log1P(size + (size * size / (1 + T.Sqrt(1 + (size * size)))));
        return T.IfLess(x, 0, -positive, positive);
    }

    /// <summary>ln(eᵃ + eᵇ).</summary>
    static virtual T LogAddExp(T a, T b)
    {
        T larger = T.IfLess(a, b, b, a),
            smaller = T.IfLess(a, b, a, b);
        return T.IfLess(smaller, double.MinValue, larger, larger + T.Log1P(T.Exp(smaller - larger)));
    }

    /// <summary>ln(1 − eˣ).</summary>
    static virtual T Log1MExp(T x) =>
        T.AllLess(x, -0.7) ? T.Log1P(-T.Exp(x)) : T.IfLess(x, -0.7, T.Log1P(-T.Exp(x)), T.Log(-T.ExpM1(x)));

    /// <summary>A product that is 0 where the coefficient is, even if the logarithm is infinite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static virtual T Times(T coefficient, T logarithm) =>
        T.AnyLess(double.MaxValue, T.Abs(logarithm))
            ? T.IfLess(0, T.Abs(coefficient), coefficient * logarithm, 0)
            : coefficient * logarithm;

    /// <summary>x to any power, for an x that is not negative.</summary>
    static virtual T Pow(T x, T exponent)
    {
        T power = T.Exp(exponent * T.Log(x));
        return T.AllLess(0, x)
            ? power
            : T.IfLess(0, T.Abs(x), power, T.IfLess(0, exponent, 0, T.IfLess(exponent, 0, double.PositiveInfinity, 1)));
    }

    internal static abstract bool AnyLess(T left, T right);

    internal static abstract bool AllLess(T left, T right);

    /// <summary>The value alone, with no error bound and no derivatives.</summary>
    internal static virtual T Plain(T x) => x;

    /// <summary>
    /// The size of the value and of any derivatives together, which tells when a series has converged.
    /// </summary>
    internal static virtual T Magnitude(T x) => T.Plain(T.Abs(x));

    /// <summary>2^−bits, which may be below the range of a double.</summary>
    internal static virtual T Epsilon => (T)Math.ScaleB(1, -T.Bits / 2) * Math.ScaleB(1, -T.Bits / 2);

    /// <summary>The nearest double to one lane's value.</summary>
    internal static abstract double Lane(T x, int lane);

    internal static abstract T FromLanes(ReadOnlySpan<double> values);

    /// <summary>The floor of the nearest double, with no error bound and no derivatives.</summary>
    internal static abstract T Floor(T x);

    /// <summary>
    /// A result that was chosen by the sign of x, and so has no error bound if x's own leaves that sign in doubt.
    /// </summary>
    internal static virtual T IfSureOfSign(T x, T result) => result;

    /// <summary>x, with an error bound that also covers this much.</summary>
    internal static virtual T WithError(T x, T by) => x;

    /// <summary>The Bernoulli number B₂ₖ, for as many k as this precision needs.</summary>
    internal static virtual T Bernoulli(int k) => Numerics.BernoulliNumbers.Small<T>(k);
}
