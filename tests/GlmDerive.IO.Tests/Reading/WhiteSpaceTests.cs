using System.Globalization;
using System.Text;
using CsCheck;
using GlmDerive.Testing;

namespace GlmDerive.IO.Tests.Reading;

/// <summary>
/// The expected tables are those that R's read.table gives, or read.delim where tabs keep empty cells.
/// </summary>
public class WhiteSpaceTests : DataFolder
{
    private const string Rows = "a 1.5 2\nb 20 4\na 3.25 7\n";
    private const string CleanTable = "g:a|b|a x=1.5|20|3.25 y=2|4|7";

    [Theory]
    [InlineData("g x y\na 1.5 2 \nb 20 4\na 3.25 7  \n", "")]
    [InlineData("  g x y \r\n a 1.5 2\r\n\tb 20 4\t\r\n \t \r\na 3.25 7", "")]
    [InlineData("g x y\na 1.5 2\nb\t20 4 \na 3.25 7\n", "")]
    [InlineData("g x y\na\t1.5\t2\nb\t20\t4\na\t3.25\t7\n", "")]
    [InlineData("g\tx\ty\n" + Rows, "")]
    [InlineData("g\t\tx\ty\na\t1.5\t2\t\nb\t20\t\t4\na\t3.25\t7\n", "")]
    [InlineData("g\tx\ty\na\t\t1.5\t2\nb\t\t20\t4\na\t\t3.25\t7\n", "")]
    [InlineData("g x y\na 1,5 2,0\nb 20,0 4,0\na 3,25 7,0\n", "")]
    [InlineData("g x y \n1 a 1.5 2\n2 b 20 4\n5 a 3.25 7\n", "row-names")]
    [InlineData("# larvae, by tank\n\n#it's \"open; ended\n  # a b\ng x y\n" + Rows, "")]
    [InlineData("# one, two, three\ng,x,y\na,1.5,2\nb,20,4\na,3.25,7\n", "")]
    [InlineData("# from NumPy\n# g x y\n" + Rows, "")]
    [InlineData("Larvae\n\ng x y\n" + Rows, "header-row")]
    [InlineData("g x y\n" + Rows + "# counted twice in 2020\n", "notes")]
    [InlineData("g x y\n" + Rows + "Total 24.75 13\n\nFrom the ledger\n", "totals-row notes")]
    public void Any_spacing_reads_as_the_clean_file(string text, string warnings)
    {
        var table = TableFile.Read(Write(text));

        Assert.Equal((CleanTable, warnings), (Show(table), Codes(table.Warnings)));
    }

    [Theory]
    [InlineData("g\tx\ty\na\t\t2\n\t20\t4\na\t3\t\n", "g:a|NA|a x=NA|20|3 y=2|4|NA")]
    [InlineData("home town\tx\nNew York\t1\t\nLa Paz\t2\t\n", "home town:New York|La Paz x=1|2")]
    [InlineData("town\t\tx\nNew York\t1\nRome\t\t2\n", "town:New York|Rome x=1|2")]
    [InlineData("g\tx\nr1\ta b\t\nr2\tc\t2\nr3\tc\t3\n", "g:a b|c|c x=NA|2|3")]
    [InlineData("Claims by region\nregion\t2019\t2020\na\t1\t2\nb\t3\t4\n", "region:a|b 2019=1|3 2020=2|4")]
    [InlineData("id name x\n1 \"Smith, J\" 3\n2\t\"Li,\tW\"\t4\n", "id=1|2 name:Smith, J|Li, W x=3|4")]
    [InlineData("hair eye sex\nred blue f\nfair brown m\n", "hair:red|fair eye:blue|brown sex:f|m")]
    [InlineData("home town\nNew York\nLa Paz\n", "home town:New York|La Paz")]
    [InlineData("dose\nGroup 1\nGroup 2\nGroup 1\n", "dose:Group 1|Group 2|Group 1")]
    [InlineData("#,y,x\n1,2,3\n2,5,4\n", "#=1|2 y=2|5 x=3|4")]
    [InlineData("# a note\n#\ty\n1\t2\n2\t5\n", "#=1|2 y=2|5")]
    [InlineData("# of claims,x\n1,2\n3,5\n", "# of claims=1|3 x=2|5")]
    [InlineData("#id,y\n#1,2\n#2,5\n", "#id:#1|#2 y=2|5")]
    [InlineData("#id,g\nk,a\nm,b\n", "#id:k|m g:a|b")]
    [InlineData("id,y\n#1,2\nA2,5\n", "id:#1|A2 y=2|5")]
    public void Spaces_tabs_and_hashes_that_belong_to_the_table_stay(string text, string expected) =>
        Assert.Equal(expected, Show(TableFile.Read(Write(text))));

    [Theory]
    [InlineData(
        "g x y\na 1 2\nb 3 \na 5 6\nb 7 8\n",
        "data.csv, line 3 has 2 cells, but the header names 3: 'b 3'. Write NA"
    )]
    [InlineData("g x y\na 1 2\nb\t3 4 5\na 5 6\nb 7 8\n", "data.csv, line 3 has 4 cells")]
    [InlineData("g\tx\ty\na\t\t2\nb\t3\na\t5\t6\nb\t\t8\n", "data.csv, line 3 has 2 cells")]
    [InlineData(
        "g x y\na 1 2\n# late\na 5 6\nb 7 8\n",
        "data.csv, line 3 has 2 cells, but the header names 3: '# late'. Move a comment"
    )]
    [InlineData("g x y z w\na 1 2\nb 3 4\n", "data.csv, line 2 has 3 cells, but the header names 5")]
    public void A_row_of_another_length_is_refused(string text, string message) =>
        Assert.StartsWith(message, RefusalOf(Write(text)), StringComparison.Ordinal);

    [Fact]
    public void Names_that_a_no_break_space_joins_are_explained() =>
        Assert.Contains("no-break space", RefusalOf(Write("g\u00A0x y\n" + Rows), "y ~ x"), StringComparison.Ordinal);

    [Fact]
    public void Tabs_line_columns_up_though_only_a_late_row_shows_it()
    {
        var text = "x\ty\n" + string.Concat(Enumerable.Repeat("1\t2\n", 500)) + "3\t\t4\n5\t6\n";
        var path = Write(text);

        Assert.Equal([2, 4, 6], TableFile.Read(path)["y"].Numbers.ToArray()[^3..]);
        Assert.Equal([2, 4, 6], TableFile.Stream(path).ReadBatches(["y"]).Single()["y"].Numbers.ToArray()[^3..]);
        Assert.Contains(
            "line 502 has 3 cells",
            Refusal(() => TableFile.Read(path, new() { Delimiter = '\t' })),
            StringComparison.Ordinal
        );
        Assert.Contains("line 502 has 3 cells", RefusalOf(Write(text + "7\t\n8\t9\n")), StringComparison.Ordinal);
    }

    [Fact]
    public void A_table_written_with_any_spacing_reads_back_the_same() =>
        Gen.Select(
                Gen.Int,
                Gen.OneOfConst(12, 40, 400),
                Gen.OneOfConst(0.02, 0.3, 1),
                Gen.OneOfConst(" ", "\t"),
                Gen.OneOfConst("\n", "\r\n")
            )
            .Always(
                sample =>
                {
                    var (seed, count, oddShare, usual, lineEnd) = sample;
                    var random = new Random(seed);
                    string[] words = ["north", "south", "Zürich", "a-rather-long-name-of-a-level", "NA"];
                    string Number() =>
                        random.Next(15) == 0
                            ? "NA"
                            : (random.Next(-9999, 9999) / 100m).ToString("0.##", CultureInfo.InvariantCulture);
                    string[][] rows =
                    [
                        .. Enumerable
                            .Range(0, count)
                            .Select(i =>
                                new[] { words[random.Next(5)], $"{i % 7}", Number(), words[random.Next(5)], $"{i % 5}" }
                            ),
                    ];
                    string[] names = ["g", "n", "x", "h", "y"];
                    var hasRowNames = random.Next(4) == 0;
                    var text = new StringBuilder(random.Next(3) == 0 ? $"# by tank, in 2020{lineEnd}#{lineEnd}" : "");
                    foreach (var (line, cells) in rows.Prepend(names).Index())
                    {
                        string[] written = hasRowNames && line > 0 ? [$"{line}", .. cells] : cells;
                        text.Append(Gap("")).Append(written[0]);
                        Array.ForEach(
                            written[1..],
                            cell => text.Append(Gap(usual)).Append(random.Next(9) == 0 ? $"\"{cell}\"" : cell)
                        );
                        text.Append(Gap("")).Append(lineEnd);
                    }

                    var expected = string.Join(
                        ' ',
                        names.Select(
                            (name, c) =>
                                name + (name is "g" or "h" ? ':' : '=') + string.Join('|', rows.Select(row => row[c]))
                        )
                    );
                    Assert.Equal(expected, Show(TableFile.Read(Write(text.ToString()))));

                    string Gap(string plain) =>
                        random.NextDouble() < oddShare
                            ? new string(random.GetItems(" \t".AsSpan(), random.Next(1, 4)))
                            : plain;
                },
                samples: 400
            );
}
