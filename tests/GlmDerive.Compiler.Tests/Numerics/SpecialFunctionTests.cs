using System.Globalization;
using GlmDerive.Numerics;
using GlmDerive.Runtime;
using Lanes = System.Numerics.Vector<double>;

namespace GlmDerive.Compiler.Tests;

/// <summary>Functions of two arguments, sums and integrals, in every kind of number. Expected: mpmath.</summary>
public class SpecialFunctionTests
{
    private static readonly string[] Rows = [.. File.ReadLines(Corpus.DataFile("special.csv")).Skip(1)];

    public static TheoryData<string> Values => [.. Rows];

    public static TheoryData<string> Functions => [.. Rows.Select(row => row.Split(',')[0]).Distinct()];

    [Theory]
    [MemberData(nameof(Values))]
    public void Each_precision_has_its_digits_and_jets_their_derivatives(string row)
    {
        (string function, double[] cells) = (row.Split(',')[0], Cells(row));
        (double a, double x, double value, double rest) = (cells[0], cells[1], cells[2], cells[3]);
        bool accumulates = function is "Hurwitz" or "PoissonSeries" or "GammaIntegral" or "BetaIntegral";
        Bounded bounded = Apply<Bounded>(function, a, x);
        Jet<DoubleDouble> jet = Apply(
            function,
            Jet<DoubleDouble>.Variable(a, true, false),
            Jet<DoubleDouble>.Variable(x, false, true)
        );

        Close.To(value, bounded.Value[0], 1e-11);
        Assert.InRange(
            Math.Abs(bounded.Value[0] - value),
            0,
            (bounded.Error[0] * Bounded.Unit) + (accumulates ? 1e-13 : 0)
        );
        Assert.InRange(
            Math.Abs((jet.Value - value - rest).High[0] / value),
            0,
            accumulates ? 1e-14 : 1e-25 + (1e-30 / Math.Abs(value))
        );
        Close.To(cells[4], jet.First.High[0], 1e-12, 1e-25, "by a");
        Close.To(cells[5], jet.Other.High[0], 1e-12, 1e-25, "by x");
        Close.To(cells[6], jet.Second.High[0], 1e-11, 1e-25, "by both");
        if (!accumulates)
        {
            BigFloat.Precision = 192;
            Assert.InRange(Math.Abs((Apply<BigFloat>(function, a, x) - value - rest).ToDouble() / value), 0, 1e-31);
        }
    }

    [Theory]
    [MemberData(nameof(Functions))]
    public void Lanes_do_not_disturb_each_other(string function)
    {
        double[][] rows =
        [
            .. Rows.Where(row => row.Split(',')[0] == function)
                .Select(Cells)
                .Where(row => function != "Zeta" || row[0] == 0),
        ];
        Bounded Column(int column) =>
            new(
                new Lanes([
                    .. Enumerable.Range(0, Lanes.Count).Select(lane => rows[^(1 + (lane % rows.Length))][column]),
                ]),
                default
            );

        Lanes found = Apply(function, Column(0), Column(1)).Value;

        Assert.All(Enumerable.Range(0, Lanes.Count), lane => Close.To(Column(2).Value[lane], found[lane], 1e-11));
    }

    [Fact]
    public void A_sum_or_an_integral_that_diverges_is_NaN()
    {
        Assert.Equal(double.NaN, Apply<Bounded>("Hurwitz", 1, 1).Value[0]);
        Assert.Equal(double.NaN, Apply<Bounded>("GammaIntegral", -0.5, 1).Value[0]);
    }

    [Theory]
    [InlineData(0, double.PositiveInfinity)]
    [InlineData(double.NegativeInfinity, 2)]
    [InlineData(-1, 3)]
    [InlineData(double.NegativeInfinity, double.PositiveInfinity)]
    public void The_interval_map_is_the_same_in_every_number_and_has_its_derivatives(double lower, double upper)
    {
        (double value, double slope, double curvature) = new IntervalMap(lower, upper).Map(-0.7);
        Jet<Bounded> jet = IntervalMap.At(Jet<Bounded>.Variable(-0.7), lower, upper).Value;

        Close.To(jet.Value.Value[0], value, 1e-14);
        Close.To(jet.First.Value[0], slope, 1e-14);
        Close.To(jet.Second.Value[0], curvature, 1e-14);
    }

    private static double[] Cells(string row) =>
        [.. row.Split(',').Skip(1).Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];

    private static T Apply<T>(string function, T a, T x)
        where T : struct, IReal<T>
    {
        return function switch
        {
            "LogLowerGamma" => T.LogLowerGamma(a, x),
            "LogUpperGamma" => T.LogUpperGamma(a, x),
            "LogIncompleteBeta" => T.LogIncompleteBeta(a, 2.5, x, 1 - x),
            "LogBesselI" => T.LogBesselI(a, x),
            "LogBesselK" => T.LogBesselK(a, x),
            "Zeta" => T.Zeta((int)T.Lane(a, 0), x),
            "Hurwitz" => Log(T.Sum(0, double.PositiveInfinity, j => (-(x * T.Log(j + a)), 1))),
            "PoissonSeries" => Log(T.Sum(0, double.PositiveInfinity, j => ((j * T.Log(a * x)) - T.LogGamma(j + 1), 1))),
            "GammaIntegral" => Log(T.Integrate(0, double.PositiveInfinity, t => (((a - 1) * T.Log(t)) - (x * t), 1))),
            _ => Log(T.Integrate(0, 1, t => (((a - 1) * T.Log(t)) + ((x - 1) * T.Log1P(-t)), 1))),
        };

        static T Log((T LogScale, T Total) sum) => sum.LogScale + T.Log(sum.Total);
    }
}
