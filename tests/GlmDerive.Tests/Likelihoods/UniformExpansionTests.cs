using GlmDerive.Numerics;
using GlmDerive.Runtime;
using GlmDerive.Testing;
using Lanes = System.Numerics.Vector<double>;

namespace GlmDerive.Tests.Likelihoods;

/// <summary>The incomplete gamma and beta functions at shapes too large for their series.</summary>
public sealed class UniformExpansionTests
{
    /// <summary>
    /// The lower tail's logarithm as two doubles, and its two derivatives by a; a b of 0 stands for the gamma.
    /// Expected: mpmath's quadrature of the density, at 70 digits.
    /// </summary>
    [Theory]
    [InlineData(
        12000.0,
        0,
        12050.0,
        -0.39033923575115026,
        8.790539942580089e-18,
        -0.0048398030130274725,
        -4.354778020092898e-05
    )]
    [InlineData(
        200000.0,
        0,
        182000.0,
        -866.7504848229268,
        -1.0049551112897107e-14,
        -0.09436367279017929,
        -4.996936433091351e-06
    )]
    [InlineData(
        200000.0,
        0,
        199000.0,
        -4.375964543030528,
        -2.1792452890900174e-16,
        -0.005788573556105536,
        -4.492104663962386e-06
    )]
    [InlineData(
        1000000000000.0,
        0,
        1000003000000.0,
        -0.0013508217990101175,
        -8.661753455775174e-20,
        -4.437872378481062e-09,
        -1.333329187630622e-14
    )]
    [InlineData(
        1000000000000000.0,
        0,
        1000000000000000.0,
        -0.6931471721495036,
        5.077065921331001e-18,
        -2.5231325007995012e-08,
        -6.366197616590746e-16
    )]
    [InlineData(
        1000000000000000.0,
        0,
        990000000000000.0,
        -50335853515.02434,
        -2.3249846951349186e-06,
        -0.01005033585360094,
        -9.999999999900005e-16
    )]
    [InlineData(
        300000.0,
        900000.0,
        0.2505,
        -0.10868748987614141,
        -8.194542487552662e-19,
        -0.0003158795073545462,
        -7.306448580682895e-07
    )]
    [InlineData(
        300000.0,
        900000.0,
        0.235,
        -744.8123516040498,
        -4.8287336210389294e-14,
        -0.06191659786436233,
        -2.498206040424472e-06
    )]
    [InlineData(
        100000000000000.0,
        30000000000000.0,
        0.76923075,
        -1.1993612992018174,
        -8.114480056512185e-17,
        -5.5534684314967844e-08,
        -1.695733606884172e-15
    )]
    [InlineData(
        200000.0,
        100000000000000.0,
        2.01e-09,
        -0.012853495482924738,
        -7.273474980106676e-20,
        -7.460406584883424e-05,
        -3.776569460444523e-07
    )]
    public void Each_precision_has_its_digits(
        double a,
        double b,
        double x,
        double log,
        double rest,
        double slope,
        double curvature
    )
    {
        Bounded bounded = LowerTail<Bounded>(a, b, x);
        Jet<DoubleDouble> jet = LowerTail(Jet<DoubleDouble>.Variable(a), b, x);
        double error = bounded.Error[0] * Bounded.Unit;

        Assert.InRange(error, Math.Abs(bounded.Value[0] - log), 1e-7 * Math.Abs(log));
        Close.To(0, (jet.Value - log - rest).High[0], 0, (error * DoubleDouble.ErrorShare) + Math.Abs(1e-28 * log));
        Close.To(slope, jet.First.High[0], 1e-12);
        Close.To(curvature, jet.Second.High[0], 1e-11);
        BigFloat.Precision = 192;
        Close.To(0, (LowerTail<BigFloat>(a, b, x) - log - rest).ToDouble() / log, 0, 1e-31);
    }

    [Theory]
    [InlineData(0, 1e12)]
    [InlineData(1e12, 0.5)]
    public void Lanes_that_need_no_expansion_keep_their_values(double b, double x)
    {
        double[] shapes = [.. Enumerable.Range(0, Lanes.Count).Select(lane => lane == 1 ? 3 : 1e12 * (1 + (lane % 2)))];
        Lanes found = LowerTail(new Bounded(new Lanes(shapes), default), b, x).Value;

        Assert.All(Enumerable.Range(0, Lanes.Count), lane =>
            Close.To(LowerTail<Bounded>(shapes[lane], b, x).Value[0], found[lane], 1e-13)
        );
    }

    private static T LowerTail<T>(T a, double b, double x)
        where T : struct, IReal<T> => b == 0 ? T.LogLowerGamma(a, x) : T.LogIncompleteBeta(a, b, x, (T)1 - x);
}
