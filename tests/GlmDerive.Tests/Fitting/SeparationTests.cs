using CsCheck;
using GlmDerive.Testing;
using MathNet.Numerics.Distributions;

namespace GlmDerive.Tests.Fitting;

public sealed class SeparationTests
{
    /// <summary>
    /// With two slopes and no intercept the directions of recession are an arc, which trying each row's two normals
    /// finds exactly.
    /// </summary>
    [Fact]
    public void Limits_agree_with_a_search_of_every_extreme_direction() =>
        Gen.Select(Gen.Int[-3, 3], Gen.Int[-3, 3], Gen.Int[0, 1])
            .Array[3, 7]
            .Always(
                rows =>
                {
                    (int A, int B)[] signed =
                    [
                        .. rows.Select(row => row.Item3 == 1 ? (row.Item1, row.Item2) : (-row.Item1, -row.Item2)),
                    ];
                    if (signed.All(p => signed.All(q => p.A * q.B == p.B * q.A)))
                    {
                        return;
                    }

                    (int A, int B)[] extremes =
                    [
                        .. signed
                            .SelectMany(p => new[] { (A: -p.B, B: p.A), (A: p.B, B: -p.A) })
                            .Where(u => u != (0, 0) && signed.All(p => (p.A * u.A) + (p.B * u.B) >= 0)),
                    ];
                    static CoefficientLimit? LimitOf(IEnumerable<int> signs) =>
                        (signs.Any(sign => sign > 0), signs.Any(sign => sign < 0)) switch
                        {
                            (true, true) => CoefficientLimit.Undetermined,
                            (true, false) => CoefficientLimit.PositiveInfinity,
                            (false, true) => CoefficientLimit.NegativeInfinity,
                            _ => null,
                        };
                    var table = new Table(
                        Column.FromNumbers("a", rows.Select(row => (double)row.Item1).ToArray()),
                        Column.FromNumbers("b", rows.Select(row => (double)row.Item2).ToArray()),
                        Column.FromNumbers("y", rows.Select(row => (double)row.Item3).ToArray())
                    );
                    GlmFit fit = Glm.Fit("y ~ 0 + a + b", table, new BernoulliFamily());
                    Assert.Equal(
                        [LimitOf(extremes.Select(u => u.A)), LimitOf(extremes.Select(u => u.B))],
                        fit.Coefficients.Select(c => c.Limit)
                    );
                },
                samples: 400
            );

    /// <summary>
    /// The responses are the sign of the first half of the columns' sum. An ordinary fit of as many rows takes about
    /// ten passes.
    /// </summary>
    [Theory]
    [InlineData(2000, 40)]
    [InlineData(60_000, 6)]
    public void Complete_separation_takes_a_few_passes(int rows, int columns)
    {
        var random = new Random(3);
        double[][] x = [.. Enumerable.Range(0, columns).Select(_ => Normal.Samples(random, 0, 1).Take(rows).ToArray())];
        double[] y =
        [
            .. Enumerable.Range(0, rows).Select(row => x.Take(columns / 2).Sum(column => column[row]) > 0 ? 1 : 0),
        ];
        var table = new Table([
            Column.FromNumbers("y", y),
            .. x.Select((values, j) => Column.FromNumbers($"x{j}", values)),
        ]);
        int passes = 0;
        var options = new FitOptions
        {
            Executor = WatchedExecutor.With(pass =>
                passes += pass is Passes.BoundPass<Passes.Sums.DesignSums> { Extent.Thinning: > 1 } ? 0 : 1
            ),
        };

        GlmFit fit = Glm.Fit("y ~ .", table, new BinomialFamily(), options);

        Assert.Equal(0, fit.Deviance);
        Assert.All(
            fit.Coefficients.Skip(1).Take(columns / 2),
            c => Assert.Equal(CoefficientLimit.PositiveInfinity, c.Limit)
        );
        Assert.All(fit.Coefficients.Skip(1 + (columns / 2)), c => Assert.Equal(CoefficientLimit.Undetermined, c.Limit));
        Assert.InRange(passes, 1, 30);
    }

    /// <summary>Group b's mean cannot go below 0, so it goes there: the deviance is a's 2, and b's 1 + 4 + 9.</summary>
    [Theory]
    [InlineData(Solver.Auto)]
    [InlineData(Solver.Irls)]
    [InlineData(Solver.Newton)]
    public void A_group_whose_average_is_beyond_the_links_reach_has_an_infinite_estimate(Solver solver)
    {
        var table = new Table(
            Column.FromNumbers("y", new[] { 4.0, 5, 6, 1, -2, -3 }),
            Column.FromText("g", ["a", "a", "a", "b", "b", "b"])
        );
        GlmFit fit = Glm.Fit(
            "y ~ g",
            table,
            new NormalFamily(),
            new FitOptions { Link = new LogLink(), Solver = solver }
        );

        Assert.Equal([null, CoefficientLimit.NegativeInfinity], fit.Coefficients.Select(c => c.Limit));
        Close.To(Math.Log(5), fit.Coefficients[0].Estimate, 1e-9);
        Close.To(16, fit.Deviance, 1e-12);
    }

    /// <summary>
    /// Group b is at its limit only while the slope is small. At 3 it has left it, and the scaled rise is still below
    /// χ².
    /// </summary>
    [Fact]
    public void A_profile_decides_such_a_limit_again()
    {
        var table = new Table(
            Column.FromNumbers("y", new[] { 1.9, 0.4, 1.8, 0.3, 2, 0.6, 1.2, 1.4, -2.1, 2, -0.2 }),
            Column.FromNumbers("x", new[] { 0.0, 1, 2, 0, 1, 2, 1, 0, 0, 2, 1 }),
            Column.FromText("g", [.. "aaaaaaaabbb".Select(letter => letter.ToString())])
        );
        var options = new FitOptions { Link = new LogLink() };
        GlmFit fit = Glm.Fit("y ~ g + x", table, new NormalFamily(), options),
            held = Glm.Fit("y ~ g + offset(3 * x)", table, new NormalFamily(), options);

        Assert.Equal((false, true), (fit.Converged, held.Converged));
        Assert.InRange(((held.Deviance - fit.Deviance) / fit.Dispersion)!.Value, 0, 3.84);
        Assert.False(fit.Intervals(IntervalMethod.Profile)[2].Upper < 3);
    }

    [Fact]
    public void A_tiny_positive_group_is_not_taken_for_one_at_the_limit()
    {
        var table = new Table(
            Column.FromNumbers("y", new[] { 4.0, 5, 6, -1e-7, 2e-7, 5e-7 }),
            Column.FromText("g", ["a", "a", "a", "b", "b", "b"])
        );
        Close.To(
            Math.Log(2e-7 / 5),
            Glm.Fit("y ~ g", table, new NormalFamily(), new FitOptions { Link = new LogLink() })
                .Coefficients[1]
                .Estimate,
            1e-7
        );
    }

    /// <summary>The log ratio of two Poisson totals, 10 and 4, has the variance 1/10 + 1/4.</summary>
    [Fact]
    public void Without_events_in_the_reference_level_contrasts_are_still_finite()
    {
        var table = new Table(
            Column.FromNumbers("y", new[] { 0.0, 0, 1, 3, 4, 6 }),
            Column.FromText("g", ["a", "a", "b", "b", "c", "c"])
        );
        GlmFit fit = Glm.Fit("y ~ g", table, new PoissonFamily());

        Close.To(Math.Log(2.5), fit.Estimate("gc - gb").Estimate, 1e-9);
        Close.To(Math.Sqrt(0.35), fit.Estimate("gc - gb").StandardError, 1e-8);
        Assert.All(
            ["gc", "gc + gb", "gc * gb", "gc / gb"],
            expression =>
                Assert.Equal("not-estimable", Assert.Throws<GlmInputException>(() => fit.Estimate(expression)).Code)
        );
        Assert.Contains("relevel(g, ref = \"b\")", Assert.Single(fit.Warnings).Message);
    }
}
