namespace GlmDerive.Foundation;

/// <summary>What the text summaries of all kinds of result have in common.</summary>
internal static class SummaryLayout
{
    private const int LabelWidth = 19;

    /// <summary>With no degrees of freedom, a statistic below this is rounding.</summary>
    private const double SaturatedRounding = 1e-10;

    /// <summary>A summary followed by its warnings, for <c>ToString</c>.</summary>
    public static string Text(IReadOnlyList<GlmWarning> warnings, Action<TextPage> write)
    {
        var page = new TextPage();
        write(page);
        foreach (GlmWarning warning in warnings)
        {
            page.Gap();
            page.Paragraph($"Warning ({warning.Code}): {warning.Message}");
        }

        return page.ToString().TrimEnd();
    }

    /// <summary>A labelled line, unless there is nothing to say.</summary>
    public static void Entry(this TextPage page, string label, string? text)
    {
        if (text is not null)
        {
            page.Definition(label + ":", LabelWidth, text);
        }
    }

    public static string OnDegrees(double? statistic, long degrees)
    {
        bool isRounding = degrees == 0 && statistic < SaturatedRounding;
        return $"{Figures.Criterion(isRounding ? 0 : statistic)} on {Figures.Count(degrees, "degree")} of freedom";
    }

    /// <summary>Adds a column of p-values with their stars.</summary>
    public static TextTable Tests(this TextTable table, string heading, double?[] pValues)
    {
        int width = 0;
        foreach (double? p in pValues)
        {
            width = Figures.Stars(p).Length is > 0 and var stars ? Math.Max(width, stars + 1) : width;
        }

        return table.Right(
            heading + new string(' ', width),
            Array.ConvertAll(pValues, p => Figures.PValue(p) + (" " + Figures.Stars(p)).TrimEnd().PadRight(width))
        );
    }
}
