using CsCheck;
using GlmDerive.Testing;

namespace GlmDerive.Tests.Formulas;

public class ColumnRuleTests
{
    [Theory]
    [InlineData("10|9|2.5|-1", "g2.5|g9|g10")]
    [InlineData("10|9|x|y", "g9|gx|gy")]
    [InlineData("b|B|a|C", "gB|gb|gC")]
    [InlineData(" b|b |a|Zu\u0308rich|Zürich", "gb|gZürich")]
    [InlineData("NA||NULL|N/A|NaN", "gNaN|gNULL")]
    public void Levels_are_trimmed_and_sorted_and_the_first_is_the_reference(string cells, string names) =>
        Assert.Equal(["(Intercept)", .. names.Split('|')], DesignMatrix.Learn("~ g", Texts(cells)).Layout.ColumnNames);

    [Theory]
    [InlineData("north|North|south", "'North' and 'north'")]
    [InlineData("north|north.|south", "'north' and 'north.'")]
    [InlineData("far east|far-east|south", "'far east' and 'far-east'")]
    [InlineData("north|ｎｏｒｔｈ|south", "'north' and 'ｎｏｒｔｈ'")]
    public void Levels_that_look_alike_are_both_named(string cells, string pair)
    {
        var warning = Assert.Single(DesignMatrix.Learn("~ g", Texts(cells)).Warnings);

        Assert.Equal("similar-levels", warning.Code);
        Assert.Contains(pair, warning.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("A|A-|A+")]
    [InlineData("1-5|15|<1|none")]
    [InlineData("10-14|15-19|20-24")]
    public void Marks_that_mean_something_raise_no_warning(string cells) =>
        Assert.Empty(DesignMatrix.Learn("~ g", Texts(cells)).Warnings);

    [Theory]
    [InlineData("1|2|12x|4", "row 3: column 'g' is mostly numbers, but holds '12x'")]
    [InlineData("2020-01-05|2020-02-05|2021-03-09", "column 'g' holds dates")]
    [InlineData("01/02/2020|13/02/2020|14/02/2020", "column 'g' holds dates")]
    [InlineData("5.1.2020|6.1.2020|7.1.2020", "column 'g' holds dates")]
    [InlineData("5 Jan 2020|6 March 2020|Jan 7, 2020", "column 'g' holds dates")]
    [InlineData("Sunday, January 5, 2020|Mon Jan 6 10:00:00 2020|7th January 2020", "column 'g' holds dates")]
    [InlineData("12 kg|13.5 kg|70 kg", "column 'g' holds numbers with a unit")]
    public void Text_that_is_no_factor_is_refused_unless_it_stands_in_factor(string cells, string message)
    {
        Assert.Contains(
            message,
            Assert.Throws<GlmInputException>(() => DesignMatrix.Learn("~ g", Texts(cells))).Message,
            StringComparison.Ordinal
        );
        Assert.Equal(cells.Split('|').Length, DesignMatrix.Learn("~ factor(g)", Texts(cells)).Layout.ColumnCount);
    }

    [Theory]
    [InlineData("{0}. Januar 2020")]
    [InlineData("2020-W{0}")]
    public void Many_levels_that_may_be_dates_get_a_warning(string form)
    {
        var days = new Table(
            Column.FromText(
                "g",
                Enumerable.Range(0, 100).Select(i => form.Replace("{0}", $"{10 + (i % 20)}", StringComparison.Ordinal))
            )
        );

        Assert.Equal("dates-as-levels", Assert.Single(DesignMatrix.Learn("~ g", days).Warnings).Code);
    }

    [Fact]
    public void An_identifier_is_doubted_in_a_small_table_and_refused_in_a_large_one()
    {
        static Table Identifiers(int count) =>
            new(Column.FromText("id", Enumerable.Range(0, count).Select(i => $"P{i}")));

        Assert.Equal("identifier", Assert.Single(DesignMatrix.Learn("~ id", Identifiers(50)).Warnings).Code);
        Assert.Contains(
            "like an identifier",
            Assert.Throws<GlmInputException>(() => DesignMatrix.Learn("~ id", Identifiers(500))).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Numbers_that_are_typed_as_text_are_not_made_levels_in_silence()
    {
        var many = Texts(string.Join('|', Enumerable.Range(0, 300)));

        Assert.Equal("numbers-as-text", Assert.Single(DesignMatrix.Learn("~ g", Texts("1.5|2.5|4")).Warnings).Code);
        Assert.Contains(
            "as.numeric(g)",
            Assert.Throws<GlmInputException>(() => DesignMatrix.Learn("~ g", many)).Message,
            StringComparison.Ordinal
        );
        Assert.Equal(299, DesignMatrix.Rows(DesignMatrix.Learn("~ as.numeric(g)", many))[^1][1]);
    }

    [Fact]
    public void A_two_level_response_is_0_for_its_first_level() =>
        Assert.Equal(
            [1.0, 0, 1],
            DesignMatrix.Rows(DesignMatrix.Learn("g ~ 1", Texts("yes|no|yes"))).Select(row => row[^1])
        );

    [Fact]
    public void Only_used_columns_drop_rows_and_their_levels_go_with_them()
    {
        var data = new Table(
            Column.FromNumbers("y", new[] { 1, double.NaN, 3, 4 }),
            Column.FromText("g", ["b", "a", "c", null]),
            Column.FromNumbers("spare", new[] { double.NaN, 1, double.PositiveInfinity, 1 })
        );

        var design = DesignMatrix.Learn("y ~ . - spare", data);

        Assert.Equal(["(Intercept)", "gc"], design.Layout.ColumnNames);
        Assert.Equal(
            "rows-dropped: 2 of 4 rows were dropped for missing values (1 in 'g', 1 in 'y'). The first is row 2.",
            Assert.Single(design.Warnings).ToString()
        );
        Assert.StartsWith(
            "row 3: column 'spare' holds 'Inf'",
            Assert.Throws<GlmInputException>(() => DesignMatrix.Learn("y ~ spare", data)).Message,
            StringComparison.Ordinal
        );
        Assert.StartsWith(
            "g has only one level in the complete rows",
            Assert
                .Throws<GlmInputException>(() =>
                    DesignMatrix.Learn("~ g", new Table(Column.FromText("g", ["a", "a", null])))
                )
                .Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void New_rows_with_an_unseen_level_or_without_the_offset_are_refused_by_name()
    {
        var encoding = DesignMatrix
            .Learn(
                "~ g + offset(t)",
                new Table(Column.FromText("g", ["north", "south"]), Column.FromNumbers("t", new double[] { 1, 2 }))
            )
            .Encoding;
        var unseen = new Table(Column.FromText("g", ["nroth"]), Column.FromNumbers("t", new double[] { 1 }));

        Assert.Equal(
            "row 1: g has the level 'nroth', which the model was not fitted with. Did you mean 'north'?",
            Assert.Throws<GlmInputException>(() => DesignMatrix.Rows(encoding, unseen)).Message
        );
        Assert.StartsWith(
            "There is no column 't'",
            Assert.Throws<GlmInputException>(() => DesignMatrix.Rows(encoding, Texts("north"))).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Batches_and_threads_do_not_change_the_design() =>
        Gen.Select(Gen.Int[40, 60_000], Gen.Int[7, 9000], Gen.Int)
            .Always(
                sample =>
                {
                    var (count, batchSize, seed) = sample;
                    var random = new Random(seed);
                    double[] x =
                    [
                        .. Enumerable
                            .Range(0, count)
                            .Select(_ => random.Next(20) == 0 ? double.NaN : 1e6 + random.NextDouble()),
                    ];
                    string?[] g =
                    [
                        .. Enumerable
                            .Range(0, count)
                            .Select(i => random.Next(20) == 0 ? null : $"g{random.Next(1 + (4 * i / count))}"),
                    ];
                    Table Slice(int start, int length) =>
                        new(
                            Column.FromNumbers("x", x.AsMemory(start, length)),
                            Column.FromText("g", g[start..(start + length)]),
                            Column.FromNumbers("y", x.AsMemory(start, length))
                        );
                    var batches = new Batches([
                        .. Enumerable
                            .Range(0, ((count - 1) / batchSize) + 1)
                            .Select(i => Slice(i * batchSize, Math.Min(batchSize, count - (i * batchSize)))),
                    ]);
                    const string Formula = "y ~ g * poly(x, 2) + ns(x, 3) + scale(x) + offset(log(x))";

                    var (whole, streamed) = (
                        DesignMatrix.Learn(Formula, Slice(0, count), threads: 4),
                        DesignMatrix.Learn(Formula, batches)
                    );

                    Assert.Equal(whole.Layout.ColumnNames, streamed.Layout.ColumnNames);
                    Assert.Equal(whole.Warnings, streamed.Warnings);
                    Assert.InRange(
                        DesignMatrix
                            .Rows(whole)
                            .Zip(DesignMatrix.Rows(streamed))
                            .Max(rows => rows.First.Zip(rows.Second, (a, b) => Math.Abs(a - b)).Max()),
                        0,
                        1e-9
                    );
                },
                samples: 8
            );

    [Fact]
    public void Offsets_that_are_kept_between_passes_stay_with_their_rows()
    {
        double[] t = [.. Enumerable.Range(1, 12_000).Select(i => i % 700 == 0 ? double.NaN : i)];
        var design = DesignMatrix.Learn(
            "~ . + offset(sqrt(t0))",
            new Table(Enumerable.Range(0, 8).Select(i => Column.FromNumbers($"t{i}", t)))
        );

        Assert.All(
            [DesignMatrix.Rows(design), DesignMatrix.Rows(design)],
            pass => Assert.Equal(t.Where(double.IsFinite).Select(Math.Sqrt), pass.Select(row => row[^2]))
        );
    }

    [Fact]
    public void A_source_that_gives_other_rows_the_second_time_is_refused()
    {
        List<Table> tables = [Texts("a|b"), Texts("a")];
        var design = DesignMatrix.Learn("~ g", new Batches(tables));
        tables.RemoveAt(1);

        Assert.Contains(
            "gave 3 rows at first, and now 2",
            Assert.Throws<GlmInputException>(() => DesignMatrix.Rows(design)).Message,
            StringComparison.Ordinal
        );
    }

    private static Table Texts(string cells) => new(Column.FromText("g", cells.Split('|')));

    private sealed class Batches(List<Table> tables) : IRowSource
    {
        public string Name => "the batches";

        public IReadOnlyList<string> ColumnNames => tables[0].ColumnNames;

        public IEnumerable<Table> ReadBatches(
            IReadOnlyList<string> columns,
            CancellationToken cancellationToken = default
        ) => tables;
    }
}
