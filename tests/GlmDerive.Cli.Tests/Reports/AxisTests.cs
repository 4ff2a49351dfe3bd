using CsCheck;
using GlmDerive.Cli.Tests.Documents;
using GlmDerive.Reports.Documents;
using GlmDerive.Reports.Plots;
using GlmDerive.Testing;

namespace GlmDerive.Cli.Tests.Reports;

public class AxisTests
{
    [Fact]
    public void A_linear_axis_covers_its_values_and_its_labels_say_where_they_stand() =>
        Gen.Select(Gen.Double[-1, 1], Gen.Int[-40, 40], Gen.Double[-13, 1], Gen.Bool)
            .Always(
                sample =>
                {
                    (double mantissa, int power, double spread, bool isNarrow) = sample;
                    double low = mantissa * Math.Pow(10, power),
                        high = low + Math.Pow(10, power + spread);
                    Check(
                        Axis.Linear("x", [low, high, double.NaN, double.PositiveInfinity], isNarrow: isNarrow),
                        low,
                        high
                    );
                },
                samples: 3000
            );

    [Fact]
    public void So_does_a_logarithmic_one() =>
        Gen.Select(Gen.Double[-30, 30], Gen.Double[-5, 1.7], Gen.Bool)
            .Always(
                sample =>
                {
                    double low = Math.Pow(10, sample.Item1),
                        high = low * Math.Pow(10, Math.Pow(10, sample.Item2));
                    Check(Axis.Logarithmic("x", [low, high, 0], sample.Item3), low, high);
                },
                samples: 3000
            );

    [Fact]
    public void Long_levels_keep_both_their_ends() =>
        Assert.Equal(
            "factor(occu…n)carpenter",
            Axis.Levels(["factor(occupation of the person)carpenter"]).Ticks[0].Label
        );

    [Theory]
    [InlineData(-1234567.891, "−1,234,568")]
    [InlineData(0.000123456, "0.0001235")]
    [InlineData(-1.5e-7, "−1.500×10⁻⁷")]
    [InlineData(2e10, "2.000×10¹⁰")]
    [InlineData(double.NegativeInfinity, "−∞")]
    [InlineData(double.NaN, "–")]
    public void Numbers_are_set_as_in_print(double value, string expected) =>
        Assert.Equal(expected, Numerals.Significant(value));

    private static void Check(Axis axis, double low, double high)
    {
        Assert.InRange(axis.Share(low), 0, 1);
        Assert.InRange(axis.Share(high), 0, 1);
        Assert.InRange(axis.Ticks.Length, 2, 8);
        Assert.All(axis.Ticks, tick => Assert.InRange(axis.Share(tick.Value), -1e-3, 1.001));
        Assert.All(axis.Ticks, tick => Assert.Equal(axis.Share(tick.Value), axis.Share(Page.Number(tick.Label)), 1e-3));
    }
}
