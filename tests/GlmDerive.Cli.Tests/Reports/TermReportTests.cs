using GlmDerive.IO;
using GlmDerive.Reports;
using GlmDerive.Testing;

namespace GlmDerive.Cli.Tests.Reports;

/// <summary>The pages and tables of penalties, smooths, groups and tariffs.</summary>
public sealed class TermReportTests
{
    private const string Markup = @"<b>&_%$\input{x}|[a]";

    private static readonly Table Owls = TableFile.Read(Repository.PathOf("tests/Data/structure/owls.csv"));

    [Theory]
    [InlineData("calls ~ food + s(arrival, by = food)", "s(arrival):foodSatiated, edf")]
    [InlineData("calls ~ te(arrival, brood, k = 4)", "te(arrival,brood), edf")]
    [InlineData("calls ~ food + (1 | nest)", "(Intercept) by nest")]
    [InlineData("calls ~ arrival | nest", "arrival")]
    public void Each_kind_of_term_has_its_plot(string formula, string title)
    {
        Assert.Contains(FitReport.Of(Glm.Fit(formula, Owls, new PoissonFamily())).Plots, plot =>
            plot.Title.StartsWith(title, StringComparison.Ordinal)
        );
        Assert.Contains(FitReport.Of(Glm.FitLikelihood(formula + "; zi ~ 1", Owls, new PoissonFamily())).Plots, plot =>
            plot.Title.StartsWith(title, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void A_path_has_its_curve_and_its_coefficients()
    {
        GlmFit fit = Glm.Fit(
            "calls ~ food + arrival + nest",
            Owls,
            new PoissonFamily(),
            new() { Penalty = PenaltyOptions.Lasso }
        );

        Assert.Equal(
            ["Cross-validation", "Coefficient paths"],
            FitReport.Of(fit).Plots.Take(2).Select(plot => plot.Title)
        );
    }

    [Fact]
    public void A_path_that_ends_at_no_penalty_is_drawn_without_that_end()
    {
        string Curve(params double[] lambdas) =>
            FitReport
                .Of(
                    Glm.Fit(
                        "calls ~ food + nest",
                        Owls,
                        new PoissonFamily(),
                        new() { Penalty = PenaltyOptions.Lasso with { Lambdas = lambdas } }
                    )
                )
                .ToHtml();

        Assert.Contains("λ = 0 is that of", Curve(10, 5, 0), StringComparison.Ordinal);
        Assert.DoesNotContain("NaN", Curve(10, 5, 0), StringComparison.Ordinal);
    }

    [Fact]
    public void A_smooth_by_a_computed_factor_has_a_plot_for_each_level()
    {
        var random = new Random(2);
        double[] Draw() => [.. Enumerable.Range(0, 200).Select(_ => random.NextDouble())];
        var data = new Table(
            Column.FromNumbers("x", Draw()),
            Column.FromNumbers("age", Draw()),
            Column.FromNumbers("y", Draw())
        );
        GlmFit fit = Glm.Fit("y ~ s(x, by = cut(age, c(0, 0.5, 1)))", data, new NormalFamily());

        Assert.Equal(2, FitReport.Of(fit).Plots.Count(plot => plot.Title.StartsWith("s(x)", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_papers_table_counts_the_trials_that_weights_stand_for()
    {
        var data = new Table(
            Column.FromNumbers("y", new[] { 0.5, 0.25, 0.1 }),
            Column.FromNumbers("n", new double[] { 10, 20, 40 }),
            Column.FromText("g", ["a", "a", "b"])
        );
        string TableOf(Family family) =>
            PaperTable.Of(Glm.Fit("y ~ g", data, family, new() { Weights = "n" })).ToMarkdown();

        Assert.Contains("| a | 30 | reference", TableOf(new BinomialFamily()), StringComparison.Ordinal);
        Assert.Contains("| a | 2 | reference", TableOf(new GammaFamily()), StringComparison.Ordinal);
        Assert.Contains("Weighted by n.", TableOf(new GammaFamily()), StringComparison.Ordinal);
    }

    [Fact]
    public void A_users_text_stays_text_in_tables_and_tariffs()
    {
        var data = new Table(
            Column.FromNumbers("y", new double[] { 1, 2, 4, 3, 9 }),
            Column.FromText("g", ["a", "a", Markup, Markup, Markup])
        );
        GlmFit fit = Glm.Fit("y ~ g", data, new PoissonFamily());
        (PaperTable table, TariffReport tariff) = (PaperTable.Of(fit), TariffReport.Of(Glm.Tariff(fit, data)));

        Assert.Contains(@"| g | \<b\>\&\_%\$\\input{x}\|\[a\] | 3 | reference |", table.ToMarkdown());
        Assert.All([table.ToLatex(), tariff.ToHtml(), tariff.ToMarkdown()], text => Assert.DoesNotContain("<b>", text));
        Assert.DoesNotContain(@"\input", table.ToLatex());
        Assert.Contains("Lift", tariff.ToHtml());
    }
}
