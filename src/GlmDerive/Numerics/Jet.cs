using GlmDerive.Runtime;

namespace GlmDerive.Numerics;

/// <summary>
/// A hyper-dual number: a value, its derivatives in two directions, and the mixed second derivative. Running a
/// generated formula on it differentiates that formula exactly.
/// </summary>
internal readonly struct Jet<T>(T value, T first, T other, T second, bool varies = true) : IReal<Jet<T>>
    where T : struct, IReal<T>
{
    public static Jet<T> Pi => Constant(T.Pi);

    static int IReal<Jet<T>>.Bits => T.Bits;

    static int IReal<Jet<T>>.LaneCount => T.LaneCount;

    static Jet<T> IReal<Jet<T>>.Epsilon => Constant(T.Epsilon);

    static int IReal<Jet<T>>.RootRefinements => T.RootRefinements + 1;

    public T Value => value;

    public T First => first;

    /// <summary>The derivative in the other direction.</summary>
    public T Other => other;

    public T Second => second;

    /// <summary>
    /// False for what does not hold the variable, whose derivatives then cost nothing and stay 0 even where it is
    /// infinite.
    /// </summary>
    private bool Varies => varies;

    public static implicit operator Jet<T>(double value) => Constant(value);

    public static Jet<T> operator +(Jet<T> left, Jet<T> right) =>
        !right.Varies ? new(left.Value + right.Value, left.First, left.Other, left.Second, left.Varies)
        : !left.Varies ? right + left
        : new(left.Value + right.Value, left.First + right.First, left.Other + right.Other, left.Second + right.Second);

    public static Jet<T> operator -(Jet<T> left, Jet<T> right) => left + -right;

    public static Jet<T> operator *(Jet<T> left, Jet<T> right) =>
        (left.Varies, right.Varies) switch
        {
            (false, false) => Constant(left.Value * right.Value),
            (false, true) => right * left,
            (true, false) => new(
                left.Value * right.Value,
                left.First * right.Value,
                left.Other * right.Value,
                left.Second * right.Value
            ),
            _ => new(
                left.Value * right.Value,
                (left.First * right.Value) + (left.Value * right.First),
                (left.Other * right.Value) + (left.Value * right.Other),
                (left.Second * right.Value)
                    + (left.First * right.Other)
                    + (left.Other * right.First)
                    + (left.Value * right.Second)
            ),
        };

    public static Jet<T> operator /(Jet<T> left, Jet<T> right)
    {
        T quotient = left.Value / right.Value;
        if (!left.Varies && !right.Varies)
        {
            return Constant(quotient);
        }

        T first = (left.First - (quotient * right.First)) / right.Value,
            other = (left.Other - (quotient * right.Other)) / right.Value;
        return new(
            quotient,
            first,
            other,
            (left.Second - (first * right.Other) - (other * right.First) - (quotient * right.Second)) / right.Value
        );
    }

    public static Jet<T> operator -(Jet<T> x) => new(-x.Value, -x.First, -x.Other, -x.Second, x.Varies);

    public static Jet<T> Constant(T value) => new(value, 0, 0, 0, varies: false);

    /// <summary>The variable of both directions, so that <see cref="Second"/> is the second derivative by it.</summary>
    public static Jet<T> Variable(T value) => new(value, 1, 1, 0);

    /// <summary>The variable of either direction, of both, or of neither.</summary>
    public static Jet<T> Variable(T value, bool isFirst, bool isOther) =>
        new(value, isFirst ? 1 : 0, isOther ? 1 : 0, 0, isFirst || isOther);

    public static Jet<T> IfLess(Jet<T> left, Jet<T> right, Jet<T> less, Jet<T> otherwise) =>
        new(
            T.IfLess(left.Value, right.Value, less.Value, otherwise.Value),
            T.IfLess(left.Value, right.Value, less.First, otherwise.First),
            T.IfLess(left.Value, right.Value, less.Other, otherwise.Other),
            T.IfLess(left.Value, right.Value, less.Second, otherwise.Second),
            less.Varies || otherwise.Varies
        );

    public static Jet<T> Sqrt(Jet<T> x) =>
        x.Through(T.Sqrt(x.Value), static (at, root) => (0.5 / root, -0.25 / (root * at)));

    public static Jet<T> Exp(Jet<T> x) => x.Through(T.Exp(x.Value), static (_, power) => (power, power));

    public static Jet<T> ExpM1(Jet<T> x) => x.Through(T.ExpM1(x.Value), static (at, _) => (T.Exp(at), T.Exp(at)));

    public static Jet<T> Log(Jet<T> x) => x.Through(T.Log(x.Value), static (at, _) => (1 / at, -1 / (at * at)));

    public static Jet<T> Log1P(Jet<T> x) =>
        x.Through(T.Log1P(x.Value), static (at, _) => (1 / (1 + at), -1 / ((1 + at) * (1 + at))));

    public static Jet<T> Sin(Jet<T> x) => x.Through(T.Sin(x.Value), static (at, sine) => (T.Cos(at), -sine));

    public static Jet<T> Cos(Jet<T> x) => x.Through(T.Cos(x.Value), static (at, cosine) => (-T.Sin(at), -cosine));

    public static Jet<T> Arctan(Jet<T> x) =>
        x.Through(T.Arctan(x.Value), static (at, _) =>
            1 / (1 + (at * at)) is var slope ? (slope, -2 * at * slope * slope) : default
        );

    public static Jet<T> LogGamma(Jet<T> x) =>
        x.Through(T.LogGamma(x.Value), static (at, _) => (T.Polygamma(0, at), T.Polygamma(1, at)));

    public static Jet<T> Polygamma(int order, Jet<T> x) =>
        x.Through(T.Polygamma(order, x.Value), (at, _) => (T.Polygamma(order + 1, at), T.Polygamma(order + 2, at)));

    public static Jet<T> Erf(Jet<T> x) =>
        x.Through(T.Erf(x.Value), static (at, _) =>
            2 * T.Exp(-(at * at)) / T.Sqrt(T.Pi) is var slope ? (slope, -2 * at * slope) : default
        );

    public static Jet<T> LogHalfErfc(Jet<T> x) =>
        x.Through(T.LogHalfErfc(x.Value), static (at, log) =>
            -T.Exp(-(at * at) - log) / T.Sqrt(T.Pi) is var slope ? (slope, -slope * (at + at + slope)) : default
        );

    static bool IReal<Jet<T>>.AnyLess(Jet<T> left, Jet<T> right) => T.AnyLess(left.Value, right.Value);

    static bool IReal<Jet<T>>.AllLess(Jet<T> left, Jet<T> right) => T.AllLess(left.Value, right.Value);

    static Jet<T> IReal<Jet<T>>.Plain(Jet<T> x) => Constant(T.Plain(x.Value));

    static Jet<T> IReal<Jet<T>>.Magnitude(Jet<T> x) =>
        Constant(T.Magnitude(x.Value) + T.Magnitude(x.First) + T.Magnitude(x.Other) + T.Magnitude(x.Second));

    static Jet<T> IReal<Jet<T>>.Bernoulli(int k) => Constant(T.Bernoulli(k));

    static double IReal<Jet<T>>.Lane(Jet<T> x, int lane) => T.Lane(x.Value, lane);

    static Jet<T> IReal<Jet<T>>.FromLanes(ReadOnlySpan<double> values) => Constant(T.FromLanes(values));

    static Jet<T> IReal<Jet<T>>.Floor(Jet<T> x) => Constant(T.Floor(x.Value));

    /// <summary>The chain rule, for a function with this result and these two derivatives.</summary>
    private Jet<T> Through(T result, Func<T, T, (T Slope, T Curvature)> derivatives) =>
        varies && derivatives(value, result) is var (slope, curvature)
            ? new(result, slope * first, slope * other, (slope * second) + (curvature * first * other))
            : Constant(result);
}
