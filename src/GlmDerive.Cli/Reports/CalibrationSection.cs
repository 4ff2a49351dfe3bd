using GlmDerive.Cli.Documents;
using GlmDerive.Cli.Plots;
using GlmDerive.Inference;
using static GlmDerive.Cli.Documents.Numerals;
using static GlmDerive.Summaries.Figures;

namespace GlmDerive.Cli.Reports;

/// <summary>Actual against expected, in groups of rows by their fitted mean. The sample places the cuts; the sums are over every row.</summary>
internal static class CalibrationSection
{
    private const int MostGroups = 10;
    private const int FewestInAGroup = 3;

    public static IEnumerable<Block> Of(GlmFit fit, RowSample sample, double level)
    {
        double[] fitted = [.. sample.Random.Select(row => row.Figures.Fitted).OfType<double>().Where(double.IsFinite).Order()];
        int count = Math.Min(MostGroups, fitted.Length / FewestInAGroup);
        double[] cuts = [.. Enumerable.Range(1, Math.Max(count - 1, 0)).Select(i => fitted[(i * fitted.Length / count) - 1]).Distinct()];
        Group[] groups = Array.FindAll(Sum(fit, cuts), group => group.Rows > 0);
        if (groups.Length < 2)
        {
            yield break;
        }

        double quantile = Distributions.Quantile(level, null) * Math.Sqrt(fit.Dispersion ?? double.NaN);
        (double least, double most) = (groups.Min(group => group.Least), groups.Max(group => group.Most));
        double Bound(Group group, int side) => Math.Clamp(group.Expected + (side * quantile * Math.Sqrt(group.Variance) / group.Weight), least, most);
        string name = ModelSection.MeanLabel(fit);
        Axis axis = Axis.Linear($"Expected {name}", groups.SelectMany(group => (double[])[group.Actual, Bound(group, -1), group.Expected, Bound(group, 1)]));
        var plot = new Plot(axis, axis with { Title = $"Actual {name}" });
        plot.Guide(new Dot(axis.Start, axis.Start), new Dot(axis.End, axis.End));
        foreach (Group group in groups)
        {
            plot.Allowance(new Dot(group.Expected, Bound(group, -1)), new Dot(group.Expected, Bound(group, 1)));
        }

        plot.Points(groups.Select(group => new Dot(group.Expected, group.Actual)));
        yield return new Heading(1, "Actual against expected");
        yield return new Gallery([new Chart(
            "Means by group",
            plot,
            $"The rows are sorted by their fitted mean and cut into {Count(groups.Length)} groups. If the model is right, a group’s actual mean falls on its grey bar roughly {Percent(level)} of the time. These are the rows that the model was fitted to, which flatter it.")]);
        GridColumn[] ratio = groups.All(group => group is { Expected: > 0, Actual: >= 0 })
            ? [GridColumn.Numbers("Ratio", groups.Select(group => Decimals(group.Actual / group.Expected, 3)))]
            : [GridColumn.Numbers("Difference", groups.Select(group => Significant(group.Actual - group.Expected, 3)))];
        yield return new Grid(
        [
            GridColumn.Names("Group", groups.Select((_, i) => Count(i + 1) + (i == 0 ? " (lowest)" : i == groups.Length - 1 ? " (highest)" : ""))),
            GridColumn.Numbers("Rows", groups.Select(group => Count(group.Rows))),
            GridColumn.Numbers("Expected", groups.Select(group => Significant(group.Expected))),
            GridColumn.Numbers("Actual", groups.Select(group => Significant(group.Actual))),
            .. ratio,
        ]);
    }

    private static Group[] Sum(GlmFit fit, double[] cuts)
    {
        var groups = new Group[cuts.Length + 1];
        using var statistic = new Statistic(fit);
        foreach (DiagnosedBatch batch in fit.RowBatches())
        {
            for (int row = 0; row < batch.Rows.Length; row++)
            {
                if (batch.Rows[row] is { Weight: > 0, Fitted: { } mean } used && double.IsFinite(mean))
                {
                    // The Pearson residual is (T − μ)·√(w/V), which gives V back.
                    double actual = statistic.Of(used.Response, batch.DensitySymbols(row));
                    double spread = used.PearsonResidual is { } pearson and not 0 ? (actual - mean) / pearson : 0;
                    int found = Array.BinarySearch(cuts, mean);
                    groups[found < 0 ? ~found : found].Add(used.Weight, actual, mean, used.Weight * spread * spread);
                }
            }
        }

        return groups;
    }

    private struct Group
    {
        private double actual;
        private double expected;

        public long Rows { get; private set; }

        public double Weight { get; private set; }

        /// <summary>Σ wV(μ): the variance of the weighted total, over the dispersion.</summary>
        public double Variance { get; private set; }

        /// <summary>The least of the actual and the expected values.</summary>
        public double Least { get; private set; }

        public double Most { get; private set; }

        public readonly double Actual => actual / Weight;

        public readonly double Expected => expected / Weight;

        public void Add(double weight, double statistic, double mean, double variance)
        {
            (Least, Most) = Rows++ == 0 ? (mean, mean) : (Least, Most);
            (Least, Most) = (Math.Min(Least, Math.Min(statistic, mean)), Math.Max(Most, Math.Max(statistic, mean)));
            Weight += weight;
            actual += weight * statistic;
            expected += weight * mean;
            Variance += weight * variance;
        }
    }
}
