using System.Numerics;
using System.Runtime.CompilerServices;
using GlmDerive.Runtime;
using static GlmDerive.Numerics.VectorMath;
using Lanes = System.Numerics.Vector<double>;

namespace GlmDerive.Numerics;

/// <summary>
/// A vector of double-doubles, each the unrounded sum of two doubles: about 31 digits, in the range of a double.
/// </summary>
internal readonly struct DoubleDouble(Lanes high, Lanes low) : IReal<DoubleDouble>
{
    /// <summary>In bits.</summary>
    public const int Precision = 104;

    /// <summary>Its rounding errors as a share of those of a double, with a wide margin.</summary>
    public const double ErrorShare = 1e-14;

    private const int Halvings = 4;

    private static readonly DoubleDouble[] InverseFactorials = InverseFactorialsTo(14);

    public readonly Lanes High = high;
    private readonly Lanes low = low;

    public static DoubleDouble Pi => new(new Lanes(Math.PI), new Lanes(1.2246467991473532e-16));

    static int IReal<DoubleDouble>.Bits => Precision;

    static int IReal<DoubleDouble>.LaneCount => Lanes.Count;

    static DoubleDouble IReal<DoubleDouble>.Epsilon => 4 * Bounded.Unit * Bounded.Unit;

    private static DoubleDouble Ln2 => new(new Lanes(0.6931471805599453), new Lanes(2.3190468138462996e-17));

    public static implicit operator DoubleDouble(double value) => Of(new Lanes(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleDouble operator +(DoubleDouble left, DoubleDouble right)
    {
        DoubleDouble highs = ExactSum(left.High, right.High),
            lows = ExactSum(left.low, right.low),
            sum = Normalised(highs.High, highs.low + lows.High);
        return Normalised(sum.High, sum.low + lows.low);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleDouble operator -(DoubleDouble left, DoubleDouble right) => left + -right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleDouble operator *(DoubleDouble left, DoubleDouble right)
    {
        Lanes product = left.High * right.High;
        return Normalised(
            product,
            Vector.FusedMultiplyAdd(left.High, right.High, -product)
                + ((left.High * right.low) + (left.low * right.High))
        );
    }

    public static DoubleDouble operator /(DoubleDouble left, DoubleDouble right)
    {
        Lanes quotient = left.High / right.High;
        return Normalised(quotient, (left - (right * Of(quotient))).High / right.High);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleDouble operator -(DoubleDouble value) => new(-value.High, -value.low);

    public static DoubleDouble Of(Lanes value) => new(value, Lanes.Zero);

    public static DoubleDouble IfLess(
        DoubleDouble left,
        DoubleDouble right,
        DoubleDouble less,
        DoubleDouble otherwise
    ) => Either(Less(left, right), less, otherwise);

    public static DoubleDouble Sqrt(DoubleDouble x)
    {
        Lanes root = Vector.SquareRoot(x.High);
        return Normalised(root, (x - (Of(root) * Of(root))).High / (root + root));
    }

    public static DoubleDouble Exp(DoubleDouble x)
    {
        Lanes twos = Vector.Round(x.High / Math.Log(2)),
            scale = Vector.AsVectorDouble((Vector.ConvertToInt64(twos) + new Vector<long>(1023)) << 52);
        DoubleDouble power = 1 + SmallExpM1(x - (Of(twos) * Ln2));
        return Either(
            Vector.LessThan<double>(Vector.Abs(x.High), new Lanes(708)),
            new(power.High * scale, power.low * scale),
            Of(Vector.Exp(x.High))
        );
    }

    public static DoubleDouble ExpM1(DoubleDouble x) =>
        Either(Vector.LessThan<double>(Vector.Abs(x.High), new Lanes(0.35)), SmallExpM1(x), Exp(x) - 1);

    public static DoubleDouble Log(DoubleDouble x)
    {
        Lanes nearOne = Vector.LessThan<double>(Vector.Abs(x.High - Lanes.One), new Lanes(0.25));
        Lanes guess = Vector.Log(x.High);
        DoubleDouble far = Corrected(guess, (x * Exp(Of(-guess))) - 1);
        return Vector.NoneWhereAllBitsSet(nearOne) ? far : Either(nearOne, SmallLog1P(x - 1), far);
    }

    public static DoubleDouble Log1P(DoubleDouble x) =>
        Either(Vector.LessThan<double>(Vector.Abs(x.High), new Lanes(0.25)), SmallLog1P(x), Log(1 + x));

    public static DoubleDouble Sin(DoubleDouble x) => CircularSeries.Sin(WithinOneTurn(x));

    public static DoubleDouble Cos(DoubleDouble x) => CircularSeries.Cos(WithinOneTurn(x));

    public static DoubleDouble Arctan(DoubleDouble x) => CircularSeries.Arctan(x);

    static bool IReal<DoubleDouble>.AnyLess(DoubleDouble left, DoubleDouble right) =>
        Vector.AnyWhereAllBitsSet(Less(left, right));

    static bool IReal<DoubleDouble>.AllLess(DoubleDouble left, DoubleDouble right) =>
        Vector.AllWhereAllBitsSet(Less(left, right));

    static double IReal<DoubleDouble>.Lane(DoubleDouble x, int lane) => x.High[lane];

    static DoubleDouble IReal<DoubleDouble>.FromLanes(ReadOnlySpan<double> values) => Of(new Lanes(values));

    static DoubleDouble IReal<DoubleDouble>.Floor(DoubleDouble x) => Of(Vector.Floor(x.High));

    private static Lanes Less(DoubleDouble left, DoubleDouble right) =>
        Vector.LessThan<double>(left.High, right.High)
        | (Vector.Equals<double>(left.High, right.High) & Vector.LessThan<double>(left.low, right.low));

    private static DoubleDouble Either(Lanes condition, DoubleDouble whereTrue, DoubleDouble whereFalse) =>
        new(Choose(condition, whereTrue.High, whereFalse.High), Choose(condition, whereTrue.low, whereFalse.low));

    /// <summary>Knuth's two-sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static DoubleDouble ExactSum(Lanes a, Lanes b)
    {
        Lanes sum = a + b,
            fromB = sum - a;
        return new(sum, a - (sum - fromB) + (b - fromB));
    }

    /// <summary>A value and its small correction. An infinite value has none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static DoubleDouble Normalised(Lanes value, Lanes correction)
    {
        Lanes sum = value + correction;
        Lanes finite = IsFinite(sum);
        return new(Choose(finite, sum, value), Choose(finite, correction - (sum - value), Lanes.Zero));
    }

    /// <summary>Taylor's series on a fraction of x, then e^(2x) − 1 = (eˣ − 1)(eˣ + 1).</summary>
    private static DoubleDouble SmallExpM1(DoubleDouble x)
    {
        x = new(x.High / (1 << Halvings), x.low / (1 << Halvings));
        DoubleDouble sum = InverseFactorials[^1];
        for (int n = InverseFactorials.Length - 2; n >= 1; n--)
        {
            sum = (sum * x) + InverseFactorials[n];
        }

        sum *= x;
        for (int doubling = 0; doubling < Halvings; doubling++)
        {
            sum *= sum + 2;
        }

        return sum;
    }

    private static DoubleDouble SmallLog1P(DoubleDouble x)
    {
        Lanes guess = VectorMath.Log1P(x.High);
        DoubleDouble back = SmallExpM1(Of(guess));
        return Corrected(guess, (x - back) / (1 + back));
    }

    /// <summary>guess + ln(1 + excess), for an excess near the precision of a double.</summary>
    private static DoubleDouble Corrected(Lanes guess, DoubleDouble excess) =>
        Either(IsFinite(guess), Of(guess) + excess - Of(0.5 * excess.High * excess.High), Of(guess));

    private static DoubleDouble WithinOneTurn(DoubleDouble x) => x - (Of(2 * Vector.Round(x.High / Math.Tau)) * Pi);

    private static DoubleDouble[] InverseFactorialsTo(int last)
    {
        var inverses = new DoubleDouble[last + 1];
        double factorial = 1;
        for (int n = 1; n <= last; n++)
        {
            inverses[n] = (DoubleDouble)1 / (factorial *= n);
        }

        return inverses;
    }
}
