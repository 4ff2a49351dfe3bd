using static GlmDerive.Tests.Formulas.Sources;

namespace GlmDerive.Tests.Formulas;

public class DateAndDotTests
{
    /// <summary>In R, as.numeric(as.Date("2023-02-04")) is 19392.</summary>
    private const double FourthOfFebruary = 19392;

    [Theory]
    [InlineData("2023-02-04", null)]
    [InlineData("2023/2/4", null)]
    [InlineData("2023-02-04 23:59:59.5", null)]
    [InlineData("2023-02-04T10:00:00Z", null)]
    [InlineData("04/02/2023", "%d/%m/%Y")]
    [InlineData("2/4/23 10:30", "%m/%d/%y")]
    [InlineData("04FEB2023", "%d%b%Y")]
    [InlineData("Saturday, February 4, 2023", "%A, %b %d, %Y")]
    [InlineData("4.2.2023 7:05 PM", "%d.%m.%Y %I:%M %p")]
    [InlineData("20230204", "%Y%m%d")]
    public void A_text_date_is_days_since_1970(string cell, string? format) =>
        Assert.Equal([FourthOfFebruary], Days(format is null ? "" : $", format = '{format}'", Texts("d", cell + "|")));

    [Theory]
    [InlineData(20230204, ", '%Y%m%d'")]
    [InlineData(4022023, ", '%d%m%Y'")]
    [InlineData(19392.5, "")]
    [InlineData(44961, ", origin = '1899-12-30'")]
    public void A_date_may_be_written_as_a_number(double cell, string arguments) =>
        Assert.Equal([FourthOfFebruary], Days(arguments, Numbers("d", cell, NA)));

    [Fact]
    public void A_sources_own_dates_are_read_whatever_the_format()
    {
        var table = Table.FromRecords([new { d = new DateOnly(2023, 2, 4) }]);
        var design = DesignMatrix.Learn("~ 0 + as.Date(d, format = '%Y-%d-%m')", table);

        var dense = DesignMatrix.Row(design.Encoding, new() { ["d"] = new DateTime(2023, 2, 4, 9, 0, 0) })!;

        Assert.Equal([FourthOfFebruary, FourthOfFebruary], [DesignMatrix.Rows(design)[0][0], dense[0]]);
        Assert.Equal(FourthOfFebruary, new TreeInterpreter(table, 0).Part(design.Encoding.Tree.Operands[0])![0]);
    }

    /// <summary>R reads the first three as days of the years 4, 23 and 2020.</summary>
    [Theory]
    [InlineData("04/02/2023", "")]
    [InlineData("04/02/23", ", '%d/%m/%Y'")]
    [InlineData("04/02/2023", ", '%d/%m/%y'")]
    [InlineData("2023-02-29", "")]
    public void What_is_no_date_in_the_format_is_refused(string cell, string arguments)
    {
        var refusal = Assert.Throws<GlmInputException>(() => Days(arguments, Texts("d", "|" + cell)));

        Assert.StartsWith(
            $"row 2: column 'd' holds '{cell}', which is no date",
            refusal.Message,
            StringComparison.Ordinal
        );
        Assert.Equal(("invalid-date", "d"), (refusal.Code, refusal.Column));
    }

    [Fact]
    public void Digits_of_a_date_are_not_taken_for_days() =>
        Assert.Equal("invalid-date", Assert.Throws<GlmInputException>(() => Days("", Numbers("d", 20230204))).Code);

    [Theory]
    [InlineData("as.Date(d) >= '2023-02-04'", 2)]
    [InlineData("as.Date(d) - as.Date('03/02/2023', '%d/%m/%Y') == 1", 1)]
    [InlineData("as.Date(d) %in% c('2023-02-03', '2023-02-04')", 2)]
    public void A_date_is_compared_with_one_in_quotes(string condition, int rows) =>
        Assert.Equal(
            rows,
            DesignMatrix
                .Learn(
                    "~ 1",
                    new Table(Texts("d", "2023-02-03|2023-02-04|2024-01-01")),
                    Plain with
                    {
                        Subset = condition,
                    }
                )
                .RowCount
        );

    [Theory]
    [InlineData("g", 3)]
    [InlineData("factor(g, levels = c('a', 'b', '.'))", 4)]
    [InlineData("factor(g, levels = c('a', 'b', '.'), labels = c('a', 'b', 'unknown'))", 4)]
    [InlineData("relevel(g, ref = '.')", 4)]
    [InlineData("I(g == '.')", 4)]
    public void A_lone_dot_is_missing_unless_the_formula_names_it(string term, int rows)
    {
        var table = new Table(Texts("g", "a|.|b|a|"));
        var design = DesignMatrix.Learn("~ " + term, table);
        var restored = DesignMatrix.SavedAndRead(design.Encoding);

        Assert.Equal((rows, rows), (design.RowCount, DesignMatrix.Rows(restored, table).Count));
        Assert.Equal(rows == 4, DesignMatrix.Row(restored, new() { ["g"] = "." }) is not null);
    }

    [Fact]
    public void A_saved_model_that_has_the_level_dot_keeps_it()
    {
        var fitted = new Table(Column.FromCodes("g", new[] { 0, 1 }, [".", "a"]));

        var restored = DesignMatrix.SavedAndRead(DesignMatrix.Learn("~ g", fitted).Encoding);

        Assert.Equal([1, 0], DesignMatrix.Rows(restored, new Table(Texts("g", "a|."))).Select(row => row[1]));
    }

    [Theory]
    [InlineData(0.1, (double)0.1f)]
    [InlineData((double)0.1f, 0.1)]
    public void A_floats_level_is_found_however_it_was_widened(double fitted, double scored)
    {
        var encoding = DesignMatrix.Learn("~ factor(x)", new Table(Numbers("x", 0, fitted))).Encoding;

        Assert.Equal(1, DesignMatrix.Rows(encoding, new Table(Numbers("x", scored)))[0][1]);
    }

    private static double[] Days(string arguments, Column dates) =>
        [
            .. DesignMatrix
                .Rows(
                    DesignMatrix.SavedAndRead(
                        DesignMatrix.Learn($"~ 0 + as.Date(d{arguments})", new Table(dates)).Encoding
                    ),
                    new Table(dates)
                )
                .Select(row => row[0]),
        ];
}
