using GlmDerive.Compilation;
using GlmDerive.IO;
using GlmDerive.Reports;
using GlmDerive.Testing;

namespace GlmDerive.Cli.Tests.Spark;

/// <summary>A fit on two executor processes is the local fit, whatever befalls them.</summary>
[Collection(nameof(Scratch))]
public sealed class ClusterTests(Cluster cluster) : IClassFixture<Cluster>
{
    private const string Plain = "y ~ x + z + g";

    private static readonly Dictionary<string, Func<IRowSource, GlmFit>> Fits = new()
    {
        ["knots, weights and clusters"] = rows =>
            Glm.Fit(
                "y ~ ns(x, 3) + scale(z) + g + `a.b`",
                rows,
                new PoissonFamily(),
                new() { Weights = "w", Cluster = "firm" }
            ),
        ["a subset and a definition"] = rows =>
            Glm.Fit(
                "y ~ big + g",
                rows,
                new NegativeBinomialFamily(),
                new()
                {
                    Subset = "z > median(z)",
                    Definitions = ["big = x > 0.5"],
                    Covariance = CovarianceKind.HC1,
                }
            ),
        ["separation"] = rows => Glm.Fit("barren ~ x + g", rows, new PoissonFamily()),
        ["a lasso"] = rows =>
            Glm.Fit(
                "y ~ x + z + w",
                rows,
                new PoissonFamily(),
                new() { Penalty = PenaltyOptions.Lasso with { FoldColumn = "fold", Lambdas = [0.1, 0.01] } }
            ),
        ["a smooth"] = rows => Glm.Fit("y ~ x + s(z)", rows, new PoissonFamily()),
        ["text in one batch"] = rows => Glm.Fit("y ~ factor(code)", rows, new NormalFamily()),
        ["a family of one's own"] = rows =>
            Glm.Fit(
                "y ~ x",
                rows,
                DeclarationLoader.CompileFamily(
                    "family Failures\nresponse y in integers [0, inf)\nparameter q in (0, 1)\npmf (1 - "
                        + "q)*q^y\nlinks log"
                )
            ),
    };

    public static TheoryData<string> Names => [.. Fits.Keys];

    [TheoryNeeds(Cluster.Pyspark)]
    [MemberData(nameof(Names))]
    public void A_fit_is_the_local_one(string name)
    {
        (GlmFit local, GlmFit far) = (Fits[name](cluster.Local), Fits[name](cluster.Rows));
        Agree(local.Coefficients, far.Coefficients);
        Close.To(local.Deviance!.Value, far.Deviance, 1e-7);
        Assert.Equal(local.Observations, far.Observations);
        Assert.Equal(local.Warnings.Select(warning => warning.Code), far.Warnings.Select(warning => warning.Code));
    }

    [Needs(Cluster.Pyspark)]
    public void A_likelihood_fit_is_the_local_one()
    {
        LikelihoodFit Fit(IRowSource rows) => Glm.FitLikelihood("y ~ x; zi ~ g", rows, new PoissonFamily());
        Agree(Fit(cluster.Local).Coefficients, Fit(cluster.Rows).Coefficients);
    }

    [Needs(Cluster.Pyspark)]
    public void A_fit_takes_few_jobs_its_refits_share_theirs_and_its_report_takes_none()
    {
        int before = cluster.Rows.Driver.Requests;
        GlmFit fit = Glm.Fit(Plain, cluster.Rows, new PoissonFamily());
        Assert.InRange(cluster.Rows.Driver.Requests - before, 3, 8);
        Assert.All(Glm.Fit(Plain, cluster.Local, new PoissonFamily()).TestTerms().Zip(fit.TestTerms()), pair =>
            Close.To(pair.First.Statistic!.Value, pair.Second.Statistic, 1e-7)
        );
        Assert.Contains("random sample", FitReport.Of(fit).ToHtml(), StringComparison.Ordinal);
    }

    [TheoryNeeds(Cluster.Pyspark)]
    [InlineData("y ~ code", "'lost'")]
    [InlineData("I(y - 1) ~ x", "-1")]
    [InlineData("y ~ log(x - 0.5)", "undefined")]
    public void Bad_data_are_refused_by_value(string formula, string mention) =>
        Assert.Contains(
            mention,
            Assert.Throws<GlmInputException>(() => Glm.Fit(formula, cluster.Rows, new PoissonFamily())).Message,
            StringComparison.Ordinal
        );

    [Needs(Cluster.Pyspark)]
    public void Executors_write_the_local_predictions()
    {
        GlmModel model = Glm.Fit(Plain, cluster.Local, new PoissonFamily()).Model;
        string output = cluster.PathOf("scored");
        Assert.StartsWith(
            "270 of 270,000 rows",
            Assert.Single(cluster.Rows.Predict(model, output, ["g"])).Message,
            StringComparison.Ordinal
        );
        Table scored = TableFile.Read(output);
        Assert.Equal(["g", "prediction", "standard_error", "lower", "upper"], scored.ColumnNames);
        Assert.Equal(
            model.Predict(cluster.Local).Select(row => row.Upper ?? double.NaN).Order(),
            scored["upper"].Numbers.ToArray().Order()
        );
        Assert.Contains(
            "already exists",
            Assert.Throws<GlmInputException>(() => cluster.Rows.Predict(model, output)).Message,
            StringComparison.Ordinal
        );
    }

    [Needs(Cluster.Pyspark)]
    public void Faults_change_no_bit_changed_rows_are_noticed_and_nothing_is_left()
    {
        string folder = cluster.Rows.Driver.Folder;
        GlmFit Fit(Action? midway = null, CancellationToken token = default) =>
            Glm.Fit(
                Plain,
                cluster.Rows,
                new PoissonFamily(),
                new() { Progress = new Once(midway), CancellationToken = token }
            );
        void DropHeldRows() =>
            Array.ForEach(Directory.GetFiles(folder, "*.rows", SearchOption.AllDirectories), File.Delete);

        Coefficient[] expected = [.. Fit().Coefficients];
        Assert.Equal(
            expected,
            Fit(() => Cluster.ProcessesWith(folder, "CoarseGrainedExecutorBackend")[0].Kill()).Coefficients
        );
        Assert.Equal(expected, Fit(DropHeldRows).Coefficients);

        using var cancel = new CancellationTokenSource();
        Assert.ThrowsAny<OperationCanceledException>(() => Fit(() => cancel.CancelAfter(50), cancel.Token));
        Assert.Equal(expected, Fit().Coefficients);

        (string text, DateTime written) = (File.ReadAllText(cluster.Data), File.GetLastWriteTimeUtc(cluster.Data));
        File.WriteAllText(cluster.Data, text.Replace(",g1,", ",g2,", StringComparison.Ordinal));
        File.SetLastWriteTimeUtc(cluster.Data, written);
        Exception? changed = Record.Exception(() => Fit(DropHeldRows));
        File.WriteAllText(cluster.Data, text);
        cluster.Stop();
        Assert.Equal("data-changed", Assert.IsType<GlmInputException>(changed).Code);
        Assert.False(Directory.Exists(folder));
        Assert.Empty(Cluster.ProcessesWith(folder));
    }

    private static void Agree(CoefficientTable local, CoefficientTable far) => Assert.All(local.Zip(far), pair =>
        {
            Assert.Equal((pair.First.Name, pair.First.Limit), (pair.Second.Name, pair.Second.Limit));
            Close.To(
                pair.First.Estimate ?? 0,
                pair.Second.Estimate ?? 0,
                1e-7,
                1e-7 * (pair.First.StandardError ?? 0),
                pair.First.Name
            );
            Close.To(pair.First.StandardError ?? 0, pair.Second.StandardError ?? 0, 1e-7, what: pair.First.Name);
        });

    private sealed class Once(Action? act) : IProgress<GlmProgress>
    {
        public void Report(GlmProgress value) => Interlocked.Exchange(ref act, null)?.Invoke();
    }
}
