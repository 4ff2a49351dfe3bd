using CsCheck;
using GlmDerive.Designs;
using GlmDerive.IO;
using GlmDerive.Testing;
using static GlmDerive.Tests.Formulas.Sources;

namespace GlmDerive.Tests.Formulas;

public class SubsetAndDefinitionTests
{
    private static readonly Table Data = new(
        Numbers("y", 1, 0, 3, 2, 5, 4),
        Numbers("x", 1, 2, 3, 4, 5, 9),
        Numbers("packs", NA, 2, NA, 1, NA, 3),
        Numbers("x/2", 6, 5, 4, 3, 2, 1),
        Texts("smoker", "no|yes|no|yes|yes|")
    );

    [Fact]
    public void A_fit_of_a_subset_with_definitions_is_the_fit_of_a_table_that_was_prepared_so() =>
        Gen.Select(Gen.Int[20, 700], Gen.Int)
            .Always(
                sample =>
                {
                    const string Formula = "y ~ g + ns(r, df = 3) + scale(x)";
                    var random = new Random(sample.Item2);
                    var rows = Enumerable
                        .Range(0, 600)
                        .Select(_ => new
                        {
                            y = random.Next(6),
                            x = 1 + random.NextDouble(),
                            z = 1 + random.NextDouble(),
                            g = $"g{random.Next(4)}",
                        })
                        .ToList();
                    var prepared = Table.FromRecords(
                        rows.Where(row => row.g != "g0" && row.x / row.z < 1.3)
                            .Select(row => new
                            {
                                row.y,
                                row.x,
                                row.g,
                                r = row.x / row.z,
                                w = 1 / (row.z * row.z),
                            })
                    );
                    var options = new FitOptions
                    {
                        Definitions = ["r = x/z"],
                        Subset = "g != 'g0' & r < 1.3",
                        Weights = "1/z^2",
                    };
                    var expected = Glm.Fit(Formula, prepared, new PoissonFamily(), new FitOptions { Weights = "w" });

                    foreach (
                        var data in (IRowSource[])
                            [Table.FromRecords(rows), new Batched(Table.FromRecords(rows), sample.Item1)]
                    )
                    {
                        var fit = Glm.Fit(Formula, data, new PoissonFamily(), options);

                        Assert.Equal(expected.Observations, fit.Observations);
                        Assert.Equal(expected.Coefficients.Select(c => c.Name), fit.Coefficients.Select(c => c.Name));
                        Assert.All(
                            expected.Coefficients,
                            c => Close.To(c.Estimate!.Value, fit.Coefficients[c.Name].Estimate, 0, 1e-7)
                        );
                        Close.To(
                            expected.Deviance!.Value,
                            fit.Model.Validate(fit.Model.Subset(data, options.Subset)).Deviance,
                            1e-10
                        );
                    }
                },
                samples: 5
            );

    [Theory]
    [InlineData("y ~ x + smoker", null, 1)]
    [InlineData("y ~ x + smoker", "x + 1", 2)]
    [InlineData("y ~ bs(x)", null, 2)]
    [InlineData("y ~ cut(x, c(0, mean(x), Inf))", null, 2)]
    public void A_model_is_saved_in_the_first_version_that_can_hold_it(string formula, string? weights, int version)
    {
        var path = Path.GetTempFileName();
        try
        {
            var model = Glm.Fit(
                formula,
                Data,
                new PoissonFamily(),
                new FitOptions { Weights = weights, Subset = "x > 0" }
            ).Model;
            ModelFile.Save(model, path);

            Assert.Contains($"\"version\": {version},", File.ReadAllText(path), StringComparison.Ordinal);
            Assert.Equal(model.Validate(Data).Deviance, ModelFile.Load(path).Validate(Data).Deviance);
        }
        finally
        {
            File.Delete(path);
        }
    }

    [Fact]
    public void A_definition_drops_a_row_only_where_its_own_value_is_missing()
    {
        var design = Learn("y ~ dose", null, "dose = ifelse(smoker == 'yes', packs, 0)", "unused = log(packs - 9)");

        Assert.Equal([0, 2, 0, 1], All(design.Rows, block => block.Dense[0]));
        Assert.StartsWith(
            "2 of 6 rows were dropped for missing values (2 in 'dose'). The first is row 5.",
            Assert.Single(design.Warnings).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_definition_learns_from_the_subset_unless_the_subset_uses_it()
    {
        var design = Learn("y ~ before + after", "before > -1", "before = x - mean(x)", "after = x - mean(x)");
        var restored = DesignMatrix.SavedAndRead(design.Encoding);
        var fresh = new Table(Numbers("x", 3, 3.5, 100));

        Assert.Equal([0, 1, 5], All(design.Rows, block => block.Dense[0]));
        Assert.Equal([-2, -1, 3], All(design.Rows, block => block.Dense[1]));
        Assert.Equal(
            [-2.5, 94],
            DesignMatrix.Rows(restored, restored.Select(fresh, "before > -1", default).Rows).Select(row => row[2])
        );
    }

    [Theory]
    [InlineData("y ~ big", "big = x > 3", "bigTRUE")]
    [InlineData("y ~ `my band`", "`my band` = cut(x, c(0, 3, 9), labels = c('lo', 'hi'))", "`my band`hi")]
    [InlineData("y ~ relevel(b, ref = 'hi')", "b = ifelse(x > 3, 'hi', 'a')", "relevel(b, ref = \"hi\")a")]
    [InlineData("y ~ s", "s = poly(x, 2)", "s1 s2")]
    [InlineData("y ~ I(x - k)", "k = 2", "I(x - k)")]
    [InlineData("y ~ . - packs - smoker", "x = x/10", "`x/2` x")]
    [InlineData("r ~ . - packs - smoker", "r = y/x", "`x/2`")]
    public void Coefficients_are_called_by_the_defined_name(string formula, string definition, string names)
    {
        var design = Learn(formula, null, definition);

        Assert.Equal(names, string.Join(' ', design.Layout.ColumnNames[1..]));
        Assert.Equal(
            DesignMatrix.Rows(design).Select(row => row[..^1]),
            DesignMatrix.Rows(DesignMatrix.SavedAndRead(design.Encoding), Data).Select(row => row[..^1])
        );
    }

    [Theory]
    [InlineData("x/2", 6)]
    [InlineData("x / 2", 0.5)]
    [InlineData("w", 10)]
    public void A_columns_name_wins_over_an_expression(string weights, double first) =>
        Assert.Equal(
            first,
            All(
                DesignMatrix
                    .Learn("y ~ 1", Data, new DesignRequest([weights], null) { Definitions = ["w = 10*x"] })
                    .Rows,
                block => block.Extras[0]
            )[0]
        );

    [Theory]
    [InlineData("packs > 1", 2)]
    [InlineData("is.na(packs)", 3)]
    [InlineData("smoker != 'yes'", 2)]
    [InlineData("!(smoker %in% 'yes')", 3)]
    [InlineData("packs > 1 | x < 2", 3)]
    [InlineData("x > median(x)", 3)]
    public void A_subset_keeps_the_rows_that_Rs_subset_keeps(string subset, int rows)
    {
        var design = Learn("y ~ x", subset);

        Assert.Equal((rows, 0), (design.RowCount, design.Warnings.Count));
    }

    [Fact]
    public void A_label_that_no_row_holds_is_doubted() =>
        Assert.Equal("unknown-level", Assert.Single(Learn("y ~ x", "smoker != 'Yes'").Warnings).Code);

    [Theory]
    [InlineData("y ~ x", "x > 9", "a = 1", "no-rows", "no rows in which x > 9 is true")]
    [InlineData("y ~ x", "x", "a = 1", "invalid-subset", "row 2: the subset x is neither true nor false")]
    [InlineData("y ~ x", "smoker == never", "a = 1", "unknown-column", "A text goes in quotes, as in == 'never'")]
    [InlineData("y ~ x", "x = 1", "a = 1", "invalid-formula", "In the subset: Write == to compare")]
    [InlineData("y ~ x", "'x' == 1", "a = 1", "invalid-formula", "uses no column")]
    [InlineData("y ~ smoker", "y %% 2 == 0", "a = 1", "one-level", "the subset of the table")]
    [InlineData("y ~ log(5 - x)", "x > 3", "a = 1", "undefined-term", "row 5: log(5 - x) is infinite")]
    [InlineData("y ~ a", null, "a = log(x - 2.5)", "undefined-term", "row 1: a is undefined where x = 1")]
    [InlineData("y ~ x", null, "x + 1", "invalid-formula", "In the definition: Write a name, = and an expression")]
    [InlineData("y ~ x", null, "a = lgo(x)", "invalid-formula", "Did you mean log?\n  a = lgo(x)\n      ^")]
    [InlineData("y ~ a", null, "a = b; b = x", "unknown-column", "'b' is not defined yet")]
    [InlineData("y ~ a", null, "a = a + 1", "unknown-column", "'a' is not defined yet")]
    [InlineData("y ~ a", null, "a = x; a = y", "invalid-formula", "defined twice")]
    [InlineData("y ~ bnad", null, "band = x", "unknown-column", "Did you mean the definition 'band'?")]
    [InlineData("y ~ log(a)", null, "a = cut(x, 2)", "invalid-formula", "'a' has levels, not numbers")]
    public void A_mistake_is_refused_in_its_own_text(
        string formula,
        string? subset,
        string definitions,
        string code,
        string message
    )
    {
        var refusal = Assert.Throws<GlmInputException>(() => Learn(formula, subset, definitions.Split("; ")));

        Assert.Contains(message, refusal.Message, StringComparison.Ordinal);
        Assert.Equal(code, refusal.Code);
    }

    [Theory]
    [InlineData("{0} + {0}", "100,000 operands")]
    [InlineData("{0} + 1", "deeper than the limit of 100")]
    public void Definitions_that_pile_up_are_refused_at_once(string step, string message)
    {
        string[] definitions =
        [
            "d0 = x",
            .. Enumerable
                .Range(1, 500)
                .Select(i => $"d{i} = " + step.Replace("{0}", $"d{i - 1}", StringComparison.Ordinal)),
        ];

        Assert.Contains(
            message,
            Assert.Throws<GlmInputException>(() => Learn("y ~ d500", null, definitions)).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_level_that_lump_never_saw_is_refused()
    {
        var encoding = DesignMatrix.SavedAndRead(Learn("y ~ lump(smoker, min = 3)", null).Encoding);

        Assert.Equal(["(Intercept)", "lump(smoker, min = 3)other"], encoding.Layout.ColumnNames);
        Assert.Equal(
            "unknown-level",
            Assert.Throws<GlmInputException>(() => DesignMatrix.Rows(encoding, new Table(Texts("smoker", "yse")))).Code
        );
    }

    private static Design Learn(string formula, string? subset, params string[] definitions) =>
        DesignMatrix.Learn(formula, Data, Plain with { Subset = subset, Definitions = definitions });
}
