using GlmDerive.Reports.Documents;

namespace GlmDerive.Reports;

/// <summary>One of a report's plots, for a page, a paper or a notebook of your own.</summary>
public sealed class ReportPlot
{
    private readonly Chart chart;

    internal ReportPlot(Chart chart) => this.chart = chart;

    /// <summary>The title that it has in the report, such as <c>Forest plot</c>; for an effect, its columns.</summary>
    public string Title => chart.Title;

    /// <summary>The text of an SVG file that needs nothing else.</summary>
    public string ToSvg() => chart.Plot.ToSvgFile(Title);

    /// <summary>The title.</summary>
    public override string ToString() => Title;
}
