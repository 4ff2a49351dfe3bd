namespace GlmDerive.Testing;

/// <summary>Compares numbers by relative error.</summary>
internal static class Close
{
    public static void To(
        double expected,
        double? actual,
        double relative,
        double absolute = 0,
        string what = "value"
    ) =>
        Assert.True(
            actual == expected
                || (
                    double.IsFinite(expected)
                    && Math.Abs(expected - (actual ?? double.NaN)) <= (relative * Math.Abs(expected)) + absolute
                ),
            FormattableString.Invariant($"{what} is {actual:R}, expected {expected:R}")
        );
}
