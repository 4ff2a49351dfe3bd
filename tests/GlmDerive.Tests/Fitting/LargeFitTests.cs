using GlmDerive.Partitions;
using GlmDerive.Passes;
using GlmDerive.Passes.Sums;
using GlmDerive.Testing;
using MathNet.Numerics.Distributions;

namespace GlmDerive.Tests.Fitting;

/// <summary>
/// Rows enough for threads and for the shortcuts of <see cref="Solver.Auto"/>, none of which Newton's plain method
/// takes.
/// </summary>
public sealed class LargeFitTests
{
    private const int Rows = 70_001;

    private static readonly Table Data = Simulate();

    private static readonly Dictionary<string, (string Formula, Family Family, FitOptions Options)> Models = new()
    {
        ["logistic"] = ("hit ~ x0 + x1 + x2 + x3 + x4", new BinomialFamily(), new()),
        ["rare dummy"] = ("hit ~ x0 + x1 + rare", new BinomialFamily(), new() { Link = new CloglogLink() }),
        ["sorted rows"] = ("count ~ x0 + era + time", new PoissonFamily(), new()),
        ["weighted gamma"] = (
            "cost ~ x0 + x1 * era",
            new GammaFamily(),
            new() { Link = new LogLink(), Weights = "exposure" }
        ),
        ["beyond a float"] = ("hit ~ I(1e25 * x0) + I(1e-25 * x1)", new BinomialFamily(), new()),
        ["nearly aliased"] = ("hit ~ x0 + I(x0 + 1e-4 * x1)", new BinomialFamily(), new()),
        ["many levels"] = ("count ~ x0 + x1 + era + place + offset(log(exposure))", new PoissonFamily(), new()),
        ["many columns"] = (
            $"count ~ {string.Join(" + ", Enumerable.Range(0, 66).Select(j => $"x{j}"))}",
            new PoissonFamily(),
            new()
        ),
        ["empty level"] = ("barren ~ x0 + place", new PoissonFamily(), new()),
        ["aliased levels"] = ("count ~ region + place", new PoissonFamily(), new()),
        ["estimated shape"] = ("count ~ x1", new NegativeBinomialFamily(), new()),
        ["sandwich"] = ("count ~ x0 + era", new PoissonFamily(), new() { Covariance = CovarianceKind.HC3 }),
        ["clusters"] = ("count ~ x0 + era", new PoissonFamily(), new() { Cluster = "place" }),
    };

    public static TheoryData<string> Names => [.. Models.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Shortcuts_cost_no_digit(string name)
    {
        List<Evaluation> plain = [],
            quick = [];
        List<int> thinnings = [];
        GlmFit expected = Fit(name, Data, options =>
            options with
            {
                Solver = Solver.Newton,
                Tolerance = 1e-10,
                Executor = Watching(plain, []),
            }
        );
        Same.Figures(expected, Fit(name, Data, options => options with { Executor = Watching(quick, thinnings) }));

        Assert.DoesNotContain(plain, evaluation => evaluation.IsRough);
        Assert.Contains(quick, evaluation => evaluation.IsRough);
        Assert.Equal(name is not ("aliased levels"), thinnings.Exists(thinning => thinning > 1));
        Assert.True(
            name != "many columns" || quick.Count(evaluation => evaluation.Curvature == Curvature.None) > 1,
            "L-BFGS did not run."
        );
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Any_number_of_threads_gives_the_same_bits(string name) =>
        Same.Bits(
            Fit(name, Data, options => options with { MaxThreads = 1 }),
            Fit(name, Data, options => options with { MaxThreads = 5 })
        );

    [Theory]
    [InlineData("logistic")]
    [InlineData("many levels")]
    [InlineData("empty level")]
    [InlineData("clusters")]
    public void Rows_in_batches_give_the_same_answer(string name) =>
        Same.Figures(Fit(name, Data, options => options), Fit(name, new Batches(Data, 9_999), options => options));

    /// <summary>
    /// Around θ = 0 this family's formulas cancel, so the early passes, which bound no error, get few digits or none.
    /// </summary>
    [Theory]
    [InlineData(1e-2)]
    [InlineData(1e-5)]
    [InlineData(1e-8)]
    public void Rough_passes_cost_no_digit_where_the_formulas_cancel(double slope)
    {
        double[] x = [.. Enumerable.Range(0, 400).Select(row => (row / 2) - 90.0)];
        Table rows = new(
            Column.FromNumbers("x", x),
            Column.FromNumbers("y", x.Select((at, row) => (row % 2 == 0 ? 0.3 : 0.7) + (slope * at / 10)).ToArray())
        );
        GlmFit By(Solver solver) =>
            Glm.Fit("y ~ x", rows, new ContinuousBernoulliFamily(), new FitOptions { Solver = solver });

        Same.Figures(By(Solver.Newton), By(Solver.Auto));
    }

    [Theory]
    [InlineData("logistic", true)]
    [InlineData("beyond a float", false)]
    [InlineData("nearly aliased", false)]
    public void Only_the_rough_passes_of_a_well_scaled_design_are_in_single_precision(string name, bool isWellScaled)
    {
        List<DesignPass> passes = [];
        var watching = WatchedExecutor.With(pass =>
        {
            if (pass is BoundPass<DesignSums> { Pass: DesignPass { InSingles: true } own })
            {
                passes.Add(own);
            }
        });
        Fit(name, Data, options => options with { Executor = watching });

        Assert.Equal(isWellScaled, passes.Count > 0);
        Assert.All(passes, pass => Assert.True(((ObjectiveSummands)pass.Summands).Evaluation.IsRough));
    }

    [Fact]
    public void A_level_with_no_events_is_found_among_many()
    {
        GlmFit fit = Fit("empty level", Data, options => options);
        Assert.Equal(
            [("placep77", CoefficientLimit.NegativeInfinity)],
            fit.Coefficients.Where(c => c.Limit is not null).Select(c => (c.Name, c.Limit!.Value))
        );
    }

    [Fact]
    public void A_fit_allocates_far_less_than_a_quarter_of_its_data()
    {
        Fit("logistic", Data, options => options with { MaxThreads = 1 });
        long before = GC.GetAllocatedBytesForCurrentThread();
        Fit("logistic", Data, options => options with { MaxThreads = 1 });
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 6 * Rows * sizeof(double) / 8);
    }

    [Fact]
    public void A_fit_stops_when_it_is_cancelled()
    {
        using var source = new CancellationTokenSource();
        var progress = new Listener(source.Cancel);
        Assert.Throws<OperationCanceledException>(() =>
            Fit("many levels", Data, options => options with { Progress = progress, CancellationToken = source.Token })
        );
        Assert.Equal(1, progress.Reports);
    }

    [Fact]
    public void Cancelling_also_stops_the_later_analyses()
    {
        using var source = new CancellationTokenSource();
        GlmFit fit = Fit("logistic", Data, options => options with { CancellationToken = source.Token });
        source.Cancel();

        Assert.Throws<OperationCanceledException>(() => fit.Intervals(IntervalMethod.Profile));
        Assert.Throws<OperationCanceledException>(fit.TestTerms);
        Assert.Throws<OperationCanceledException>(() => fit.Rows().Count());
    }

    [Fact]
    public void Term_tests_equal_the_fits_of_the_reduced_models()
    {
        GlmFit reduced = Glm.Fit("hit ~ x1 + x2 + x3 + x4", Data, new BinomialFamily());
        Close.To(reduced.Deviance!.Value, Fit("logistic", Data, options => options).TestTerms()[0].Deviance, 1e-12);
    }

    private static Func<IRowSource, IExecutor> Watching(List<Evaluation> evaluations, List<int> thinnings) =>
        WatchedExecutor.With(pass =>
        {
            if (
                pass is BoundPass<DesignSums>
                {
                    Pass: DesignPass { Summands: ObjectiveSummands summands, Columns.Count: > 1 }
                } bound
            )
            {
                evaluations.Add(summands.Evaluation);
                thinnings.Add(bound.Extent.Thinning);
            }
        });

    private static GlmFit Fit(string name, IRowSource rows, Func<FitOptions, FitOptions> change) =>
        Glm.Fit(Models[name].Formula, rows, Models[name].Family, change(Models[name].Options));

    private static Table Simulate()
    {
        var random = new Random(7);
        double[] Each(Func<int, double> value) => [.. Enumerable.Range(0, Rows).Select(value)];
        double[][] x = [.. Enumerable.Range(0, 66).Select(_ => Each(_ => (2 * random.NextDouble()) - 1))];
        double[] place = Each(_ => Math.Floor(80 * Math.Pow(random.NextDouble(), 2))),
            exposure = Each(_ => 0.1 + random.NextDouble());
        double[] eta = Each(row =>
            (1.5 * x[0][row]) - (0.5 * x[1][row]) + (0.4 * Math.Sin(place[row])) + (0.5 * row / Rows)
        );
        double[] count = Each(row => Poisson.Sample(random, exposure[row] * Math.Exp(eta[row])));
        return new Table([
            .. x.Select((values, j) => Column.FromNumbers($"x{j}", values)),
            Column.FromText("place", place.Select(code => $"p{code:00}")),
            Column.FromText("region", place.Select(code => $"r{Math.Floor(code / 10)}")),
            Column.FromText("era", Enumerable.Range(0, Rows).Select(row => $"e{row / 23_000}")),
            Column.FromNumbers("time", Each(row => 1.7e9 + row)),
            Column.FromNumbers("rare", Each(row => row % 5000 == 4321 ? 1 : 0)),
            Column.FromNumbers("exposure", exposure),
            Column.FromNumbers("count", count),
            Column.FromNumbers("barren", Each(row => place[row] == 77 ? 0 : count[row])),
            Column.FromNumbers("hit", Each(row => Math.Min(count[row], 1))),
            Column.FromNumbers("cost", Each(row => Gamma.Sample(random, 2, Math.Exp(-7 - eta[row])))),
        ]);
    }

    private sealed class Listener(Action onReport) : IProgress<GlmProgress>
    {
        public int Reports { get; private set; }

        public void Report(GlmProgress value)
        {
            Reports++;
            onReport();
        }
    }
}
