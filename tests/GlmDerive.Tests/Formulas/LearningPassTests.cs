using CsCheck;
using GlmDerive.Designs;
using GlmDerive.Designs.Learning;
using GlmDerive.Testing;
using static GlmDerive.Tests.Formulas.Sources;

namespace GlmDerive.Tests.Formulas;

public class LearningPassTests
{
    [Fact]
    public void Sums_that_travel_as_bytes_from_any_partitions_give_the_same_design() =>
        Gen.Select(Gen.OneOf(Gen.Int[1, 12], Gen.Int[13, 400]), Gen.Int)
            .Always(
                sample =>
                {
                    const string Formula =
                        "y ~ lump(g, 30) + poly(scale(x), 5) + poly(w, 3) + bs(x, 6) + cut(x, 3) + I(x - "
                        + "median(x)) + interaction(w, x > 1e9 + 0.5) + is.na(z)";
                    var random = new Random(sample.Item2);
                    Column Draw(string name, Func<int, double> value) =>
                        Numbers(name, [.. Enumerable.Range(0, 300).Select(i => random.Next(20) == 0 ? NA : value(i))]);
                    var table = new Table(
                        Draw("y", _ => random.NextDouble()),
                        Draw("x", _ => 1e9 + random.NextDouble()),
                        Draw("w", i => i / 60),
                        Draw("z", _ => 1),
                        Column.FromText("g", Enumerable.Range(0, 300).Select(i => $"g{random.Next(1 + (i / 40))}"))
                    );
                    var stream = new Batched(table, sample.Item1);
                    var request = new DesignRequest([], "y") { Subset = "y > quantile(y, 0.1)" };

                    var (local, remote) = (
                        DesignMatrix.Learn(Formula, table, request),
                        DesignMatrix.Learn(Formula, stream, request with { Executor = new RemoteExecutor(stream) })
                    );

                    Assert.Equal(local.Layout.ColumnNames, remote.Layout.ColumnNames);
                    Assert.Equal(local.Warnings, remote.Warnings);
                    Assert.Equal(local.RowCount, remote.RowCount);
                    Assert.Equal(local.Clusters.Select(way => way.Levels), remote.Clusters.Select(way => way.Levels));

                    // A mean near 1e9 is held only to 1.2e-7, which moves scale(x) but no polynomial of it.
                    Assert.Equal(
                        DesignMatrix.Rows(local).SelectMany(row => row),
                        DesignMatrix.Rows(remote).SelectMany(row => row),
                        (a, b) => Math.Abs(a - b) < 1e-11
                    );
                },
                samples: 30
            );

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(1000)]
    public void Polynomials_of_high_degree_stay_orthonormal_when_partitions_merge(int batchRows)
    {
        var table = new Table(Numbers("x", [.. Enumerable.Range(0, 2000).Select(i => Math.Exp(i / 20 / 40.0))]));

        var rows = DesignMatrix.Rows(DesignMatrix.Learn("~ 0 + poly(x, 20)", new Batched(table, batchRows)));

        Assert.All(Enumerable.Range(0, 400), k =>
            Close.To(k / 20 == k % 20 ? 1 : 0, rows.Sum(row => row[k / 20] * row[k % 20]), 0, 1e-10)
        );
    }

    [Theory]
    [InlineData("even", 3)]
    [InlineData("ties", 2)]
    [InlineData("outlier", 4)]
    [InlineData("every magnitude", 4)]
    [InlineData("subnormal", 4)]
    public void Quantiles_of_many_rows_are_exact_in_a_few_passes_and_little_memory(string spread, int mostPasses)
    {
        var random = new Random(1);
        double[] x =
        [
            .. Enumerable
                .Range(0, 400_001)
                .Select(i =>
                    spread switch
                    {
                        "even" => 1.7e9 + random.NextDouble(),
                        "ties" => random.Next(-2, 3),
                        "outlier" => i == 9 ? -1.7e308
                        : i == 10 ? 1.7e308
                        : random.NextDouble(),
                        "subnormal" => random.Next(-3, 4) * double.Epsilon,
                        _ => Math.ScaleB(random.NextDouble() - 0.5, random.Next(-1000, 1000)),
                    }
                ),
        ];
        var stream = new Batched(new Table(Numbers("x", x)), 50_000);
        var executor = new RemoteExecutor(stream);

        var design = DesignMatrix.Learn(
            "~ I(x > quantile(x, 0.25)) + I(x > median(x))",
            stream,
            Plain with
            {
                Executor = executor,
            }
        );

        double[] sorted = [.. x.Order()];
        Assert.Equal(
            [sorted[100_000], sorted[200_000]],
            design.Encoding.Plan.Learners.Select(learner => ((NumberLearner)learner).Values[0][0])
        );
        Assert.InRange(executor.Passes.Count(name => name == nameof(LearningPass)), 2, mostPasses);
        Assert.InRange(executor.MostBytes, 1, x.Length * sizeof(double) / 2);
    }

    [Fact]
    public void Knots_of_many_rows_are_the_quantiles_between_the_boundary_knots()
    {
        var table = new Table(Numbers("x", [.. Enumerable.Range(0, 300_000).Select(i => i * 7919L % 300_000 * 1.0)]));

        var design = DesignMatrix.Learn("~ ns(x, df = 4, Boundary.knots = c(100000, 200002))", table, threads: 2);

        Assert.Equal([125_000.5, 150_001, 175_001.5], ((NumberLearner)design.Encoding.Plan.Learners[0]).Values[0]);
    }

    [Fact]
    public void A_refusal_finds_its_row_through_the_executor()
    {
        var stream = new Batched(new Table(Texts("x", "1|2|3|4|n/k|6|n/k")), 2);

        var refusal = Assert.Throws<GlmInputException>(() =>
            DesignMatrix.Learn("~ x", stream, Plain with { Executor = new RemoteExecutor(stream) })
        );

        Assert.StartsWith(
            "row 5: column 'x' is mostly numbers, but holds 'n/k'",
            refusal.Message,
            StringComparison.Ordinal
        );
        Assert.Equal(("stray-text", "x"), (refusal.Code, refusal.Column));
    }

    [Fact]
    public void A_design_notices_that_its_array_has_changed()
    {
        double[] x = [1, 2, 3];
        var design = DesignMatrix.Learn(
            "~ d",
            new Table(Column.FromNumbers("x", x)),
            Plain with
            {
                Definitions = ["d = 2*x"],
            }
        );
        design.RequireUnchanged();

        x[1] = 5;

        Assert.Equal("x", Assert.Throws<GlmInputException>(design.RequireUnchanged).Column);
    }

    [Fact]
    public void A_partition_is_bound_once()
    {
        var table = new Table(Numbers("x", 1, 2), Numbers("unused", 3, 4));
        var design = DesignMatrix.Learn("~ X", new Batched(table, 1));
        var partition = new Partitions.Partition(table, 0, 0);

        Assert.Same(design.Bind(partition), design.Bind(partition));
        Assert.Equal(["x"], design.SourceColumns);
    }
}
