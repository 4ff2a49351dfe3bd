using System.Globalization;
using System.Numerics;

namespace GlmDerive.Algebra;

/// <summary>An exact fraction in lowest terms, with a positive denominator.</summary>
public readonly record struct Rational
{
    public const int MostDigits = 1000;

    private static readonly BigInteger Limit = BigInteger.Pow(10, MostDigits);

    public Rational(BigInteger numerator, BigInteger denominator)
    {
        if (!denominator.IsOne)
        {
            BigInteger common = denominator.IsZero
                ? throw new DivideByZeroException()
                : BigInteger.GreatestCommonDivisor(numerator, denominator) * denominator.Sign;
            (numerator, denominator) = (numerator / common, denominator / common);
        }

        (Numerator, Denominator) = (numerator, denominator);
        if (BigInteger.Abs(numerator) > int.MaxValue || denominator > int.MaxValue)
        {
            double digits = BigInteger.Log10(BigInteger.Abs(numerator) + denominator);
            Work.Spend((int)(digits * (1 + (digits / 100)) / 4));
            if (BigInteger.Abs(numerator) > Limit || denominator > Limit)
            {
                throw TooManyDigits();
            }
        }
    }

    public BigInteger Numerator { get; }

    public BigInteger Denominator { get; }

    public int Sign => Numerator.Sign;

    public bool IsInteger => Denominator.IsOne;

    public bool IsEven => IsInteger && Numerator.IsEven;

    public Rational Magnitude => Sign < 0 ? -this : this;

    public Rational Floor => IsInteger ? this : (Numerator / Denominator) - (Sign < 0 ? 1 : 0);

    public static implicit operator Rational(int value) => new(value, 1);

    public static implicit operator Rational(BigInteger value) => new(value, 1);

    public static Rational operator -(Rational value) => new(-value.Numerator, value.Denominator);

    public static Rational operator +(Rational left, Rational right) =>
        new(
            (left.Numerator * right.Denominator) + (right.Numerator * left.Denominator),
            left.Denominator * right.Denominator
        );

    public static Rational operator -(Rational left, Rational right) => left + -right;

    public static Rational operator *(Rational left, Rational right) =>
        new(left.Numerator * right.Numerator, left.Denominator * right.Denominator);

    public static Rational operator /(Rational left, Rational right) =>
        new(left.Numerator * right.Denominator, left.Denominator * right.Numerator);

    /// <summary>The greatest positive fraction of which both are whole multiples.</summary>
    public static Rational CommonDivisor(Rational left, Rational right) =>
        new(
            BigInteger.GreatestCommonDivisor(left.Numerator * right.Denominator, right.Numerator * left.Denominator),
            left.Denominator * right.Denominator
        );

    public Rational Pow(BigInteger exponent)
    {
        if (IsInteger && BigInteger.Abs(Numerator).IsOne)
        {
            return exponent.IsEven ? 1 : this;
        }

        if (
            BigInteger.Log10(BigInteger.Max(BigInteger.Max(BigInteger.Abs(Numerator), Denominator), 2))
                * (double)BigInteger.Abs(exponent)
            > MostDigits
        )
        {
            throw TooManyDigits();
        }

        int times = (int)BigInteger.Abs(exponent);
        (BigInteger top, BigInteger bottom) = (BigInteger.Pow(Numerator, times), BigInteger.Pow(Denominator, times));
        return exponent.Sign < 0 ? new(bottom, top) : new(top, bottom);
    }

    public double ToDouble()
    {
        double quotient = (double)Numerator / (double)Denominator;
        return Sign == 0 || (quotient.IsFinite() && quotient != 0)
            ? quotient
            : Sign * Math.Exp(BigInteger.Log(BigInteger.Abs(Numerator)) - BigInteger.Log(Denominator));
    }

    public override string ToString() =>
        Numerator.ToString(CultureInfo.InvariantCulture)
        + (IsInteger ? "" : "/" + Denominator.ToString(CultureInfo.InvariantCulture));

    private static TooLargeException TooManyDigits() => new($"it holds a number of more than {MostDigits} digits");
}
