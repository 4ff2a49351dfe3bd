using GlmDerive.Families;
using GlmDerive.Inference;
using GlmDerive.Partitions;

namespace GlmDerive.Tests.Fitting;

/// <summary>A fit of rows that are elsewhere is the local fit, and brings back no more than a sample of them.</summary>
public sealed class RemoteRowsTests
{
    public const string OfEvents = "events ~ 1 + offset(log(time))";

    /// <summary>More than a sample holds.</summary>
    private const int ManyRows = 280_000;

    private static readonly Table Many = Simulate(ManyRows);

    /// <summary>Survival times as counts, whose Pearson's χ² is large; perhaps with one row of two events.</summary>
    public static Table RareEvents(int? secondEventAt) =>
        new(
            Column.FromNumbers("time", Enumerable.Range(0, ManyRows).Select(row => row % 2 == 0 ? 0.01 : 1).ToArray()),
            Column.FromNumbers(
                "events",
                Enumerable
                    .Range(0, ManyRows)
                    .Select(row =>
                        row == secondEventAt ? 2.0
                        : row % 5 == 0 ? 1
                        : 0
                    )
                    .ToArray()
            )
        );

    [Fact]
    public void A_large_fit_starts_from_a_sample_that_is_held_here()
    {
        var far = new FarRows(Many);
        GlmFit fit = Glm.Fit("y ~ x + g", far, new PoissonFamily());
        Same.Figures(Glm.Fit("y ~ x + g", Many, new PoissonFamily()), fit);
        HeldSample sample = fit.Design.Executor.Sample!;
        Assert.Equal(4, sample.Stride);

        // Four standard deviations of a binomial count.
        Assert.InRange(sample.Table.RowCount, (ManyRows / 4) - 920, (ManyRows / 4) + 920);
        Assert.All(far.Jobs, job => Assert.Equal(1, job.Thinning));
        Assert.InRange(far.Jobs.Count, 3, 6);
        Assert.Equal(0, far.MostBatchesFetched);
    }

    [Fact]
    public void A_subset_at_the_end_is_numbered_as_a_local_one_and_is_not_searched_for_here()
    {
        var far = new FarRows(Many);
        var options = new FitOptions { Subset = "id > 200000" };
        GlmFit local = Glm.Fit("barren ~ x + g", Many, new PoissonFamily(), options),
            fit = Glm.Fit("barren ~ x + g", far, new PoissonFamily(), options);
        Same.Figures(local, fit);
        Assert.Equal(local.Model.Contents.Fingerprint, fit.Model.Contents.Fingerprint);
        Assert.Equal(0, far.MostBatchesFetched);
        Assert.Equal(local.Rows().Select(row => row?.Fitted == 0), fit.Rows().Select(row => row?.Fitted == 0));
        options = new FitOptions { Subset = "id < 0" };
        Assert.Equal(
            "no-rows",
            Assert.Throws<GlmInputException>(() => Glm.Fit("y ~ x", far, new PoissonFamily(), options)).Code
        );
    }

    [Fact]
    public void Sampled_rows_keep_their_places_and_their_separation()
    {
        GlmFit fit = Glm.Fit("barren ~ x + g", new FarRows(Many), new PoissonFamily());
        Table sample = fit.Design.Executor.Sample!.Table;
        DiagnosedBatch shown = Assert.Single(DiagnosedBatch.Shown(fit.Fitted));
        for (int row = 0; row < sample.RowCount; row += 97)
        {
            int origin = int.Parse(sample.Place(row)["row ".Length..], provider: null) - 1;
            Assert.Equal(Many["x"].Numbers.Span[origin], sample["x"].Numbers.Span[row]);
            Assert.Equal(Many["g"].GetText(origin) == "g2", shown.Rows[row]!.Value.Fitted == 0);
        }
    }

    [Fact]
    public void One_row_outside_the_sample_is_enough_to_show_that_events_are_not_single()
    {
        GlmFit single = Glm.Fit(OfEvents, new FarRows(RareEvents(null)), new PoissonFamily());
        int unsampled = Enumerable
            .Range(0, 100)
            .First(row => !single.Design.Executor.Sample!.Origins.Contains((0, row)));
        Assert.DoesNotContain("overdispersed", single.ToString());
        Assert.Contains(
            "overdispersed",
            Glm.Fit(OfEvents, new FarRows(RareEvents(unsampled)), new PoissonFamily()).ToString()
        );
    }

    [Fact]
    public void Every_family_distribution_and_link_of_the_catalogue_can_be_sent()
    {
        object[] all =
        [
            .. BuiltIn.Families.Select(family => (object)(family, family.Bind(family.DefaultLink))),
            .. BuiltIn.Distributions,
            .. BuiltIn.Links,
        ];
        var copies = (object[])PassCodec.Read(PassCodec.Write(all, []), []);
        Assert.Equal(all.Select(item => item.ToString()), copies.Select(item => item.ToString()));
    }

    [Fact]
    public void Collections_keep_their_comparers_and_shapes()
    {
        object[] sent =
        [
            new HashSet<string>(StringComparer.OrdinalIgnoreCase) { "a" },
            new Dictionary<string, int> { ["b"] = 2 },
            new double[,]
            {
                { 1, 2, 3 },
            },
            new FitOptions { SymbolColumns = new SortedDictionary<string, string> { ["n"] = "trials" } },
        ];
        var read = (object[])PassCodec.Read(PassCodec.Write(sent, []), []);
        Assert.Contains("A", (HashSet<string>)read[0]);
        Assert.Equal(2, ((Dictionary<string, int>)read[1])["b"]);
        Assert.Equal(3, ((double[,])read[2])[0, 2]);
        Assert.Equal("trials", ((FitOptions)read[3]).SymbolColumns!["n"]);
    }

    private static Table Simulate(int rows)
    {
        var random = new Random(5);
        double[] Each(Func<int, double> value) => [.. Enumerable.Range(0, rows).Select(value)];
        double[] x = Each(_ => random.NextDouble()),
            y = Each(row => MathNet.Numerics.Distributions.Poisson.Sample(random, Math.Exp(x[row] + (row % 3 * 0.2))));
        return new Table(
            Column.FromNumbers("id", Each(row => row)),
            Column.FromNumbers("x", x),
            Column.FromText("g", Enumerable.Range(0, rows).Select(row => $"g{row % 3}")),
            Column.FromNumbers("y", y),
            Column.FromNumbers("barren", Each(row => row % 3 == 2 ? 0 : y[row]))
        );
    }
}
