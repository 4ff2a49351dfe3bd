using System.Numerics;
using System.Runtime.CompilerServices;
using GlmDerive.Runtime;
using static GlmDerive.Numerics.VectorMath;
using Lanes = System.Numerics.Vector<double>;

namespace GlmDerive.Numerics;

/// <summary>
/// A vector of doubles, each with a first-order bound on the rounding error that it has gathered, in units of
/// <see cref="Unit"/>. The bound is NaN or infinite where first order does not hold: after an overflow, or a division
/// by what may be 0.
/// </summary>
/// <remarks>Wide.targets compiles this file a second time, for AVX-512.</remarks>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct Bounded(Lanes value, Lanes error) : IReal<Bounded>
{
    /// <summary>The relative error of one rounding.</summary>
    public const double Unit = 1.0 / (1L << 53);

    /// <summary>The least number that has all its digits, and also the error of one that has underflowed.</summary>
    private const double Least = 4.5e-308;

    /// <summary>An exponential below this underflows whatever double multiplies it.</summary>
    private const double BeyondRecall = -1500;

    public readonly Lanes Value = value;
    public readonly Lanes Error = error;

    public static Bounded Pi => new(Vector.Create(Math.PI), Vector.Create(Math.PI));

    static int IReal<Bounded>.Bits => 53;

    static int IReal<Bounded>.LaneCount => Lanes.Count;

    static Bounded IReal<Bounded>.Epsilon => 2 * Unit;

    private Lanes Size
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Vector.Abs(Value);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator Bounded(double value) => new(Vector.Create(value), Lanes.Zero);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bounded operator +(Bounded left, Bounded right) =>
        Rounded(left.Value + right.Value, left.Error + right.Error);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bounded operator -(Bounded left, Bounded right) =>
        Rounded(left.Value - right.Value, left.Error + right.Error);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bounded operator *(Bounded left, Bounded right) =>
        Rounded(
            left.Value * right.Value,
            Vector.MultiplyAddEstimate(
                left.Size,
                right.Error,
                Vector.MultiplyAddEstimate(right.Error, Vector.Create(Unit), right.Size) * left.Error
            )
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bounded operator /(Bounded left, Bounded right)
    {
        Lanes quotient = left.Value / right.Value;
        return Rounded(
            quotient,
            AwayFromZero(right, Vector.MultiplyAddEstimate(Vector.Abs(quotient), right.Error, left.Error) / right.Size)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bounded operator -(Bounded value) => new(-value.Value, value.Error);

    /// <summary>Each value in every lane, with no error.</summary>
    public static ReadOnlySpan<Bounded> Exact(ReadOnlySpan<double> values, Span<Bounded> room)
    {
        for (int index = 0; index < values.Length; index++)
        {
            room[index] = values[index];
        }

        return room;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bounded IfLess(Bounded left, Bounded right, Bounded less, Bounded otherwise)
    {
        Lanes condition = Vector.LessThan<double>(left.Value, right.Value);
        return new(Choose(condition, less.Value, otherwise.Value), Choose(condition, less.Error, otherwise.Error));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bounded Abs(Bounded x) => new(x.Size, x.Error);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bounded Sqrt(Bounded x)
    {
        Lanes root = Vector.SquareRoot(x.Value);
        return Rounded(root, x.Error / (root + root + Vector.Create(Least)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bounded Exp(Bounded x)
    {
        Lanes power = VectorMath.Exp(x.Value);
        return new(
            power,
            Vector.MultiplyAddEstimate(
                power,
                x.Error + Vector.Create(2.0),
                Vector.Create(Least) & Vector.GreaterThan<double>(x.Value, Vector.Create(BeyondRecall))
            )
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bounded ExpM1(Bounded x)
    {
        Lanes power = VectorMath.ExpM1(x.Value);
        return Rounded(power, (power + Lanes.One) * x.Error, 8);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bounded Log(Bounded x) => Rounded(VectorMath.Log(x.Value), AwayFromZero(x, x.Error / x.Size), 2);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bounded Log1P(Bounded x)
    {
        var sum = new Bounded(Lanes.One + x.Value, x.Error);
        return Rounded(VectorMath.Log1P(x.Value), AwayFromZero(sum, x.Error / sum.Size), 3);
    }

    public static Bounded Log1MExp(Bounded x)
    {
        Bounded power = Exp(x);
        Lanes near = Vector.GreaterThan<double>(x.Value, Vector.Create(-0.35));
        Lanes rest = Choose(near, -SmallExpM1(x.Value), Lanes.One - power.Value),
            dropped = Choose(near, Lanes.Zero, (Lanes.One - rest - power.Value) / rest);
        Lanes inherited = Choose(near, x.Error + (2 * rest), power.Error);
        return Rounded(
            VectorMath.Log(rest) + dropped,
            AwayFromZero(new(rest, inherited), inherited / Vector.Abs(rest)),
            3
        );
    }

    public static Bounded Sin(Bounded x) => Rounded(Each(x.Value, Math.Sin), x.Error, 2);

    public static Bounded Cos(Bounded x) => Rounded(Each(x.Value, Math.Cos), x.Error, 2);

    public static Bounded Arctan(Bounded x) =>
        Rounded(Each(x.Value, Math.Atan), x.Error / (Lanes.One + (x.Value * x.Value)), 2);

    public static Bounded LogGamma(Bounded x)
    {
        if (!Vector.GreaterThanAll(x.Value, Lanes.Zero))
        {
            return GammaSeries.LogGamma(x);
        }

        // |ψ(x)| is below 1/x + 1 + |ln Γ(x)|/x.
        (Lanes log, Lanes size) = VectorMath.LogGamma(x.Value);
        return new(
            log,
            (3 * size) + AwayFromZero(x, x.Error * (Lanes.One + ((Lanes.One + Vector.Abs(log)) / x.Value)))
        );
    }

    public static Bounded Polygamma(int order, Bounded x)
    {
        if (order > HighestPolygamma || !Vector.GreaterThanAll(x.Value, Lanes.Zero))
        {
            return GammaSeries.Polygamma(order, x);
        }

        // The next derivative is below (order + 1)/x times the size of the terms.
        (Lanes result, Lanes size) = VectorMath.Polygamma(order, x.Value);
        return new(
            result,
            size * (Vector.Create<double>(6 + order) + AwayFromZero(x, (order + 1) * x.Error / x.Value))
        );
    }

    public static Bounded Erf(Bounded x)
    {
        Bounded tail = 1 - (2 * Exp(LogHalfErfc(Abs(x)))),
            far = IfLess(x, 0, -tail, tail);
        return Vector.LessThanAny(x.Size, Vector.Create(0.01))
            ? IfLess(Abs(x), 0.01, ErrorSeries.NearZero(IfLess(Abs(x), 0.01, x, 0)), far)
            : far;
    }

    public static Bounded LogHalfErfc(Bounded x)
    {
        Lanes half = 0.5 * ScaledErfc(x.Size),
            square = x.Value * x.Value,
            tail = half * VectorMath.Exp(-square);
        Lanes negative = Vector.LessThan<double>(x.Value, Lanes.Zero);

        // The relative error of the smaller tail, whose logarithm has a slope below 2|x| + 2.
        Lanes error = Vector.Create(6.0) + (2 * square) + (2 * (x.Size + Lanes.One) * x.Error);
        return Rounded(
            Choose(negative, VectorMath.Log1P(-tail), VectorMath.Log(half) - square),
            Choose(negative, 2 * tail * error, error),
            3
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static bool IReal<Bounded>.AnyLess(Bounded left, Bounded right) => Vector.LessThanAny(left.Value, right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static bool IReal<Bounded>.AllLess(Bounded left, Bounded right) => Vector.LessThanAll(left.Value, right.Value);

    static double IReal<Bounded>.Lane(Bounded x, int lane) => x.Value[lane];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Bounded IReal<Bounded>.IfSureOfSign(Bounded x, Bounded result) =>
        new(result.Value, result.Error | Vector.LessThan<double>(x.Size, x.Error * (2 * Unit)));

    static Bounded IReal<Bounded>.WithError(Bounded x, Bounded by) => new(x.Value, x.Error + (by.Size / Unit));

    static Bounded IReal<Bounded>.FromLanes(ReadOnlySpan<double> values) => new(Vector.Create(values), Lanes.Zero);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Bounded IReal<Bounded>.Floor(Bounded x) => new(Vector.Floor(x.Value), Lanes.Zero);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Bounded IReal<Bounded>.Plain(Bounded x) => new(x.Value, Lanes.Zero);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Bounded Rounded(Lanes value, Lanes inherited) => new(value, inherited + Vector.Abs(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Bounded Rounded(Lanes value, Lanes inherited, double roundings) =>
        new(value, Vector.MultiplyAddEstimate(Vector.Abs(value), Vector.Create(roundings), inherited));

    /// <summary>An error that holds only if x is well clear of 0; NaN, which is all ones, where it is not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes AwayFromZero(Bounded x, Lanes error) =>
        error
        | Vector.LessThan<double>(
            x.Size,
            Vector.MultiplyAddEstimate(x.Error, Vector.Create(4 * Unit), Vector.Create(Least))
        );
}
