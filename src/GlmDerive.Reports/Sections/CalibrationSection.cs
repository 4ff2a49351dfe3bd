using GlmDerive.Inference;
using GlmDerive.Reports.Documents;
using GlmDerive.Reports.Plots;
using static GlmDerive.Foundation.Figures;
using static GlmDerive.Reports.Documents.Numerals;

namespace GlmDerive.Reports.Sections;

/// <summary>Actual against expected, in groups of rows by their fitted mean. The sample places the cuts.</summary>
internal static class CalibrationSection
{
    private const int MostGroups = 10;
    private const int FewestInAGroup = 3;

    public static IEnumerable<Block> Of(GlmFit fit, RowSample sample, FittedScale scale, double level)
    {
        double[] fitted = [.. sample.Random.Select(row => scale[row]).Where(double.IsFinite).Order()];
        int count = Math.Min(MostGroups, fitted.Length / FewestInAGroup);
        double[] cuts =
        [
            .. Enumerable
                .Range(1, Math.Max(count - 1, 0))
                .Select(i => fitted[(i * fitted.Length / count) - 1])
                .Distinct(),
        ];
        Group[] groups = Array.FindAll(
            Sum(
                scale.Type switch
                {
                    PredictionType.Mean => EveryRow(fit),
                    PredictionType.Response => Sampled(sample, scale),
                    _ => [],
                },
                cuts
            ),
            group => group.Rows > 0
        );
        if (groups.Length < 2)
        {
            yield break;
        }

        double quantile = Distributions.Quantile(level, null);
        (double least, double most) = (groups.Min(group => group.Least), groups.Max(group => group.Most));
        double Bound(Group group, int side) =>
            Math.Clamp(group.Expected + (side * quantile * Math.Sqrt(group.Variance) / group.Weight), least, most);
        string name = scale.Label;
        Axis axis = Axis.Linear(
            $"Expected {name}",
            groups.SelectMany(group => (double[])[group.Actual, Bound(group, -1), group.Expected, Bound(group, 1)])
        );
        var plot = new Plot(axis, axis with { Title = $"Actual {name}" });
        plot.Guide(new Dot(axis.Start, axis.Start), new Dot(axis.End, axis.End));
        foreach (Group group in groups)
        {
            plot.Allowance(new Dot(group.Expected, Bound(group, -1)), new Dot(group.Expected, Bound(group, 1)));
        }

        plot.Points(groups.Select(group => new Dot(group.Expected, group.Actual)));
        string rows =
            scale.Type == PredictionType.Mean || sample.IsWhole ? "The rows" : $"A random {Count(RowSample.Size)} rows";
        yield return new Heading(1, "Actual against expected");
        yield return new Gallery([
            new Chart(
                "Means by group",
                plot,
                $"{rows} are sorted by their fitted mean and cut into {Count(groups.Length)} groups. If the "
                    + $"model is right, a group’s actual mean falls on its grey bar roughly {Percent(level)} "
                    + $"of the time. These are the rows that the model was fitted to, which flatter it."
            ),
        ]);
        GridColumn[] ratio = groups.All(group => group is { Expected: > 0, Actual: >= 0 })
            ? [GridColumn.Numbers("Ratio", groups.Select(group => Decimals(group.Actual / group.Expected, 3)))]
            : [GridColumn.Numbers("Difference", groups.Select(group => Significant(group.Actual - group.Expected, 3)))];
        yield return new Grid([
            GridColumn.Names(
                "Group",
                groups.Select(
                    (_, i) =>
                        Count(i + 1)
                        + (
                            i == 0 ? " (lowest)"
                            : i == groups.Length - 1 ? " (highest)"
                            : ""
                        )
                )
            ),
            GridColumn.Numbers("Rows", groups.Select(group => Count(group.Rows))),
            GridColumn.Numbers("Expected", groups.Select(group => Significant(group.Expected))),
            GridColumn.Numbers("Actual", groups.Select(group => Significant(group.Actual))),
            .. ratio,
        ]);
    }

    private static IEnumerable<Row> EveryRow(GlmFit fit)
    {
        foreach (RowDiagnostics? found in fit.Rows())
        {
            if (found is { Weight: > 0, Fitted: { } mean } row && double.IsFinite(mean))
            {
                // The Pearson residual is (y − μ)·√(w/V), which gives V/w back.
                double spread = row.PearsonResidual is { } pearson and not 0 ? (row.Response - mean) / pearson : 0;
                yield return new Row(row.Weight, row.Response, mean, spread * spread * fit.Dispersion ?? double.NaN);
            }
        }
    }

    /// <summary>
    /// Where y is not the statistic, E[Y] takes an integral for each row, and the squared error has to stand in for
    /// Var[Y].
    /// </summary>
    private static IEnumerable<Row> Sampled(RowSample sample, FittedScale scale) =>
        sample.Random.Select(row => new Row(
            row.Figures.Weight,
            row.Figures.Response,
            scale[row],
            Math.Pow(row.Figures.Response - scale[row], 2)
        ));

    private static Group[] Sum(IEnumerable<Row> rows, double[] cuts)
    {
        var groups = new Group[cuts.Length + 1];
        foreach (Row row in rows)
        {
            int found = Array.BinarySearch(cuts, row.Expected);
            groups[found < 0 ? ~found : found].Add(row);
        }

        return groups;
    }

    private readonly record struct Row(double Weight, double Actual, double Expected, double Variance);

    private struct Group
    {
        private double actual;
        private double expected;

        public long Rows { get; private set; }

        public double Weight { get; private set; }

        /// <summary>Of the weighted total.</summary>
        public double Variance { get; private set; }

        /// <summary>The least of the actual and the expected values.</summary>
        public double Least { get; private set; }

        public double Most { get; private set; }

        public readonly double Actual => actual / Weight;

        public readonly double Expected => expected / Weight;

        public void Add(Row row)
        {
            (double weight, double response, double mean, double variance) = row;
            (Least, Most) = Rows++ == 0 ? (mean, mean) : (Least, Most);
            (Least, Most) = (Math.Min(Least, Math.Min(response, mean)), Math.Max(Most, Math.Max(response, mean)));
            Weight += weight;
            actual += weight * response;
            expected += weight * mean;
            Variance += weight * weight * variance;
        }
    }
}
