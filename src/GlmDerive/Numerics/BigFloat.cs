using System.Collections.Concurrent;
using System.Numerics;
using GlmDerive.Runtime;

namespace GlmDerive.Numerics;

/// <summary>
/// A number of any precision and any size: the last resort, some thousand times slower than a double.
/// </summary>
internal readonly struct BigFloat : IReal<BigFloat>
{
    /// <summary>Past this, eˣ is taken as 0 or ∞.</summary>
    private const double LargestExponent = 1e15;

    private static readonly ConcurrentDictionary<int, (BigFloat Pi, BigFloat Ln2)> ConstantsByPrecision = [];

    [ThreadStatic]
    private static int precision;

    private readonly BigInteger mantissa;
    private readonly long exponent;

    /// <summary>NaN or ±∞; 0 for a finite number.</summary>
    private readonly double special;

    private BigFloat(BigInteger mantissa, long exponent)
    {
        int excess = (int)Math.Max(mantissa.GetBitLength() - precision, 0);
        (this.mantissa, this.exponent) = (mantissa >> excess, mantissa.IsZero ? 0 : exponent + excess);
    }

    private BigFloat(double special) => this.special = special;

    /// <summary>The bits that this thread's arithmetic keeps.</summary>
    public static int Precision
    {
        get => precision;
        set => precision = value;
    }

    public static BigFloat Pi => Constants.Pi;

    static int IReal<BigFloat>.Bits => precision;

    static int IReal<BigFloat>.LaneCount => 1;

    public bool IsFinite => special == 0;

    public bool IsZero => IsFinite && mantissa.IsZero;

    private static (BigFloat Pi, BigFloat Ln2) Constants =>
        ConstantsByPrecision.GetOrAdd(precision, _ =>
            (4 * CircularSeries.Arctan<BigFloat>(1), 2 * Artanh((BigFloat)1 / 3))
        );

    /// <summary>The power of two just above its magnitude.</summary>
    private long Order => exponent + BigInteger.Abs(mantissa).GetBitLength();

    /// <summary>A double that behaves like it wherever an operand is not finite.</summary>
    private double StandIn => IsFinite ? mantissa.Sign : special;

    public static implicit operator BigFloat(double value)
    {
        int scale = value == 0 || !double.IsFinite(value) ? 0 : Math.ILogB(value) - 52;
        return double.IsFinite(value) ? new BigFloat((long)Math.ScaleB(value, -scale), scale) : new BigFloat(value);
    }

    public static BigFloat operator +(BigFloat left, BigFloat right)
    {
        if (!left.IsFinite || !right.IsFinite)
        {
            return left.StandIn + right.StandIn;
        }

        if (left.IsZero || right.IsZero || Math.Abs(left.Order - right.Order) > precision + 2)
        {
            return right.IsZero || (!left.IsZero && left.Order > right.Order) ? left : right;
        }

        long lowest = Math.Min(left.exponent, right.exponent);
        return new(
            (left.mantissa << (int)(left.exponent - lowest)) + (right.mantissa << (int)(right.exponent - lowest)),
            lowest
        );
    }

    public static BigFloat operator -(BigFloat left, BigFloat right) => left + -right;

    public static BigFloat operator *(BigFloat left, BigFloat right) =>
        left.IsFinite && right.IsFinite
            ? new BigFloat(left.mantissa * right.mantissa, left.exponent + right.exponent)
            : left.StandIn * right.StandIn;

    /// <summary>Over 0 it is NaN, since the side from which 0 is approached is not known.</summary>
    public static BigFloat operator /(BigFloat left, BigFloat right)
    {
        int shift = (int)(precision + right.mantissa.GetBitLength() - left.mantissa.GetBitLength()) + 2;
        return left.IsFinite && right.IsFinite && !right.IsZero
            ? new BigFloat((left.mantissa << shift) / right.mantissa, left.exponent - right.exponent - shift)
            : left.StandIn / (right.IsZero ? double.NaN : right.StandIn);
    }

    public static BigFloat operator -(BigFloat value) =>
        value.IsFinite ? new BigFloat(-value.mantissa, value.exponent) : -value.special;

    public static BigFloat IfLess(BigFloat left, BigFloat right, BigFloat less, BigFloat otherwise) =>
        Less(left, right) ? less : otherwise;

    public static bool Less(BigFloat left, BigFloat right) => (left - right).StandIn < 0;

    public static BigFloat Abs(BigFloat x) => x.StandIn < 0 ? -x : x;

    public static BigFloat Sqrt(BigFloat x)
    {
        if (!x.IsFinite || x.StandIn <= 0)
        {
            return Math.Sqrt(x.StandIn);
        }

        long half = x.Order / 2;
        BigFloat root = ((BigFloat)Math.Sqrt(x.Scaled(-2 * half).ToDouble())).Scaled(half);
        for (int right = 48; right < precision; right *= 2)
        {
            root = (root + (x / root)).Scaled(-1);
        }

        return root;
    }

    public static BigFloat Exp(BigFloat x)
    {
        double rough = x.ToDouble(),
            twos = Math.Round(rough / Math.Log(2));
        return Math.Abs(rough) < LargestExponent
            ? (1 + SmallExpM1(x - (twos * Constants.Ln2))).Scaled((long)twos)
            : Math.Exp(rough);
    }

    public static BigFloat ExpM1(BigFloat x) => Math.Abs(x.ToDouble()) < 0.5 ? SmallExpM1(x) : Exp(x) - 1;

    public static BigFloat Log(BigFloat x)
    {
        if (!x.IsFinite || x.StandIn <= 0)
        {
            return Math.Log(x.StandIn);
        }

        long twos = (x * Math.Sqrt(0.5)).Order;
        return SmallLog1P(x.Scaled(-twos) - 1) + (twos * Constants.Ln2);
    }

    public static BigFloat Log1P(BigFloat x) => Math.Abs(x.ToDouble()) < 0.25 ? SmallLog1P(x) : Log(1 + x);

    public static BigFloat Sin(BigFloat x) => CircularSeries.Sin(WithinOneTurn(x));

    public static BigFloat Cos(BigFloat x) => CircularSeries.Cos(WithinOneTurn(x));

    public static BigFloat Arctan(BigFloat x) => CircularSeries.Arctan(x);

    public BigFloat Scaled(long twos) => IsFinite ? new BigFloat(mantissa, exponent + twos) : this;

    public double ToDouble()
    {
        int dropped = (int)Math.Max(mantissa.GetBitLength() - 62, 0);
        return IsFinite
            ? Math.ScaleB((long)(mantissa >> dropped), (int)Math.Clamp(exponent + dropped, -5000, 5000))
            : special;
    }

    static bool IReal<BigFloat>.AnyLess(BigFloat left, BigFloat right) => Less(left, right);

    static bool IReal<BigFloat>.AllLess(BigFloat left, BigFloat right) => Less(left, right);

    static double IReal<BigFloat>.Lane(BigFloat x, int lane) => x.ToDouble();

    static BigFloat IReal<BigFloat>.FromLanes(ReadOnlySpan<double> values) => values[0];

    static BigFloat IReal<BigFloat>.Floor(BigFloat x) => Math.Floor(x.ToDouble());

    static BigFloat IReal<BigFloat>.Bernoulli(int k) =>
        BernoulliNumbers.Exact(k) is var (top, bottom) ? new BigFloat(top, 0) / new BigFloat(bottom, 0) : default;

    private static bool IsNegligible(BigFloat term, BigFloat sum) => term.IsZero || term.Order < sum.Order - precision;

    private static BigFloat SmallExpM1(BigFloat x)
    {
        int halvings = (int)Math.Sqrt(precision / 2);
        BigFloat small = x.Scaled(-halvings),
            sum = small,
            term = small;
        for (int n = 2; !IsNegligible(term, sum); n++)
        {
            term = term * small / new BigFloat(n, 0);
            sum += term;
        }

        for (; halvings > 0; halvings--)
        {
            sum = (sum * sum) + sum.Scaled(1);
        }

        return sum;
    }

    /// <summary>A double gives the first digits, so that the series has little left to do.</summary>
    private static BigFloat SmallLog1P(BigFloat x)
    {
        BigFloat guess = Math.Log(1 + x.ToDouble()),
            back = SmallExpM1(guess);
        return guess + Artanh((x - back) / (2 + x + back)).Scaled(1);
    }

    private static BigFloat Artanh(BigFloat x)
    {
        BigFloat sum = x,
            power = x,
            square = x * x;
        for (int n = 3; !IsNegligible(power, sum); n += 2)
        {
            power *= square;
            sum += power / new BigFloat(n, 0);
        }

        return sum;
    }

    private static BigFloat WithinOneTurn(BigFloat x) =>
        Math.Abs(x.ToDouble()) < LargestExponent ? x - (2 * Math.Round(x.ToDouble() / Math.Tau) * Pi) : double.NaN;
}
