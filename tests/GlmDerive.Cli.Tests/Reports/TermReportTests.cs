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
