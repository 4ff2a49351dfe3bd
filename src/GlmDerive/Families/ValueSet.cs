using static System.FormattableString;

namespace GlmDerive.Families;

/// <summary>
/// An interval, or the multiples of <paramref name="Step"/> in one. A step of 0 means every real number.
/// </summary>
internal readonly record struct ValueSet(
    double Lower,
    bool IncludesLower,
    double Upper,
    bool IncludesUpper,
    double Step = 0
)
{
    public static ValueSet Of(Runtime.Bounds<Numerics.Bounded> set) =>
        new(set.Lower.Value[0], set.IncludesLower, set.Upper.Value[0], set.IncludesUpper, set.Step.Value[0]);

    /// <summary>Some value in it.</summary>
    public double Inside =>
        Numerics.Root.Inside<Numerics.Bounded>(Lower, Upper).Value[0] is var inside && Step == 0
            ? inside
            : Step * Math.Round(inside / Step);

    public bool Bounds(double value) =>
        (IncludesLower ? value >= Lower : value > Lower) && (IncludesUpper ? value <= Upper : value < Upper);

    /// <summary>Within the bounds and, up to rounding, on a step.</summary>
    public bool Contains(double value) =>
        Bounds(value)
        && (
            Step == 0 || Math.Abs((value / Step) - Math.Round(value / Step)) <= 1e-7 + (1e-15 * Math.Abs(value / Step))
        );

    /// <summary>With the first and the last of its steps for ends.</summary>
    public (double Lower, double Upper, double Step) Closed() =>
        Step == 0
            ? (Lower, Upper, 0)
            : (
                Step * Math.Ceiling((Lower / Step) + (IncludesLower ? -1e-7 : 1e-7)),
                Step * Math.Floor((Upper / Step) + (IncludesUpper ? 1e-7 : -1e-7)),
                Step
            );

    public override string ToString() =>
        (
            Step == 0 ? ""
            : Step == 1 ? "integers "
            : Invariant($"multiples of {Step} in ")
        ) + $"{(IncludesLower ? '[' : '(')}{Text(Lower)}, {Text(Upper)}{(IncludesUpper ? ']' : ')')}";

    private static string Text(double end) =>
        double.IsInfinity(end) ? (end < 0 ? "-inf" : "inf") : Invariant($"{end + 0.0}");
}
