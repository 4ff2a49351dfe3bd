using GlmDerive.Families;
using GlmDerive.Families.Densities;
using GlmDerive.Models;
using GlmDerive.Numerics;
using GlmDerive.Scoring.Parts;
using GlmDerive.Testing;

namespace GlmDerive.Tests.Likelihoods;

/// <summary>Tails, quantiles and moments, away from the middle of the parameters' sets.</summary>
public sealed class WideParameterTests
{
    private const int Samples = 40;

    /// <summary>On the line that a set is mapped from, how far the first symbol and the others range.</summary>
    private const double FirstReach = 6,
        OtherReach = 2.5;

    /// <summary>Counts up to this are summed one by one.</summary>
    private const int MostSummed = 3000;

    /// <summary>A mode beyond this is left out, since doubles cannot hold its density's digits.</summary>
    private const double LargestCount = 1e9;

    public static TheoryData<string> Names => [.. BuiltIn.Distributions.Select(distribution => distribution.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Quantiles_tails_and_moments_agree_with_the_density(string name)
    {
        var random = new Random(1);
        List<string> faults = [];
        for (int sample = 0; sample < Samples; sample++)
        {
            Distribution at = Drawn(BuiltIn.FindDistribution(name)!, random);
            try
            {
                CheckLaws(at, q: 0.02 + (0.96 * random.NextDouble()));
            }
            catch (Xunit.Sdk.XunitException fault)
            {
                faults.Add($"{string.Join(", ", at.Symbols.Select(symbol => symbol.Value))}: {fault.Message}");
            }
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    /// <summary>At ν = 1 it is the Poisson, whose tails have closed forms.</summary>
    [Fact]
    public void A_sum_keeps_the_terms_that_rise_from_a_negligible_end()
    {
        foreach (double mean in Enumerable.Range(1, 60).Select(step => 5.0 * step).Concat([3e3, 1e5]))
        {
            var counts = new GlmDerive.ComPoissonDistribution(lambda: mean, nu: 1);
            Close.To(mean, counts.Mean(), 1e-10);
            Close.To(mean, counts.Variance(), 1e-9);
            Close.To(LogUpperGamma(mean + 1, mean), counts.LogCdf(mean), 1e-10);
        }

        static double LogUpperGamma(double a, double x) =>
            IncompleteFunctions.LogGammaTail<Bounded>(a, x, upper: true).Value[0];
    }

    /// <summary>Expected: mpmath's sum of 1,500 terms.</summary>
    [Fact]
    public void Overdispersed_counts_have_their_moments()
    {
        var counts = new GlmDerive.ComPoissonDistribution(lambda: 5, nu: 0.3);

        Close.To(214.915662751312011, counts.Mean(), 1e-11);
        Close.To(712.483192597128369, counts.Variance(), 1e-10);
        Close.To(0.299819481349812313, counts.Cdf(200), 1e-11);
    }

    /// <summary>Expected: mpmath at 5,000 digits, from the inverse Gaussian's distribution function.</summary>
    [Theory]
    [InlineData(0.6, -3.373204269206388e-176)]
    [InlineData(1.01, -1.238783851457642)]
    [InlineData(1.3, -107.5783446925096)]
    [InlineData(3, -2005.759547766571)]
    public void The_upper_tail_of_a_declared_cdf_keeps_its_digits(double y, double expected) =>
        Close.To(expected, new PassageTimeDistribution(mu: 1, lambda: 3000).LogSurvival(y), 1e-10);

    /// <summary>The Tweedie's first parameter is its mean, which quadrature would give only to rounding.</summary>
    [Fact]
    public void A_series_of_gamma_densities_has_its_mean_in_closed_form() =>
        Assert.Equal(233.73, new CompoundPoissonGammaDistribution(mu: 233.73, phi: 300, p: 1.43).Mean());

    [Fact]
    public void A_bound_that_cannot_be_computed_is_no_number()
    {
        var rows = new Table(Column.FromNumbers("y", new[] { 1.0, 4, 2, 7 }));
        LikelihoodFit fit = Glm.Fit("y ~ 1", rows, new GlmDerive.ComPoissonDistribution(nu: 1));
        var scorer = new PartScorer(fit.Model.Contents, [new FailsBelow(3)], new PredictOptions());
        Prediction prediction = scorer.Score(new Dictionary<string, object?>());

        Close.To(3.5, prediction.Value, 1e-8);
        Assert.Equal((true, false), (prediction.Lower is null, prediction.Upper is null));
    }

    /// <summary>Repeated rows of a costly density are evaluated once, and each must still get its own terms.</summary>
    [Fact]
    public void A_block_with_repeats_agrees_with_its_rows_alone()
    {
        var amounts = new CompoundPoissonGammaDistribution(mu: 3, phi: 2, p: 1.4);
        double[] y = [.. Enumerable.Range(0, 700).Select(row => row % 3 == 0 ? 0 : 0.5 * (row * 7 % 41))],
            logs = new double[y.Length];
        amounts.LogDensity(y, logs);

        Assert.All(y, (at, row) => Close.To(amounts.LogDensity(at), logs[row], 1e-11));
    }

    private static Distribution Drawn(Distribution distribution, Random random)
    {
        double[] values = [.. distribution.Symbols.Select(_ => 1.0)];
        for (int index = 0; index < values.Length; index++)
        {
            ValueSet set = distribution.Definition.Formulas.SetOf(index, values);
            double place = ((2 * random.NextDouble()) - 1) * (index == 0 ? FirstReach : OtherReach);
            values[index] =
                set.Step != 0 ? set.Closed().Lower + Math.Round(Math.Exp(1 + (2 * Math.Abs(place))))
                : double.IsInfinity(set.Lower) && index > 0 ? place
                : new IntervalMap(set.Lower, set.Upper).ValueAt(place);
        }

        return distribution.With([.. values.Select(value => (double?)value)]);
    }

    private static void CheckLaws(Distribution at, double q)
    {
        (double lower, double upper, double step) = at.Row.Support.Closed();
        if (step != 0 && double.IsInfinity(upper) && Kernel(2 * LargestCount) > Kernel(LargestCount))
        {
            return;
        }

        double y = at.Quantile(q),
            below = at.Cdf(y),
            mean = at.Mean();
        Close.To(1, below + at.Survival(y), 1e-9, what: $"both tails at {y}");
        Assert.True(below >= q * (1 - 1e-9), $"P(Y <= {y}) is {below}, below {q}");
        Assert.True(at.Cdf(at.Row.Before(y)) <= q * (1 + 1e-9), $"{y} is not the least quantile at {q}");
        if (step != 0 && (y - lower) / step is < MostSummed and var last)
        {
            double sum = Enumerable.Range(0, (int)Math.Round(last) + 1).Sum(k => at.Density(lower + (k * step)));
            Close.To(sum, below, 1e-10, what: $"P(Y <= {y})");
        }

        // Only two heavy tails leave a mean undefined. Cantelli's inequality ties any other to the quantile.
        Assert.False(double.IsNaN(mean) && double.IsFinite(lower), "The mean is NaN");
        if (double.IsFinite(mean))
        {
            double reach = Math.Sqrt(at.Variance() * Math.Max(q / (1 - q), (1 - q) / q));
            Assert.True(Math.Abs(y - mean) <= reach, $"{y} is further than {reach} from the mean {mean}");
        }

        double Kernel(double count) =>
            at
                .Definition.Formulas.LogKernel<Bounded>(
                    count,
                    [.. at.Symbols.Select(symbol => (Bounded)symbol.Value!.Value)]
                )
                .Value[0];
    }

    private sealed class FailsBelow(double least) : SmoothEstimand
    {
        protected override double ValueAt(PartModel model, double[] etas, double[] symbols) =>
            Math.Exp(etas[0]) < least ? double.NaN : Math.Exp(etas[0]);

        protected override IntervalMap RangeOf(RowPredictors row) => new(0, double.PositiveInfinity);
    }
}
