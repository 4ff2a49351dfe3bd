using GlmDerive.Reports.Documents;
using GlmDerive.Reports.Plots;
using MathNet.Numerics.Distributions;

namespace GlmDerive.Reports.Sections;

/// <summary>The two plots that any kind of residual has.</summary>
internal static class ResidualPlots
{
    /// <summary>Enough for the local mean to show a curve.</summary>
    private const int MaxBins = 10;

    /// <summary>The mean of so many residuals has a standard error under 0.2.</summary>
    private const int MinBinSize = 30;

    public static Prose QuantileMeaning =>
        Prose.Of(
            $"A quantile residual says where a row falls in its fitted distribution, on the normal’s "
                + $"scale; for a count it is drawn at random within the count’s step. "
                + $"Under a true model they are standard normal, whatever the family."
        );

    /// <param name="title">What the points' x is.</param>
    /// <param name="name">The kind of residual.</param>
    /// <param name="dots">All that are drawn.</param>
    /// <param name="random">Those that are a fair sample.</param>
    public static Chart AgainstFitted(string title, string name, Dot[] dots, Dot[] random)
    {
        double[] fitted = [.. dots.Select(dot => dot.X).Order()];
        Axis axis = SuitsLogarithmicAxis(fitted) ? Axis.Logarithmic(title, fitted) : Axis.Linear(title, fitted);
        var plot = new Plot(axis, Axis.Linear(name, dots.Select(dot => dot.Y).Append(-2).Append(2)));
        plot.Guide(new Dot(axis.Start, 0), new Dot(axis.End, 0));
        plot.Cloud(dots);
        Dot[] trend = Trend(random);
        plot.Line(trend, series: 1);
        string line = trend.Length > 1 ? " The orange line is their local mean." : "";
        return new Chart(
            "Residuals against fitted values",
            plot,
            $"They should form an even band around 0. "
                + $"A curve suggests a missing term or another link, and a funnel another family.{line}"
        );
    }

    /// <summary>On a linear scale half of the sorted values would crowd into the first tenth.</summary>
    public static bool SuitsLogarithmicAxis(double[] sorted)
    {
        // A wider span comes from means that are 0 but for rounding.
        const double MaxSpan = 1e12;
        if (sorted is not [> 0 and var least, .., var greatest])
        {
            return false;
        }

        bool isCrowded = sorted[sorted.Length / 2] - least < (greatest - least) / 10;
        return isCrowded && greatest / least is > 10 and < MaxSpan;
    }

    /// <summary>
    /// The means of equal runs of the points, from left to right. Points at the same x stay together.
    /// </summary>
    private static Dot[] Trend(Dot[] dots)
    {
        int bins = Math.Min(MaxBins, dots.Length / MinBinSize);
        double[] sorted = [.. dots.Select(dot => dot.X).Order()];
        return bins < 3
            ? []
            :
            [
                .. dots.GroupBy(dot =>
                        Enumerable.Range(1, bins - 1).Count(bin => dot.X >= sorted[bin * sorted.Length / bins])
                    )
                    .OrderBy(bin => bin.Key)
                    .Select(bin => new Dot(bin.Average(dot => dot.X), bin.Average(dot => dot.Y))),
            ];
    }

    public static Chart AgainstNormal(string name, IEnumerable<double> residuals)
    {
        double[] sorted = [.. residuals.Order()];

        // The plotting positions of R's qqnorm.
        double margin = sorted.Length <= 10 ? 0.375 : 0.5;
        Dot[] dots =
        [
            .. sorted.Select(
                (residual, i) =>
                    new Dot(Normal.InvCDF(0, 1, (i + 1 - margin) / (sorted.Length + 1 - (2 * margin))), residual)
            ),
        ];
        Axis axis = Axis.Linear("Normal quantile", dots.Select(dot => dot.X).Append(-2).Append(2));
        var plot = new Plot(axis, Axis.Linear(name, sorted.Append(-2).Append(2)));
        plot.Guide(new Dot(axis.Start, axis.Start), new Dot(axis.End, axis.End));
        plot.Cloud(dots);
        return new Chart(
            "Quantile plot",
            plot,
            $"The sorted residuals should follow the dashed line. A steeper slope means more spread than the "
                + $"family allows, and bent ends mean other tails."
        );
    }
}
