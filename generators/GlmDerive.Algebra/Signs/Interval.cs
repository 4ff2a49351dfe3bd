namespace GlmDerive.Algebra;

/// <summary>
/// Bounds on an expression's values. It does not tell an open end from a closed one, so its signs allow 0.
/// </summary>
public readonly record struct Interval(double Lower, double Upper)
{
    public static Interval Everything => new(double.NegativeInfinity, double.PositiveInfinity);

    public static Interval Positive => new(0, double.PositiveInfinity);

    /// <summary>1 if nothing in it is negative, −1 if nothing is positive, and otherwise 0.</summary>
    public int Sign =>
        Lower >= 0 ? 1
        : Upper <= 0 ? -1
        : 0;

    public Interval Magnitude => new(Math.Max(0, Math.Max(Lower, -Upper)), Math.Max(-Lower, Upper));

    public static Interval operator +(Interval left, Interval right) =>
        Between(left.Lower + right.Lower, left.Upper + right.Upper);

    public static Interval operator *(Interval left, Interval right)
    {
        double[] corners =
        [
            Times(left.Lower, right.Lower),
            Times(left.Lower, right.Upper),
            Times(left.Upper, right.Lower),
            Times(left.Upper, right.Upper),
        ];
        return new(corners.Min(), corners.Max());

        static double Times(double a, double b) => a == 0 || b == 0 ? 0 : a * b;
    }

    public Interval AtLeast(double floor) => new(Math.Max(Lower, floor), Math.Max(Upper, floor));

    public Interval Rising(Func<double, double> function) => Between(function(Lower), function(Upper));

    public Interval Pow(Rational exponent)
    {
        double power = exponent.ToDouble();
        Interval root =
            exponent.IsEven ? Magnitude
            : exponent.IsInteger ? this
            : AtLeast(0);
        (double a, double b) = (Raise(root.Lower), Raise(root.Upper));
        return power < 0 && root.Sign == 0 ? Everything : Between(Math.Min(a, b), Math.Max(a, b));

        // An end at 0 is approached from the interval's side.
        double Raise(double end) => Math.Pow(Math.Abs(end), power) * (end < 0 || root.Sign < 0 ? -1 : 1);
    }

    private static Interval Between(double lower, double upper) =>
        new(
            double.IsNaN(lower) ? double.NegativeInfinity : lower,
            double.IsNaN(upper) ? double.PositiveInfinity : upper
        );
}
