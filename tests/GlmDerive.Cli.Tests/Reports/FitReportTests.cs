using System.Xml.Linq;
using GlmDerive.Cli.Tests.Documents;
using GlmDerive.IO;
using GlmDerive.Reports;
using MathNet.Numerics.LinearAlgebra;

namespace GlmDerive.Cli.Tests.Reports;

/// <summary>The report as a C# program makes it.</summary>
[Collection(nameof(Scratch))]
public sealed class FitReportTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void It_is_the_page_that_the_command_writes()
    {
        Assert.NotEmpty(
            Scratch
                .Run(
                    "fit birthwt.csv --formula 'low ~ lwt + smoke' --family binomial --report command.html "
                        + "--intervals profile --level 0.9 --exponentiate --terms --estimate '10*lwt' --seed 4"
                )
                .Text
        );
        GlmFit fit = Glm.Fit(
            "low ~ lwt + smoke",
            TableFile.Read("birthwt.csv"),
            new BinomialFamily(),
            new FitOptions { Trace = true }
        );
        var options = new ReportOptions
        {
            Intervals = IntervalMethod.Profile,
            Level = 0.9,
            Exponentiate = true,
            TestTerms = true,
            Estimates = ["10*lwt"],
            Seed = 4,
        };
        FitReport.Of(fit, options).Save("library.html");
        Assert.Equal(File.ReadAllText("command.html"), File.ReadAllText("library.html"));
    }

    [Fact]
    public void Each_plot_of_a_fit_to_a_matrix_is_a_file_of_its_own()
    {
        Matrix<double> x = Matrix<double>.Build.Dense(20, 2, (row, column) => column == 0 ? 1 : row);
        var report = FitReport.Of(Glm.Fit(x, Vector<double>.Build.Dense(20, row => row % 7), new PoissonFamily()));
        Assert.Equal(new Page(report.ToHtml()).PlotTitles, report.Plots.Select(plot => plot.Title));
        Assert.Contains(report.Plots, plot => plot.Title == "Quantile plot");
        XNamespace svg = "http://www.w3.org/2000/svg";
        Assert.All(
            report.Plots,
            plot =>
                Assert.Contains(
                    ".dot",
                    XElement.Parse(plot.ToSvg()).Element(svg + "style")!.Value,
                    StringComparison.Ordinal
                )
        );
    }

    [Fact]
    public void A_level_that_is_no_probability_is_refused()
    {
        GlmFit fit = Glm.Fit("Volume ~ Girth", TableFile.Read("trees.csv"), new NormalFamily());
        Assert.Throws<GlmInputException>(() => FitReport.Of(fit, new ReportOptions { Level = 95 }));
    }
}
