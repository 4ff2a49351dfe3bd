using System.Globalization;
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

    [Fact]
    public void Differences_that_the_library_misreads_are_refused() =>
        Assert.Contains(
            "do not have the range",
            RefusalOf(Write(Convert.FromBase64String(FromDuckDb), "data.parquet"), "~ x"),
            StringComparison.Ordinal
        );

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
    public void What_the_library_cannot_read_is_refused_only_where_it_is_used()
    {
        var path = Write(Convert.FromBase64String(FromArrow), "data.parquet");

        Assert.Equal("g:x|NA|w", Show(TableFile.Read(path, new() { Columns = ["g"] })));
        Assert.Matches("^Column 'b' .* run-length encoded", RefusalOf(path, "b ~ g"));
        Assert.Contains("is a list or a structure", RefusalOf(path, "~ l"), StringComparison.Ordinal);
    }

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
