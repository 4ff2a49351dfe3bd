using System.Text;

namespace GlmDerive.IO.Tests.Reading;

public class StreamingTests : DataFolder
{
    /// <summary>Over 16 MB, so that it takes several batches, and a spooled copy goes to a temporary file.</summary>
    private static readonly Lazy<byte[]> Large = new(() =>
    {
        var random = new Random(1);
        var text = new StringBuilder("y,x,g,late,padding\n");
        for (var i = 0; i < 40_000; i++)
        {
            var x =
                i == 39_000 ? "\"$1,200\""
                : i % 100 == 7 ? "NA"
                : $"{random.Next(1000)}";
            text.AppendJoin(
                    ',',
                    $"{random.Next(6)}",
                    x,
                    $"g{random.Next(i < 38_000 ? 2 : 3)}",
                    i == 39_998 ? "12x" : "1",
                    new string('p', 450)
                )
                .Append('\n');
        }

        return Encoding.UTF8.GetBytes(text.ToString());
    });

    [Fact]
    public void A_streamed_file_gives_the_fit_of_the_loaded_one_though_a_level_and_a_format_come_late()
    {
        var path = Write(Large.Value);
        const string Formula = "y ~ g + scale(x)";

        var (streamed, loaded) = (
            Glm.Fit(Formula, TableFile.Stream(path), new PoissonFamily()),
            Glm.Fit(Formula, TableFile.Read(path), new PoissonFamily())
        );

        Assert.Equal(2, TableFile.Stream(path).ReadBatches(["y"]).Count());
        Assert.Equal(loaded.Warnings, streamed.Warnings);
        Assert.Equal(
            loaded.Coefficients.Select(c => c.Estimate!.Value),
            streamed.Coefficients.Select(c => c.Estimate!.Value),
            (a, b) => Math.Abs(a - b) < 1e-9
        );
    }

    [Fact]
    public void A_fault_in_the_last_batch_is_refused_with_its_line() =>
        Assert.StartsWith(
            "data.csv, line 40000: column 'late' is mostly numbers, but holds '12x'",
            Refusal(() => Glm.Fit("y ~ late", TableFile.Stream(Write(Large.Value)), new PoissonFamily())),
            StringComparison.Ordinal
        );

    [Fact]
    public void A_large_stream_is_spooled() =>
        Assert.Equal(
            1200,
            TableFile.Read(new MemoryStream(Large.Value), "the upload", new() { Columns = ["x"] })["x"].Numbers.Span[
                39_000
            ]
        );

    [Fact]
    public void Reading_reports_its_progress_and_can_be_cancelled()
    {
        using var cancellation = new CancellationTokenSource();
        var progress = new Listener(cancellation);

        Assert.ThrowsAny<OperationCanceledException>(() =>
            TableFile.Read(Write(Large.Value), new() { Progress = progress, CancellationToken = cancellation.Token })
        );
        Assert.InRange(progress.First!.Value, 0.01, 0.99);
    }

    [Fact]
    public void A_file_that_changes_between_passes_is_refused()
    {
        var source = TableFile.Stream(Write("x,y\n1,2\n3,4\n"));
        File.AppendAllText(PathOf("data.csv"), "5,6\n");

        Assert.StartsWith(
            "data.csv changed while it was being read",
            Refusal(() => source.ReadBatches(["x"]).ToList()),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_folder_is_its_parts_in_order_with_one_type_for_each_column()
    {
        Write("g,x\n1,3\n", "parts/part-10.csv");
        Write("X;g\n1,5;a\n2;b\n", "parts/part-2.csv");
        Write("g,x\n", "parts/part-3.csv");
        Write("", "parts/_SUCCESS");

        var table = TableFile.Read(PathOf("parts"));

        Assert.Equal("X=1.5|2|3 g:a|b|1", Show(table));
        Assert.EndsWith("part-10.csv, line 2", table.Place(2), StringComparison.Ordinal);
        Write("g,z\n1,3\n", "parts/part-11.csv");
        Assert.Contains("has the column 'X'", RefusalOf(PathOf("parts")), StringComparison.Ordinal);
    }

    [Fact]
    public void A_part_that_is_there_in_two_formats_is_refused()
    {
        Write("x,y\n1,2\n", "parts/a.csv");
        Write("x\ty\n1\t2\n", "parts/a.tsv");

        Assert.Contains("would count twice", RefusalOf(PathOf("parts")), StringComparison.Ordinal);
    }

    [Fact]
    public void The_names_of_partitions_are_columns()
    {
        Write("x,y\n1,2\n", "parts/year=2020/region=far%20east/0.csv");
        Write("x,y\n3,4\n", "parts/year=2021/region=__HIVE_DEFAULT_PARTITION__/0.csv");

        Assert.Equal("x=1|3 y=2|4 year=2020|2021 region:far east|NA", Show(TableFile.Read(PathOf("parts"))));
    }

    private sealed class Listener(CancellationTokenSource cancellation) : IProgress<GlmProgress>
    {
        public double? First { get; private set; }

        public void Report(GlmProgress value)
        {
            First ??= value.Fraction;
            cancellation.Cancel();
        }
    }
}
