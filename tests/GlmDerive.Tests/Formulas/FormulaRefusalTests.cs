using CsCheck;
using GlmDerive.Testing;

namespace GlmDerive.Tests.Formulas;

public class FormulaRefusalTests
{
    private static readonly Table Data = new(
        Column.FromNumbers("y", new double[] { 1, 0, 3, 2, 5, 4 }),
        Column.FromNumbers("rainfall", new double[] { 2, 4.5, 1, 7, 3, 8 }),
        Column.FromNumbers("x", new double[] { 1, 2, -4.5, 4, 5, 6 }),
        Column.FromNumbers("PI", new double[] { 3, 1, 4, 1, 5, 9 }),
        Column.FromNumbers("t", new double[] { 2, 7, 1, 8, 2, 8 }),
        Column.FromNumbers("body mass", new double[] { 6, 5, 4, 6, 8, 7 }),
        Column.FromText("g", ["a", "b", "c", "a", "b", "c"])
    );

    /// <summary>The ▲ stands before the character that the caret must be under.</summary>
    [Theory]
    [InlineData("y ~ g + ▲rainfal", "Did you mean 'rainfall'?")]
    [InlineData("y ~ log(▲snow)", "Its columns are 'y', 'rainfall'")]
    [InlineData("y ~ body ▲mass", "backticks")]
    [InlineData("y ~ ▲\"g\"", "Quotes make text")]
    [InlineData("y ~ ▲lgo(x)", "Did you mean log?")]
    [InlineData("y ~ log▲(x", "never closed")]
    [InlineData("y ~ x▲)", "never opened")]
    [InlineData("y ~ x +▲", "ends where a name")]
    [InlineData("y ▲= x", "needs '~'")]
    [InlineData("y ~ x ▲~ g", "only once")]
    [InlineData("y ~ x▲, g", "joined by +")]
    [InlineData("y ~ ▲2x", "2*x")]
    [InlineData("y ~ 1▲/x", "inside I()")]
    [InlineData("y ~ x▲^0.5", "I(x^0.5)")]
    [InlineData("y ~ x | g ▲| x", "One | is enough")]
    [InlineData("y ~ x - ▲offset(t)", "cannot be subtracted")]
    [InlineData("y ~ g:▲offset(t)", "part of an interaction")]
    [InlineData("y ~ d▲$x", "not data$x")]
    [InlineData("y ~ I(x > 1 &▲& t > 1)", "single &")]
    [InlineData("y ~ I(0 < x ▲< 2)", "chained")]
    [InlineData("y ~ ▲rcs(x)", "ns(x, df = 4)")]
    [InlineData("y ~ bs(x, df = ▲2)", "whole number from 3 to 200")]
    [InlineData("y ~ C(g, ▲contr.SAS)", "contr.sum, contr.helmert")]
    [InlineData("y ~ I(x - ▲quantile(x))", "one probability")]
    [InlineData("y ~ I(x - quantile(x, ▲90))", "between 0 and 1")]
    [InlineData("y ~ ▲lump(g)", "needs its argument min")]
    [InlineData("y ~ ▲interaction()", "from 1 to 10 factors")]
    [InlineData("y ~ ifelse(x > 0, 'a', ▲'')", "cannot be empty")]
    [InlineData("y ~ as.Date(g, format = ▲'%d/%m')", "a year, a month and a day")]
    [InlineData("y ~ as.Date(g, format = ▲'%Y-%j')", "may hold %Y")]
    [InlineData("y ~ I(as.Date(t) > ▲'2023-02-30')", "is no date")]
    [InlineData("y ~ x; ▲phi ~ t", "needs a likelihood fit")]
    [InlineData("▲Surv(t, y) ~ x", "needs a likelihood fit")]
    [InlineData("y ~ ▲Surv(t, x)", "only be the response")]
    [InlineData("y ~ x; t▲", "a further part")]
    [InlineData("y ~ x; ▲~ t", "a further part")]
    [InlineData("y ~ x; k ~ t; ▲log(k) ~ g", "two parts")]
    [InlineData("y ~ poly(x, ▲2.5)", "whole number from 1 to 30")]
    [InlineData("y ~ poly(x, ▲t)", "must be a constant")]
    [InlineData("y ~ ns(x, ▲degree = 2)", "no argument 'degree'")]
    [InlineData("y ~ cut(x, ▲c(1, 1))", "distinct")]
    [InlineData("y ~ relevel(x, ▲2)", "in quotes")]
    [InlineData("y ~ I(▲2 * 3)", "uses no column")]
    [InlineData("y ~ ▲cbind(x, t)", "only be the response")]
    [InlineData("▲cbind(y) ~ x", "two columns")]
    public void A_mistake_gets_a_caret_and_advice(string marked, string advice)
    {
        var formula = marked.Replace("▲", "", StringComparison.Ordinal);

        var lines = Refusal(formula, Data).Split('\n');

        Assert.Contains(advice, lines[0], StringComparison.Ordinal);
        Assert.Equal(
            ["  " + formula, new string(' ', 2 + marked.IndexOf('▲', StringComparison.Ordinal)) + "^"],
            lines[1..]
        );
    }

    [Theory]
    [InlineData("y ~ log(x)", "row 3: log(x) is undefined where x = -4.5")]
    [InlineData("y ~ offset(log(y))", "row 2: offset(log(y)) is infinite where y = 0")]
    [InlineData("y ~ cut(x, c(0, 3, 9))", "row 3: cut(x, c(0, 3, 9)) is undefined where x = -4.5")]
    [InlineData("y ~ log(g)", "row 1: column 'g' must hold numbers here, but holds 'a'")]
    [InlineData("y ~ poly(PI, 5)", "less than the number of distinct values, which is 5")]
    [InlineData("y ~ scale(x - x)", "the same value in every row")]
    [InlineData("y ~ relevel(g, ref = 'd')", "has no level 'd'")]
    [InlineData("y ~ factor(g, levels = c('a', 'b'))", "row 3: factor(g, levels = c(\"a\", \"b\")) has the level 'c'")]
    [InlineData("y ~ gamma(y - 3)", "row 1: gamma(y - 3) is undefined where y = 1")]
    [InlineData("y ~ lgamma(y - 3)", "row 1: lgamma(y - 3) is infinite where y = 1")]
    [InlineData("y ~ ifelse(is.na(t), 0, log(x))", "row 3: ifelse(is.na(t), 0, log(x)) is undefined")]
    [InlineData("y ~ cut(t, quantile(t, c(0, 0.8, 1)))", "its breaks come to 1, 8, 8")]
    [InlineData(
        "y ~ interaction(ifelse(x > 2, 'a.b', 'a'), ifelse(t > 2, 'b.c', 'c'))",
        "two combinations the name 'a.b.c'"
    )]
    [InlineData("g ~ x", "The response g has 3 levels")]
    public void A_term_that_cannot_be_computed_is_refused_with_its_row_and_value(string formula, string message) =>
        Assert.Contains(message, Refusal(formula, Data), StringComparison.Ordinal);

    [Theory]
    [InlineData("y ~ x^2", "power-of-term")]
    [InlineData("y ~ x + y", "response-as-term")]
    public void What_R_drops_in_silence_is_dropped_with_a_warning(string formula, string code)
    {
        var design = DesignMatrix.Learn(formula, Data);

        Assert.Equal(["(Intercept)", "x"], design.Layout.ColumnNames);
        Assert.Equal(code, Assert.Single(design.Warnings).Code);
    }

    [Fact]
    public void A_column_in_another_case_does_not_replace_a_constant()
    {
        var first = DesignMatrix.Rows(
            DesignMatrix.Learn(
                "y ~ 0 + I(pi * x) + scale(rainfall, center = F, scale = 2) + scale(t, center = T, scale = F)",
                Data
            )
        )[0];

        Assert.Equal([Math.PI, 1, 2 - (28 / 6.0)], first[..3], (a, b) => Math.Abs(a - b) < 1e-14);
    }

    [Fact]
    public void Limits_are_refused_by_name()
    {
        var wide = new Table(Enumerable.Range(0, 200).Select(i => Column.FromNumbers($"x{i}", new double[] { 1, 2 })));
        var many = new Table(
            Column.FromNumbers("id", Enumerable.Range(0, 10_001).Select(i => (double)i).ToArray()),
            Column.FromText("a", Enumerable.Range(0, 10_001).Select(i => $"a{i % 150}")),
            Column.FromText("b", Enumerable.Range(0, 10_001).Select(i => $"b{i % 149}"))
        );

        Assert.Contains(
            "interaction of more than 10 variables",
            Refusal("x0 ~ " + string.Join('*', wide.ColumnNames.Skip(1).Take(12)), wide),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "19,900 terms, more than the limit of 10,000",
            Refusal("x0 ~ .^2", wide),
            StringComparison.Ordinal
        );
        Assert.Contains("limit of 10,000 coefficients", Refusal("x0 ~ .^9", wide), StringComparison.Ordinal);
        Assert.Contains(
            "nests deeper than the limit of 100",
            Refusal("x0 ~ " + new string('(', 50_000) + "x1", wide),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "factor(id) has 10,001 levels in the 10,001",
            Refusal("~ factor(id)", many),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "With the term a:b the model has 22,350 coefficients",
            Refusal("id ~ a*b", many),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_sum_of_thousands_of_terms_is_no_nesting()
    {
        var wide = new Table(Enumerable.Range(0, 5000).Select(i => Column.FromNumbers($"x{i}", new double[] { 1, 2 })));

        Assert.Equal(
            5000,
            DesignMatrix.Learn("x0 ~ " + string.Join(" + ", wide.ColumnNames.Skip(1)), wide).Layout.ColumnCount
        );
    }

    [Fact]
    public void Any_formula_is_refused_or_gives_finite_rows_that_its_saved_encoding_repeats()
    {
        var atom = Gen.OneOfConst(
            "x",
            "t",
            "g",
            "y",
            ".",
            "0",
            "1",
            "2",
            "3",
            "-1",
            "'a'",
            "TRUE",
            "T",
            "Inf",
            "pi",
            "c(-9, 2, 9)",
            "c()",
            "NA",
            "0.5",
            "1:3"
        );
        var name = Gen.OneOfConst(
            "I",
            "log",
            "factor",
            "relevel",
            "cut",
            "poly",
            "ns",
            "scale",
            "offset",
            "ifelse",
            "pmin",
            "mean",
            "round",
            "c",
            "seq",
            "bs",
            "ordered",
            "C",
            "interaction",
            "lump",
            "median",
            "quantile",
            "is.na",
            "as.Date",
            ""
        );
        var symbol = Gen.OneOfConst("+", "+", "-", "*", ":", "/", "^", "%in%", ">", "==", "&", "%%");
        Gen<string> Grow(Gen<string> part) =>
            Gen.OneOf(
                atom,
                Gen.Select(part, symbol, part, (a, s, b) => $"{a} {s} {b}"),
                Gen.Select(name, part.Array[1, 3], (f, parts) => $"{f}({string.Join(", ", parts)})")
            );

        var accepted = 0;
        Grow(Grow(Grow(atom)))
            .Always(
                terms =>
                {
                    if (
                        Record.Exception(() => DesignMatrix.Rows(DesignMatrix.Learn("y ~ " + terms, Data)))
                        is GlmInputException
                    )
                    {
                        return;
                    }

                    var design = DesignMatrix.Learn("y ~ " + terms, Data);
                    var rows = DesignMatrix.Rows(design);
                    Assert.All(rows.SelectMany(row => row), value => Assert.True(double.IsFinite(value)));
                    Assert.Equal(
                        rows.Select(row => row[..^1]),
                        DesignMatrix.Rows(DesignMatrix.SavedAndRead(design.Encoding), Data).Select(row => row[..^1])
                    );
                    accepted++;
                },
                samples: 6000
            );
        Assert.InRange(accepted, 500, 5500);
    }

    private static string Refusal(string formula, Table data) =>
        Assert.Throws<GlmInputException>(() => DesignMatrix.Learn(formula, data)).Message;
}
