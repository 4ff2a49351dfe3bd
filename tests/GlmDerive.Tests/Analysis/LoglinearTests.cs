using static GlmDerive.Tests.Analysis.Examples;

namespace GlmDerive.Tests.Analysis;

/// <summary>The figures are those of R 4.5's loglin, dmultinom and glm.</summary>
public sealed class LoglinearTests
{
    [Fact]
    public void Raw_codes_are_counted_as_factors_with_the_first_varying_fastest()
    {
        LoglinearFit fit = Glm.Loglinear("~ race + smoke", new InBatches(Data("birthwt"), 50));
        Match(
            [22.99665009676, 21.77901928035, 2, -23.14861943698, Math.Exp(-22.99665009676 / 2)],
            [fit.Deviance, fit.Pearson, fit.ResidualDegreesOfFreedom, fit.LogLikelihood, fit.PValue]
        );
        Assert.Equal(["race2", "race3", "smoke1"], fit.Coefficients.Select(c => c.Name));
        Assert.Equal([44, 16, 55, 52, 10, 12], fit.Cells.Select(cell => cell.Observed));
        Assert.Equal(["2", "1"], fit.Cells[4].Levels);
        Match([26.0 * 74 / 189, 1], [fit.Cells[4].Expected, fit.Cells.Sum(cell => cell.Probability)]);
        Assert.Matches(@"(?s)\n2 +16 \(15\.8\) +10 \(10\.2\)\n.*Test of independence", fit.ToString());
    }

    [Fact]
    public void A_product_of_scores_is_computed_for_the_cells()
    {
        LoglinearFit fit = Glm.Loglinear("~ factor(race) + low + I(race*low)", Data("birthwt"));
        Match(
            [0.3228570456699, 0.1714000756590, 1.4419842708933],
            [fit.Coefficients[3].Estimate, fit.Coefficients[3].StandardError, fit.Deviance]
        );
        Assert.DoesNotContain("independence", fit.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_tabulated_formula_keeps_the_names_and_the_order_that_a_fit_gives_it()
    {
        const string Terms =
            "factor(smoke):cut(age, c(0, 20, 100)) + cut(age, c(0, 20, "
            + "100)) + relevel(factor(race), ref = \"3\") + factor(smoke)";
        Assert.Equal(
            Fit("birthwt", $"ftv ~ {Terms}", new PoissonFamily()).Coefficients.Skip(1).Select(c => c.Name),
            Glm.Loglinear($"~ {Terms}", Data("birthwt")).Coefficients.Select(c => c.Name)
        );
    }

    [Fact]
    public void An_empty_cell_of_a_saturated_table_is_an_infinite_estimate()
    {
        LoglinearFit fit = Glm.Loglinear("~ Age*Lrn", Data("quine"));
        Assert.Equal(
            (CoefficientLimit.NegativeInfinity, 0, null),
            (fit.Coefficients["AgeF3:LrnSL"].Limit, fit.Cells[^1].Expected, fit.PValue)
        );
        Assert.Contains("'AgeF3:LrnSL'", Assert.Single(fit.Warnings).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void The_total_is_fitted_even_without_an_intercept_and_keeps_its_digits_when_huge()
    {
        Table cells = Numbers(("n", [2e12, 2e12]), ("x", [0, 1]));
        Assert.Equal("x", Assert.Single(Glm.Loglinear("n ~ 0 + x", cells).Coefficients).Name);

        // The central binomial probability is 1/√(πn).
        Match([-Math.Log(Math.PI * 2e12) / 2], [Glm.Loglinear("n ~ 1", cells).LogLikelihood], 1e-9);
    }

    [Fact]
    public void Rows_that_are_not_one_full_table_get_a_warning()
    {
        Assert.Empty(Glm.Loglinear("Freq ~ Hair + Eye + Sex", Data("hair_eye")).Warnings);
        Assert.Equal(
            "repeated-cells",
            Assert.Single(Glm.Loglinear("Freq ~ Hair + Eye", Data("hair_eye")).Warnings).Code
        );
        Assert.Equal(
            "absent-cells",
            Assert
                .Single(
                    Glm.Loglinear("Freq ~ Hair + Eye + Sex", Data("hair_eye").Take(Enumerable.Range(1, 31))).Warnings
                )
                .Code
        );
    }

    [Theory]
    [InlineData("~ 1", "nothing to count the rows by")]
    [InlineData("~ race + log(age)", "not counted by 'age'")]
    [InlineData("~ age + lwt + bwt + ftv", "limit of 1,000,000 cells")]
    [InlineData("factor(low) ~ race", "not a column of counts")]
    [InlineData("I(0*low) ~ race", "Every count")]
    public void What_is_no_table_is_refused(string formula, string mention) =>
        Refused(mention, () => Glm.Loglinear(formula, Data("birthwt")));
}
