using System.Globalization;
using GlmDerive.Families;
using GlmDerive.Families.Densities;

namespace GlmDerive.Compiler.Tests;

/// <summary>The public members of generated distributions, and of families taken as such.</summary>
public class DistributionTests
{
    private static readonly string[] Declarations =
    [
        "distribution Heavy; response y in (-inf, inf); parameter mu in (-inf, inf); parameter nu in (0, "
            + "inf); pdf gamma((nu + 1)/2)/(gamma(nu/2)*sqrt(nu*pi)) * (1 + (y - mu)^2/nu)^(-(nu + 1)/2)",
        "distribution Excess; response y in (0, inf) where 1 + xi*y/sigma > 0; parameter sigma in (0, inf); "
            + "parameter xi in (-inf, inf); pdf (1 + xi*y/sigma)^(-1/xi - 1)/sigma",
        "distribution Mixture; response y in (-inf, inf); parameter m in (-inf, inf); parameter q in (0, 1); "
            + "pdf q*dnorm(y) + (1 - q)*dnorm(y - m); links probit(q)",
        "distribution Quartic; response y in (-inf, inf); parameter a in (-inf, inf); parameter m in (-inf, "
            + "inf); pdf proportional to exp(a*y^2 - y^4 - abs(y - m))",
        "distribution Shifted; response k in integers [0, inf); parameter s in (1, inf); parameter c in (0, "
            + "inf); pmf proportional to (k + c)^(-s)",
        "distribution Inflated; response y in (0, 1); parameter a in (0, inf); parameter w in (0, 1/2); mass "
            + "0 = w; mass 1 = w; pdf (1 - 2*w)*a*y^(a - 1)",
        "distribution Keywords; response T in (0, inf); parameter class in (0, inf); known symbols in "
            + "integers [1, inf) = 2; pdf class^symbols*T^(symbols - 1)*exp(-class*T)/gamma(symbols)",
        "family Series; response y in integers [0, inf); parameter lambda in (0, inf); known nu in (0, inf) "
            + "= 2; pmf proportional to lambda^y/(y!)^nu; links log",
        "family Tilted; response y in (0, inf); parameter t in (-inf, "
            + "inf); pdf proportional to exp(t*y - y^3); links log",
    ];

    private static readonly Lazy<Dictionary<string, object>> Declared = new(() =>
        Declare
            .Instances([.. Declarations.Select(text => Declare.Compile(text))])
            .ToDictionary(instance => instance.ToString()!)
    );

    public static TheoryData<string> Tails => [.. File.ReadLines(Corpus.DataFile("tails.csv")).Skip(1)];

    [Theory]
    [MemberData(nameof(Tails))]
    public void A_family_has_Rs_density_tails_and_quantiles(string row)
    {
        string[] cells = row.Split(',');
        double[] expected = [.. cells.Skip(2).Select(Number)];
        Family family = BuiltIn.FindFamily(cells[0])!;
        Distribution at = (
            cells[1].Split('=') is [var symbol, var value] ? family.Fix(symbol, Number(value)) : family
        ).DistributionAt(expected[0]);
        double y = expected[1];

        Assert.All(
            expected
                .Skip(2)
                .Zip([at.LogDensity(y), at.LogCdf(y), at.LogSurvival(y), at.Quantile(0.001), at.Quantile(0.7)]),
            pair => Close.To(pair.First, pair.Second, 1e-10, 1e-300)
        );
    }

    [Fact]
    public void Moments_that_do_not_exist_are_infinite_or_undefined()
    {
        Assert.Equal((double.NaN, double.NaN), Moments(At("Heavy", 2, 1)));
        Assert.Equal((2, double.PositiveInfinity), Moments(At("Heavy", 2, 2)));
        Assert.Equal((double.PositiveInfinity, double.NaN), Moments(At("Excess", 1, 1.5)));
        Assert.Equal((double.PositiveInfinity, double.NaN), Moments(At("Shifted", 1.7, 1)));

        static (double, double) Moments(Distribution at) => (Math.Round(at.Mean(), 10), at.Variance());
    }

    // At a shape of 0 it is the exponential, whose score in the shape is z²/2 − z and whose Hessian is z² − 2z³/3.
    [Fact]
    public void A_formula_that_is_zero_over_zero_takes_its_limit()
    {
        Distribution at = At("Excess", 2, 0);
        double[] block = RowDensity
            .Of(at, [("sigma", null), ("xi", null)])
            .Terms(Probability.Density, 6, [Math.Log(2), 0], 0, 0);

        Close.To(-3 - Math.Log(2), at.LogDensity(6), 1e-12);
        Close.To(Math.Exp(-3), at.Survival(6), 1e-12);
        Close.To(4, at.Variance(), 1e-10);
        Close.To(1.5, at.Score(6)[1], 1e-12);
        Close.To(-9, at.Hessian(6)[1, 1], 1e-12);
        Close.To(1.5, block[2], 1e-9);
        Close.To(9, block[5], 1e-9);
    }

    [Fact]
    public void A_support_ends_where_its_parameters_say()
    {
        Distribution at = At("Excess", 2, -0.5);

        Assert.Equal(
            [double.NegativeInfinity, 1, 0, 0, 4],
            [at.LogDensity(5), at.Cdf(5), at.Survival(4), at.Cdf(-1), at.Quantile(1)]
        );
        Assert.Equal([double.NaN, double.NaN], at.Score(5));
        Assert.True(RowDensity.Of(at, [("sigma", null), ("xi", null)]).Admits(1e6, [0, 0]));
        Assert.False(RowDensity.Of(at, []).Admits(5, [2, -0.5]));
    }

    [Fact]
    public void Quadrature_finds_a_mode_far_from_the_other()
    {
        var integrals = DensityIntegrals.Of(At("Mixture", 5000, 0.25).Definition.Formulas, [5000, 0.25]);

        Close.To(3750, integrals.Moment(0, 1), 1e-10);
        Close.To(1 + (0.1875 * 25e6), integrals.Moment(3750, 2), 1e-10);
        Close.To(
            Math.Log(0.75 / Math.Sqrt(Math.Tau)) - (1000 * 1000 / 2),
            At("Mixture", 5000, 0.25).LogDensity(4000),
            1e-13
        );
    }

    // mpmath's quad, zeta and nsum, in 30 digits.
    [Fact]
    public void Computed_normalisers_have_their_digits()
    {
        (Distribution quartic, Distribution shifted) = (At("Quartic", 1.5, 0.3), At("Shifted", 3.5, 0.7));

        Close.To(-0.8575086648871503, quartic.LogDensity(1), 1e-11);
        Close.To(1.024346701373173, quartic.Score(1)[1], 1e-9);
        Close.To(1.6691683721302587e-33, quartic.Survival(3), 1e-10);
        Close.To(-6.722845110365988, shifted.LogDensity(4), 1e-12);
        Close.To(1.0831950260496445e-16, shifted.Survival(1e6), 1e-10);
        Close.To(0.08609528865808437, shifted.Mean(), 1e-9);
    }

    [Theory]
    [InlineData("Quartic", 1.5, 0.3, 1, 1e-4)]
    [InlineData("Shifted", 0.9, -0.3, 4, 2e-6)]
    [InlineData("Inflated", 0.4, 0.2, 0, 2e-6)]
    public void Computed_tails_have_the_derivatives_of_differences(
        string name,
        double first,
        double second,
        double y,
        double tolerance
    )
    {
        var distribution = (Distribution)Declared.Value[name];
        RowDensity density = RowDensity.Of(
            distribution,
            distribution.Symbols.Select(symbol => (symbol.Name, (Link?)null))
        );

        Assert.InRange(
            Blocks.CheckDerivatives(
                etas => density.Terms(Probability.UpperTail, y, etas, 0, 0),
                [first, second],
                name,
                tolerance
            ),
            -10,
            0
        );
    }

    [Fact]
    public void Masses_are_steps_of_the_distribution_function()
    {
        Distribution at = At("Inflated", 2, 0.1);

        Assert.All(
            new[] { 0.1, 0.1, 0.8, 0, 0.1, 0.3, 1, 0, 0.5, 1, 0.1 + (0.8 * 2 / 3) }.Zip([
                at.Density(0),
                at.Density(1),
                at.Density(0.5),
                at.Cdf(-0.1),
                at.Cdf(0),
                at.Cdf(0.5),
                at.Cdf(1),
                at.Quantile(0.05),
                at.Quantile(0.3),
                at.Quantile(0.95),
                at.Mean(),
            ]),
            pair => Close.To(pair.First, pair.Second, 1e-11)
        );
    }

    // With nu = 2 the normaliser is I0(2√λ), so the mean at λ = 4 is 2·besselI(4, 1)/besselI(4, 0). The other is
    // mpmath's quad.
    [Theory]
    [InlineData("Series", 1.3862943611198906, 1.7270452220491013)]
    [InlineData("Tilted", 1.5, 0.7081610195736412)]
    public void A_family_whose_cumulant_is_computed_has_its_mean_and_fits(string name, double theta, double mean)
    {
        var family = (Family)Declared.Value[name];
        double[] y = [1, 2, 1, 3, 1, 1];

        GlmFit fit = Glm.Fit("y ~ 1", new Table(Column.FromNumbers("y", y)), family);

        Close.To(mean, family.Mean(theta), 1e-11);
        Close.To(theta, family.NaturalParameter(mean), 1e-10);
        Close.To(Math.Log(1.5), fit.Coefficients[0].Estimate, 1e-8);
        Close.To(y.Sum(value => family.LogDensity(value, 1.5)), fit.LogLikelihood, 1e-9);
    }

    [Fact]
    public void Vector_kernels_give_what_the_members_do()
    {
        Distribution at = At("Heavy", 1, 4);
        double[] y =
        [
            double.NaN,
            double.NegativeInfinity,
            1,
            .. Enumerable.Range(0, 600).Select(index => Math.Sinh((index - 300) / 20.0)),
        ];
        (double[] densities, double[] lower, double[] upper) = (
            new double[y.Length],
            new double[y.Length],
            new double[y.Length]
        );

        at.LogDensity(y, densities);
        at.LogCdf(y, lower);
        at.LogSurvival(y, upper);

        Assert.Equal([double.NaN, double.NaN, double.NaN], [densities[0], lower[0], upper[0]]);
        for (int index = 1; index < y.Length; index += index < 3 ? 1 : 37)
        {
            Close.To(at.LogDensity(y[index]), densities[index], 1e-11);
            Close.To(at.LogCdf(y[index]), lower[index], 1e-11);
            Close.To(at.LogSurvival(y[index]), upper[index], 1e-11);
        }
    }

    [Fact]
    public void Links_are_the_declared_ones_or_those_of_the_sets()
    {
        RowDensity mixture = RowDensity.Of((Distribution)Declared.Value["Mixture"], [("m", null), ("q", null)]),
            shifted = RowDensity.Of((Distribution)Declared.Value["Shifted"], [("s", null), ("c", new SqrtLink())]);

        Assert.Equal(
            ["identity", "probit", "log", "sqrt"],
            mixture.Predictors.Concat(shifted.Predictors).Select(predictor => predictor.Link.Name)
        );
        Assert.Equal((2, 1), shifted.ValueOf(0, [0, 3], [0, 0]));
        Assert.Equal(3, shifted.PredictorOf(1, 9, [0, 0]));
    }

    [Fact]
    public void Typed_members_take_each_symbol_whatever_its_name() =>
        Close.To(
            1 - (3 * Math.Exp(-2)),
            (double)
                Declared
                    .Value["Keywords"]
                    .GetType()
                    .GetMethod("Cdf", [typeof(double), typeof(double), typeof(long)])!
                    .Invoke(null, [4.0, 0.5, 2L])!,
            1e-13
        );

    [Fact]
    public void A_symbol_that_is_unset_unknown_or_out_of_its_set_is_refused_by_name()
    {
        var heavy = (Distribution)Declared.Value["Heavy"];

        Assert.Contains(
            "a value for 'nu'",
            Assert.Throws<GlmInputException>(() => heavy.Fix("mu", 0).Cdf(1)).Message,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "no symbol 'df'. It has mu, nu",
            Assert.Throws<GlmInputException>(() => heavy.Fix("df", 1)).Message,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "'nu' of the Heavy distribution must be in (0, inf)",
            Assert.Throws<GlmInputException>(() => heavy.Fix("nu", 0)).Message,
            StringComparison.Ordinal
        );
        Assert.Equal(
            "no-density",
            Assert.Throws<GlmInputException>(() => new QuasiPoissonFamily().DistributionAt(1)).Code
        );
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static Distribution At(string name, params double?[] values) =>
        ((Distribution)Declared.Value[name]).With(values);
}
