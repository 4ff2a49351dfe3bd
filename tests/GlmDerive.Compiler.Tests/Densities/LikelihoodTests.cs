using GlmDerive.Families;
using GlmDerive.Families.Densities;
using GlmDerive.Families.Likelihoods;

namespace GlmDerive.Compiler.Tests;

/// <summary>
/// Row likelihoods in several predictors. Expected: the R call beside each value, and central differences.
/// </summary>
public class LikelihoodTests
{
    private const double Infinity = double.PositiveInfinity;

    private static RowDensity Counts =>
        RowDensity.Of(new NegativeBinomialFamily(), new LogLink(), nuisanceIsFree: true);

    private static RowDensity Lifetimes =>
        RowDensity.Of(new WeibullFamily(), new LogLink().Around("scale"), nuisanceIsFree: true);

    // With mu = e, k = 2 and pi = plogis(-0.5): dnbinom, mixed by hand.
    [Theory]
    [InlineData(false, 0, -0.7146114405879178)]
    [InlineData(false, 4, -2.787012994218422)]
    [InlineData(true, 0, -0.9740769841801068)]
    [InlineData(true, 4, -2.588956007908768)]
    public void Extra_zeros_have_Rs_probabilities(bool isHurdle, double y, double expected)
    {
        var likelihood = new DensityLikelihood(isHurdle ? Counts.Hurdle() : Counts.ZeroInflated());

        Close.To(expected, Checked(likelihood, y, [1, Math.Log(2), -0.5], 0), 1e-12);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Extra_zeros_have_the_tails_moments_and_quantiles_of_their_probabilities(bool isHurdle)
    {
        RowDensity density = isHurdle ? Counts.Hurdle() : Counts.ZeroInflated();
        double[] etas = [1, Math.Log(2), -0.5];
        RowDistribution row = density.At(etas, [0]);
        double[] masses =
        [
            .. Enumerable.Range(0, 200).Select(y => Math.Exp(row.LogProbability(Probability.Density, y))),
        ];
        double mean = masses.Select((mass, y) => mass * y).Sum();

        Close.To(1, masses.Sum(), 1e-12);
        Close.To(mean, row.Mean, 1e-12);
        Close.To(masses.Select((mass, y) => mass * (y - mean) * (y - mean)).Sum(), row.Variance, 1e-12);
        foreach (int y in new[] { 0, 1, 6 })
        {
            double below = masses[..(y + 1)].Sum();
            Close.To(
                Math.Log(below),
                Blocks.CheckDerivatives(at => density.Terms(Probability.LowerTail, y, at, 0), etas, "lower"),
                1e-11
            );
            Close.To(
                Math.Log(1 - below),
                Blocks.CheckDerivatives(at => density.Terms(Probability.UpperTail, y, at, 0), etas, "upper"),
                1e-11
            );
            Assert.Equal((y, y + 1), (row.Quantile(below - 1e-6), row.Quantile(below + 1e-6)));
        }
    }

    [Fact]
    public void A_hurdle_gives_a_continuous_density_a_mass_at_zero()
    {
        RowDensity density = RowDensity.Of(new GammaFamily(), new LogLink(), nuisanceIsFree: true).Hurdle();
        double[] etas = [Math.Log(5), Math.Log(2.5), 0];
        RowDistribution row = density.At(etas, [0]);

        Close.To(Math.Log(0.5), Checked(new DensityLikelihood(density), 0, etas, 0), 1e-14);

        // log(dgamma(4, 2.5, 0.5)/2) and qgamma(0.7, 2.5, 0.5).
        Close.To(-2.631256460752892, Checked(new DensityLikelihood(density), 4, etas, 0), 1e-12);
        Close.To(6.064429984154904, row.Quantile(0.85), 1e-11);
        Assert.Equal(0, row.Quantile(0.4));
        Close.To(2.5, row.Mean, 1e-13);
    }

    // dweibull and pweibull, with a shape of 2 and a scale of 3.
    [Theory]
    [InlineData(2, 2, -Infinity, Infinity, -1.255374660660773)]
    [InlineData(2, Infinity, -Infinity, Infinity, -0.4444444444444444)]
    [InlineData(-Infinity, 2, -Infinity, Infinity, -1.024935491511842)]
    [InlineData(1e-5, 2e-5, -Infinity, Infinity, -24.12446321863634)]
    [InlineData(30, 31, -Infinity, Infinity, -100.0011394516899)]
    [InlineData(2, 2, 1, Infinity, -1.144263549549662)]
    [InlineData(2, Infinity, 1, 5, -0.3633195978051624)]
    public void Censored_and_truncated_rows_have_Rs_probabilities(
        double lower,
        double upper,
        double below,
        double above,
        double expected
    ) =>
        Close.To(
            expected,
            Checked(
                new DensityLikelihood(Lifetimes, isCensored: true, isTruncated: true),
                lower,
                [Math.Log(3), Math.Log(2)],
                0,
                upper,
                below,
                above
            ),
            1e-11
        );

    [Fact]
    public void A_block_of_mixed_rows_gives_what_each_row_gives_alone()
    {
        var likelihood = new DensityLikelihood(Counts.Hurdle(), isCensored: true, isTruncated: true);
        var random = new Random(7);
        using var rows = new RowBuffers(likelihood.SymbolCount, 3) { Count = 67 };
        for (int row = 0; row < rows.Count; row++)
        {
            double y = random.Next(5);
            (rows.Response[row], rows.Symbol(1)[row]) = random.Next(4) switch
            {
                0 => (y, y),
                1 => (y, Infinity),
                2 => (-Infinity, y),
                _ => (y, y + 3),
            };
            (rows.Symbol(2)[row], rows.Symbol(3)[row]) = (-Infinity, random.Next(2) == 0 ? Infinity : 9);
            (rows.EtaOf(0)[row], rows.EtaOf(1)[row], rows.EtaOf(2)[row]) = (
                random.NextDouble(),
                random.NextDouble(),
                random.NextDouble()
            );
        }

        likelihood.Evaluate(rows, RowOutputs.None);

        for (int row = 0; row < rows.Count; row++)
        {
            double[] alone = likelihood.Terms(
                rows.Response[row],
                [rows.EtaOf(0)[row], rows.EtaOf(1)[row], rows.EtaOf(2)[row]],
                0,
                rows.Symbol(1)[row],
                -Infinity,
                rows.Symbol(3)[row]
            );
            Close.To(-2 * alone[0], rows.Objective[row], 1e-11);
            Close.To(alone[2], rows.ScoreOf(1)[row], 1e-9, 1e-13);
            Close.To(alone[TermLayout.Hessian(3, 2, 0)], rows.WeightOf(2, 0)[row], 1e-9, 1e-13);
        }
    }

    // dgamma(4, shape = 7.5, rate = 1.5): a weight of 3 triples the shape and leaves the mean at 5.
    [Theory]
    [InlineData("mean", 1.6094379124341003)]
    [InlineData("rate", -0.6931471805599453)]
    [InlineData("canonical", 0.2)]
    public void A_prior_weight_divides_the_dispersion_under_any_link(string on, double eta)
    {
        Link link =
            on == "mean" ? new LogLink()
            : on == "rate" ? new LogLink().Around("rate")
            : Link.Canonical;
        RowDensity density = RowDensity.Of(
            new GammaFamily(),
            link,
            nuisanceIsFree: true,
            weightsDivideDispersion: true
        );

        Assert.Equal(1, density.WeightSymbol);
        Close.To(-1.482462578668211, Checked(new DensityLikelihood(density), 4, [eta, Math.Log(2.5)], 0, 3), 1e-12);
        Close.To(5, density.At([eta, Math.Log(2.5)], [0, 3]).Mean, 1e-13);
    }

    [Fact]
    public void A_mean_whose_parameter_has_no_closed_form_has_its_derivatives()
    {
        RowDensity density = RowDensity.Of(
            new ZeroTruncatedNegativeBinomialFamily(),
            new LogLink(),
            nuisanceIsFree: true
        );

        Assert.InRange(Checked(new DensityLikelihood(density), 3, [1.2, 0.4], 0), -3, -1);
        Close.To(Math.Exp(1.2), density.At([1.2, 0.4], [0]).Mean, 1e-12);
    }

    // For a large k the log density is the Poisson's plus ((y − μ)² − y)/(2k), so its derivatives in ln k are ∓ that.
    [Theory]
    [InlineData(1e7)]
    [InlineData(1e11)]
    public void Derivatives_keep_their_digits_as_a_shape_runs_to_infinity(double k)
    {
        double[] terms = Counts.Terms(Probability.Density, 7, [Math.Log(3), Math.Log(k)], 0);

        Close.To((7 * Math.Log(3)) - 3 - Math.Log(5040) + (4.5 / k), terms[0], 1e-12);
        Close.To(-4.5 / k, terms[2], 1e-5);
        Close.To(-4.5 / k, terms[5], 1e-5);
    }

    [Fact]
    public void A_probability_that_rounds_to_one_keeps_its_complement()
    {
        RowDensity density = RowDensity.Of(new BernoulliFamily(), new LogitLink(), nuisanceIsFree: false);

        Assert.All(
            density.Terms(Probability.Density, 0, [45]).Take(2).Zip([-45.0, -1]),
            pair => Close.To(pair.Second, pair.First, 1e-11)
        );
    }

    [Fact]
    public void A_parameter_outside_its_set_is_invalid_even_for_an_inflated_zero()
    {
        RowDensity density = RowDensity
            .Of(new PoissonFamily(), new IdentityLink(), nuisanceIsFree: false)
            .ZeroInflated();

        Assert.Equal(double.NaN, density.Terms(Probability.Density, 0, [-1, 0])[0]);
        Assert.Equal(double.NaN, density.At([-1, 0], []).Mean);
        Assert.Equal([double.NegativeInfinity, 0, 0, 0, 0, 0], density.Terms(Probability.Density, 0.5, [1, 0]));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_multinomial_row_has_the_softmax(int level)
    {
        double[] etas = [0.4, -1.1, 0],
            odds = [1, .. etas.Select(Math.Exp)],
            probabilities = new double[4];
        var likelihood = new MultinomialLikelihood(4);
        likelihood.Probabilities(etas, probabilities);

        Close.To(Math.Log(odds[level] / odds.Sum()), Checked(likelihood, level, etas), 1e-14);
        Close.To(odds[level] / odds.Sum(), probabilities[level], 1e-14);
        Close.To(2 * Math.Exp(-60), likelihood.Terms(1, [60, -800, 0])[1], 1e-12);
    }

    // diff(pnorm(c(-Inf, -1, 0.5, 2, Inf) - eta)), from the nearer tail.
    [Theory]
    [InlineData(0, 0.3, -2.335103278662442)]
    [InlineData(1, 0.3, -0.728858869849768)]
    [InlineData(2, 0.3, -0.9777012760967099)]
    [InlineData(3, 0.3, -3.110796097552482)]
    [InlineData(2, -12, -81.57596787283187)]
    [InlineData(1, 12, -69.49370913836972)]
    public void An_ordinal_row_has_Rs_probability(int level, double eta, double expected) =>
        Close.To(expected, Checked(new OrdinalLikelihood(4, new ProbitLink()), level, [eta, -1, 0.5, 2]), 1e-12);

    [Fact]
    public void An_ordinal_model_refuses_thresholds_out_of_order_and_a_link_that_is_not_on_a_probability()
    {
        Assert.Equal(double.NaN, new OrdinalLikelihood(3, new CloglogLink()).Terms(1, [0, 1, 0.5])[0]);
        Assert.Equal(
            "invalid-link",
            Assert.Throws<GlmInputException>(() => new OrdinalLikelihood(3, Link.Canonical)).Code
        );
    }

    private static double Checked(RowLikelihood likelihood, double y, double[] etas, params double[] symbols) =>
        Blocks.CheckDerivatives(at => likelihood.Terms(y, at, symbols), etas, $"at {y}");
}
