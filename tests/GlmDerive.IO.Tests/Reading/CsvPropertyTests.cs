using System.Globalization;
using System.Text;
using CsCheck;
using GlmDerive.Testing;

namespace GlmDerive.IO.Tests.Reading;

public class CsvPropertyTests : DataFolder
{
    [Theory]
    [InlineData(',', '.')]
    [InlineData(';', ',')]
    public void Numbers_of_any_length_have_the_bits_that_double_Parse_gives(char delimiter, char mark)
    {
        var random = new Random(1);
        string Digits(int most) => new(random.GetItems("0123456789".AsSpan(), random.Next(1, most + 1)));

        // The first ones lie exactly halfway between two doubles.
        List<string> cells =
        [
            "4503599627370496.5",
            "4503599627370497.5",
            "2251799813685248.25",
            "1125899906842624.125",
            "-0",
            "0.0",
            ".5",
            "5.",
            "4.9e-324",
        ];
        while (cells.Count < 60_000)
        {
            cells.Add(
                (random.Next(2) == 0 ? "-" : "")
                    + (
                        random.Next(5) switch
                        {
                            0 => Digits(15),
                            1 => $"{Digits(7)}.{Digits(9)}",
                            2 => $"{Digits(12)}.{Digits(14)}",
                            3 => $"0.{new string('0', random.Next(9))}{Digits(19)}",
                            _ => (random.NextDouble() * Math.Pow(10, random.Next(-9, 15))).ToString(
                                "R",
                                CultureInfo.InvariantCulture
                            ),
                        }
                    )
            );
        }

        var path = Write(
            $"a{delimiter}b\n" + string.Concat(cells.Select(cell => $"{cell.Replace('.', mark)}{delimiter}1\n"))
        );

        var column = TableFile.Read(path, new() { DecimalMark = mark })["a"];

        Assert.True(column.IsAllFinite, "The cells did not take the path for plain numbers.");
        Assert.Equal(
            cells.Select(cell => BitConverter.DoubleToInt64Bits(double.Parse(cell, CultureInfo.InvariantCulture))),
            column.Numbers.ToArray().Select(BitConverter.DoubleToInt64Bits)
        );
    }

    [Fact]
    public void Any_table_in_any_dialect_reads_back_with_its_lines() =>
        Gen.Select(
                Gen.Int,
                Gen.OneOfConst(',', ';', '\t', '|'),
                Gen.OneOfConst("\n", "\r\n", "\r"),
                Gen.OneOfConst(12, 150, 20_000)
            )
            .Always(
                sample =>
                {
                    var (seed, delimiter, lineEnd, count) = sample;
                    var random = new Random(seed);
                    string[] words =
                    [
                        "north",
                        "a,b",
                        "c;d",
                        "e|f",
                        "say \"so\"",
                        "\"",
                        "two\nlines",
                        "Zürich",
                        "a rather long name of a level",
                        "fifteen letters",
                        "sixteen  letters",
                        "",
                    ];
                    var text = new StringBuilder(string.Join(delimiter, "g", "skipped", "x", "h") + lineEnd);
                    var (rows, line) = (new List<(string? G, double X, string? H, string Place)>(), 2);
                    for (var i = 0; i < count; i++)
                    {
                        string[] cells =
                        [
                            words[random.Next(11)],
                            words[random.Next(12)],
                            (random.Next(-99_999, 99_999) / 100.0).ToString(CultureInfo.InvariantCulture),
                            words[random.Next(12)],
                        ];
                        rows.Add(
                            (
                                Tidy(cells[0]),
                                double.Parse(cells[2], CultureInfo.InvariantCulture),
                                Tidy(cells[3]),
                                $"{PathOf("data.csv")}, line {line}"
                            )
                        );
                        var blanks = random.Next(10) == 0 ? 1 : 0;
                        text.AppendJoin(delimiter, cells.Select(Quoted)).Insert(text.Length, lineEnd, 1 + blanks);
                        line += 1 + blanks + cells.Count(cell => cell.Contains('\n', StringComparison.Ordinal));
                    }

                    var table = TableFile.Read(Write(text.ToString()), new() { Columns = ["g", "x", "h"] });

                    Assert.Equal(count, table.RowCount);
                    Assert.All(
                        Enumerable.Range(0, count),
                        i =>
                            Assert.True(
                                rows[i]
                                    == (
                                        table["g"].GetText(i),
                                        table["x"].Numbers.Span[i],
                                        table["h"].GetText(i),
                                        table.Place(i)
                                    ),
                                rows[i].Place
                            )
                    );

                    string Quoted(string cell) =>
                        cell.AsSpan().ContainsAny(delimiter, '"', '\n') || random.Next(4) == 0
                            ? '"'
                                + cell.Replace("\"", "\"\"", StringComparison.Ordinal)
                                    .Replace("\n", lineEnd, StringComparison.Ordinal)
                                + '"'
                            : cell;

                    static string? Tidy(string cell) =>
                        cell.Length == 0
                            ? null
                            : string.Join(' ', cell.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries));
                },
                samples: 24
            );

    [Fact]
    public void Each_of_many_levels_keeps_its_rows()
    {
        var random = new Random(1);
        string[] firms =
        [
            .. Enumerable.Range(0, 150_000).Select(_ => random.Next(40_000)).Select(i => $"f{i}".PadRight(i % 19, 'x')),
        ];

        var column = TableFile.Read(
            Write("firm,y\n" + string.Concat(firms.Select((firm, i) => i % 5 == 0 ? $"\"{firm}\",1\n" : $"{firm},1\n")))
        )["firm"];

        Assert.Equal(firms, Enumerable.Range(0, column.Length).Select(column.GetText));
        Assert.Equal(firms.Distinct().Count(), column.Levels.Count);
    }

    [Fact]
    public void Any_bytes_are_refused_or_read_alike_whole_and_streamed()
    {
        var piece = Gen.OneOfConst(
            "1",
            "2.5",
            "3,5",
            "a",
            "b",
            ",",
            ",",
            ",",
            ";",
            "\t",
            " ",
            "\n",
            "\n",
            "\r",
            "\"",
            "\"\"",
            "-",
            "e",
            "%",
            "NA",
            "Total",
            "sep=",
            "\u00FF",
            "\0",
            "\u001A",
            "x,y\n1,2\n"
        );
        var read = 0;
        piece
            .Array[0, 30]
            .Select(pieces => string.Concat(pieces))
            .Always(
                text =>
                {
                    var path = Write(Encoding.Latin1.GetBytes(text));
                    if (Record.Exception(() => TableFile.Read(path)) is not GlmInputException)
                    {
                        var source = TableFile.Stream(path);
                        Assert.Equal(Show(TableFile.Read(path)), Show(source.ReadBatches(source.ColumnNames).Single()));
                        read++;
                    }
                },
                samples: 4000
            );
        Assert.InRange(read, 400, 3900);
    }
}
