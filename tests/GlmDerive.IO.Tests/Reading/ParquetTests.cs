using System.Globalization;
using GlmDerive.Testing;
using Parquet;
using Parquet.Serialization;

namespace GlmDerive.IO.Tests.Reading;

public class ParquetTests : DataFolder
{
    /// <summary>
    /// Written by pyarrow with version 2 data pages: b = [true, true, true], a dictionary g = [x, null, w], and a list
    /// l.
    /// </summary>
    private const string FromArrow = """
        UEFSMRUGFRAVEFwVBhUAFQYVBhUEFQASHAAAAAYBAgAAAAYBFQQVFBUYTBUEFQASAAAKJAEAAAB4AQAAAHcVBhUKFQpcFQYVAhUGFRAVBBUAEhwAAAADBQEDAhUEFSAVJEwVBBUAEgAA
        EDwBAAAAAAAAAAIAAAAAAAAAFQYVEBUQXBUGFQIVBhUQFQYVBBIcAAAABgADNwABAwIVBBlsNQAYBnNjaGVtYRUGABUAJQIYAWIAFQwlAhgBZyUATBwAAAA1AhgBbBUCFQZMPAAAADUE
        GARsaXN0FQIAFQQlAhgHZWxlbWVudAAWBhkcGTwmABwVABkVBhkYAWIVAhYGFkAWQCYISRwVABUGFQIAPCkGGSYABgAAACYAHBUMGTUABhAZGAFnFQIWBhZqFm4mfCZIKSwVBBUAFQIA
        FQAVEBUCADwWBBkGGSYCBAAAACYAHBUEGTUABhAZOAFsBGxpc3QHZWxlbWVudBUCFgYWfBaAASb2ASa2ASksFQQVABUCABUAFRAVAgA8KSYGABlGAAIABAAAABamAhYGJggWrgIAKCBw
        YXJxdWV0LWNwcC1hcnJvdyB2ZXJzaW9uIDI1LjAuMBk8HAAAHAAAHAAAADQBAABQQVIx
        """;

    /// <summary>
    /// Written by DuckDB 1.5.1 as version 2: forty 32-bit numbers x that swing between ±2,000,000,000.
    /// </summary>
    private const string FromDuckDb = """
        UEFSMRUAFfgQFdQDLBVQFQoVBhUGAAC8CFQCAAAAUAGAEAgo/8+s8w75n9nmHSEACQEw/E/W3AEAAADIP1lzVwET8JD+ZM2dAwAAgPGTNXcbAAAApE/W3LEAAADoPVlzFwQAAID0ZM2d
        FgAAgMOTNXd3AAAAzE7W3GECAAAIOllz1wsAAADjZM2dOQAAgHWTNXcTAQAAdE3W3BEFAAAoNFlzlxcAAIDJZM2dbAAAgAeTNXfvAQAAnEvW3MEIAABILFlzVycAAACoZM2drwAAgHmS
        NXcAAZX+AQD+AQD+AQD+AQD+AQD+AQD+AQD+AQD+AQD+AQD+AQD+AQD+AQDmAQAVBBksNQAYDWR1Y2tkYl9zY2hlbWEVAgAVAiUCGAF4JSIAFlAZHBkcJgAcFQIZFQoZGAF4FQIWUBae
        ERb6AyYIPBgE/5M1dxgEAGzKiBYAKAT/kzV3GAQAbMqIEREAAAAWnhEWUCYIFvoDACglRHVja0RCIHZlcnNpb24gdjEuNS4xIChidWlsZCBjNWExYmUwKRkcHAAAAJgAAABQQVIx
        """;

    private static readonly ReadOptions Managed = new() { UsesManagedParquet = true };

    [Fact]
    public void Differences_wider_than_their_type_are_refused_as_pyarrow_refuses_them()
    {
        var path = Write(Convert.FromBase64String(FromDuckDb), "data.parquet");

        Assert.StartsWith("Column 'x' of data.parquet is damaged", RefusalOf(path), StringComparison.Ordinal);
        Assert.Contains(
            "delta-encoded across most of their range",
            Refusal(() => TableFile.Read(path, Managed)),
            StringComparison.Ordinal
        );
    }

    /// <summary>The values are those that make.py gave to pyarrow.</summary>
    [Theory]
    [InlineData("half=1.5|NA|-0.25")]
    [InlineData("single=0.10000000149011612|NA|2")]
    [InlineData("u32=4000000000|NA|1")]
    [InlineData("u64=18446744073709551615|NA|1")]
    [InlineData("money=-0.05|NA|12.3")]
    [InlineData("wide=0.1111111111111111|NA|-3")]
    [InlineData("stamp:1969-12-31 23:59:59.999999999|NA|1970-01-02")]
    [InlineData("far:10000-01-01|NA|0001-01-01")]
    [InlineData("time:01:02:03.5|NA|10:20:30")]
    [InlineData("id:01020000-0000-0000-0000-000000000000|NA|00000000-0000-0000-0000-000000000001")]
    [InlineData("blob:FF00|NA|ok")]
    [InlineData("nothing=NA|NA|NA")]
    public void Every_flat_type_is_read(string column) =>
        Assert.Equal(column, Show(TableFile.Read(Sample("types"), new() { Columns = [column.Split('=', ':')[0]] })));

    [Fact]
    public void Version_2_encodings_are_read_or_refused_by_name()
    {
        var table = TableFile.Read(Sample("version2"));

        Assert.Equal(
            "site:Zürich-Nord|Zürich-West|NA plain:Basel-Land|Basel-Stadt|NA "
                + "day:2023-01-11|NA|1969-12-31 flag:TRUE|FALSE|NA",
            Show(table)
        );
        Assert.True(table["day"].HasOwnDates);
        Assert.Equal("plain:Basel-Land|Basel-Stadt|NA", Show(Read("plain")));
        Assert.Matches("^Column 'site' .* text that is not ASCII", Refusal(() => Read("site")));
        Assert.Matches("^Column 'flag' .* run-length encoded Booleans", Refusal(() => Read("flag")));

        static Table Read(string column) => TableFile.Read(Sample("version2"), Managed with { Columns = [column] });
    }

    [Fact]
    public void The_LZ4_of_Hadoop_is_read_or_refused_by_name()
    {
        var path = PathOf("data.parquet");
        using (
            var writer = new ParquetSharp.ParquetFileWriter(
                path,
                [new ParquetSharp.Column<long>("t")],
                ParquetSharp.Compression.Lz4Hadoop
            )
        )
        {
            using (var group = writer.AppendRowGroup())
            using (var column = group.NextColumn().LogicalWriter<long>())
            {
                column.WriteBatch([1_593_604_800, 1_593_604_801]);
            }

            writer.Close();
        }

        Assert.Equal("t=1593604800|1593604801", Show(TableFile.Read(path)));
        Assert.Contains(
            "misreads Hadoop's LZ4",
            Refusal(() => TableFile.Read(path, Managed)),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task Bare_LZ4_under_the_same_name_is_read_by_both_libraries()
    {
        var path = PathOf("data.parquet");
        await ParquetSerializer.SerializeAsync(
            [new Typed { Id = 7 }],
            path,
            new ParquetOptions { CompressionMethod = CompressionMethod.LZ4 }
        );

        Assert.Equal(
            ("7", "7"),
            (TableFile.Read(path)["Id"].GetText(0), TableFile.Read(path, Managed)["Id"].GetText(0))
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_page_that_fails_its_checksum_is_refused(bool managed)
    {
        var options = new ReadOptions { UsesManagedParquet = managed };
        var bytes = File.ReadAllBytes(Sample("checksums"));
        bytes[bytes.AsSpan().IndexOf(BitConverter.GetBytes(2.5))] ^= 1;

        Assert.Equal("x=1.5|2.5|1.5", Show(TableFile.Read(Sample("checksums"), options)));
        Assert.Matches("^Column 'x' .* is damaged.*checksum", Refusal(() => TableFile.Read(Write(bytes), options)));
    }

    [Fact]
    public void Categories_and_durations_say_what_a_model_makes_of_them()
    {
        var table = TableFile.Read(Sample("pandas-ms"));

        Assert.Equal("dose:high|low|mid sorted:b|a|b grade=1|2|3 wait=1000|2000|3000", Show(table));
        Assert.Equal("level-order numeric-categories duration-unit", Codes(table.Warnings));
        Assert.EndsWith(
            "write factor(dose, levels = c(\"low\", \"mid\", \"high\")).",
            table.Warnings[0].Message,
            StringComparison.Ordinal
        );
        Assert.EndsWith("a number of milliseconds.", table.Warnings[2].Message, StringComparison.Ordinal);
        Assert.Contains(
            "cannot be read on this system",
            TableFile.Read(Sample("pandas-ms"), Managed).Warnings[0].Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Parts_whose_durations_differ_in_unit_are_refused()
    {
        Write(File.ReadAllBytes(Sample("pandas-ms")), "parts/0");
        Write(File.ReadAllBytes(Sample("pandas-ns")), "parts/1");

        Assert.Matches("'wait' counts milliseconds in .*, but nanoseconds in", RefusalOf(PathOf("parts"), "~ wait"));
    }

    [Fact]
    public async Task The_same_rows_give_the_same_fit_from_CSV_a_workbook_Parquet_and_records()
    {
        var random = new Random(1);
        Policy[] policies =
        [
            .. Enumerable
                .Range(0, 300)
                .Select(i => new Policy
                {
                    Region = i % 17 == 3 ? null : random.GetItems(["north", "south", "Zürich"], 1)[0],
                    Age = i % 23 == 5 ? null : random.Next(18, 80),
                    Premium = random.Next(100, 99_999) / 100m,
                    Share = random.NextDouble(),
                    Smoker = random.Next(2) == 0,
                    Claims = random.Next(5),
                }),
        ];
        object?[][] cells =
        [
            ["Region", "Age", "Premium", "Share", "Smoker", "Claims"],
            .. policies.Select(p => new object?[] { p.Region, p.Age, p.Premium, p.Share, p.Smoker, p.Claims }),
        ];
        var csv = Write(
            string.Concat(
                cells.Select(row =>
                    string.Join(',', row.Select(cell => Convert.ToString(cell, CultureInfo.InvariantCulture))) + "\n"
                )
            )
        );
        var parquet = await WriteParquet(policies, rowGroupSize: 7);
        IRowSource[] others =
        [
            TableFile.Read(Write(Xlsx.Of(new Xlsx.Sheet("Data", cells)), "data.xlsx")),
            TableFile.Read(parquet),
            TableFile.Stream(parquet),
            TableFile.Read(parquet, Managed),
            Table.FromRecords(policies),
        ];

        static IEnumerable<(string, double?, double?)> Fit(IRowSource data) =>
            Glm.Fit("Claims ~ Region + Age + Premium + Share + Smoker", data, new PoissonFamily())
                .Coefficients.Select(c => (c.Name, c.Estimate, c.StandardError));

        Assert.All(others, data => Assert.Equal(Fit(TableFile.Read(csv)), Fit(data)));
    }

    [Fact]
    public async Task Types_are_kept_and_long_identifiers_stay_distinct()
    {
        var path = await WriteParquet(
            [
                new Typed
                {
                    Id = long.MaxValue,
                    Code = "007",
                    Day = new DateTime(2020, 1, 2),
                    Small = 0.5f,
                },
                new Typed { Id = long.MaxValue - 1, Code = "8" },
            ],
            rowGroupSize: 1
        );

        Assert.Equal(
            "Id=9223372036854775807|9223372036854775806 Code:007|8 Day:2020-01-02|NA Small=0.5|NA",
            Show(TableFile.Read(path))
        );
        Assert.Equal(Show(TableFile.Read(path)), Show(TableFile.Read(path, Managed)));
    }

    [Fact]
    public async Task A_fault_is_refused_with_its_row_and_a_damaged_file_by_name()
    {
        var path = await WriteParquet(
            [new Policy(), new Policy(), new Policy { Share = double.PositiveInfinity }],
            rowGroupSize: 2
        );

        Assert.StartsWith(
            "data.parquet, row 3: column 'Share' holds 'Inf'",
            RefusalOf(path, "~ Share"),
            StringComparison.Ordinal
        );
        Assert.StartsWith(
            "cut.parquet cannot be read as Parquet",
            RefusalOf(Write(File.ReadAllBytes(path)[..^20], "cut.parquet")),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_list_is_refused_only_where_it_is_used()
    {
        var path = Write(Convert.FromBase64String(FromArrow), "data.parquet");

        Assert.Equal("b:TRUE|TRUE|TRUE g:x|NA|w", Show(TableFile.Read(path)));
        Assert.Contains("is a list or a structure", RefusalOf(path, "~ l"), StringComparison.Ordinal);
    }

    private static string Sample(string name) =>
        Repository.PathOf($"tests/GlmDerive.IO.Tests/Reading/Parquet/{name}.parquet");

    private async Task<string> WriteParquet<T>(T[] rows, int rowGroupSize)
    {
        await ParquetSerializer.SerializeAsync(
            rows,
            PathOf("data.parquet"),
            new ParquetOptions { RowGroupSize = rowGroupSize }
        );
        return PathOf("data.parquet");
    }

    private sealed class Policy
    {
        public string? Region { get; set; }

        public int? Age { get; set; }

        public decimal Premium { get; set; }

        public double Share { get; set; }

        public bool Smoker { get; set; }

        public long Claims { get; set; }
    }

    private sealed class Typed
    {
        public long Id { get; set; }

        public string? Code { get; set; }

        public DateTime? Day { get; set; }

        public float? Small { get; set; }
    }
}
