using GlmDerive.Families.Densities;
using GlmDerive.Reports.Documents;
using GlmDerive.Reports.Plots;
using GlmDerive.Reports.Sections;
using GlmDerive.Scoring.Parts;
using MathNet.Numerics.Distributions;
using static GlmDerive.Foundation.Figures;
using static GlmDerive.Reports.Documents.Numerals;

namespace GlmDerive.Reports.Likelihoods;

/// <summary>The fitted quantiles over the data, as a growth chart has them.</summary>
internal static class QuantilePlot
{
    /// <summary>The rows whose quantiles are found, each by a search.</summary>
    private const int MaxRows = 80;

    /// <summary>
    /// A line of quantiles that turns more often than this joins rows of different spreads, and is no curve.
    /// </summary>
    private const int MaxTurns = 4;

    private static readonly double[] Shares = [0.05, 0.5, 0.95];

    /// <summary>Null if the rows do not differ.</summary>
    /// <param name="fit">The fit, whose responses are all exact.</param>
    /// <param name="sample">Its rows.</param>
    /// <param name="fitted">The axis, unless the model has just one column and it is a number.</param>
    public static Chart? Of(
        LikelihoodFit fit,
        LikelihoodSample sample,
        (string Label, Func<PlottedRow, double> Of) fitted
    )
    {
        (string label, Func<PlottedRow, double> position) = sample.CovariatesOf(0).All is [{ Levels: null } only]
            ? (only.Name, row => row.Cells[0] as double? ?? double.NaN)
            : fitted;
        PlottedRow[] rows = [.. sample.Drawn.Where(row => double.IsFinite(position(row))).OrderBy(position)];
        double[] positions = [.. rows.Select(position)];
        if (rows.Length == 0 || positions[0] == positions[^1])
        {
            return null;
        }

        // Half are evenly spaced in rank and half along the axis, so that neither a crowd nor a sparse end is missed.
        int Nearest(double share) =>
            Math.Min(
                Array.BinarySearch(positions, double.Lerp(positions[0], positions[^1], share)) is var at && at >= 0
                    ? at
                    : ~at,
                rows.Length - 1
            );
        PlottedRow[] chosen =
        [
            .. Enumerable
                .Range(0, MaxRows / 2)
                .Select(i => i / ((MaxRows / 2) - 1.0))
                .SelectMany(share => (int[])[(int)(share * (rows.Length - 1)), Nearest(share)])
                .Distinct()
                .Order()
                .Select(i => rows[i]),
        ];
        Dot[][] quantiles = Array.ConvertAll(
            Shares,
            share =>
                Array.ConvertAll(
                    chosen,
                    row => new Dot(position(row), Quantile(row, share, fit.Options.CancellationToken))
                )
        );
        Dot[] data = Array.ConvertAll(rows, row => new Dot(position(row), row.Seen.Lower));
        double[] heights =
        [
            .. data.Concat(quantiles.SelectMany(line => line)).Select(dot => dot.Y).Where(double.IsFinite).Order(),
        ];
        var plot = new Plot(
            AxisOf(label, positions),
            AxisOf(fit.Design.ResponseName!, heights),
            ["rows", .. Shares.Select(Percent)]
        );
        plot.Cloud(data);
        bool areCurves = Array.TrueForAll(quantiles, line => Turns(line) <= MaxTurns);
        foreach ((int i, Dot[] line) in quantiles.Index())
        {
            if (areCurves)
            {
                plot.Line(line, series: i + 1);
            }
            else
            {
                plot.Points(line, series: i + 1, radius: 2);
            }
        }

        string marks = areCurves
            ? "The lines are the fitted quantiles"
            : "The coloured points are the fitted quantiles of some rows, which differ in more than this axis";
        return new Chart("Fitted quantiles", plot, $"{marks}. {Coverage(sample.Drawn)}");
    }

    private static Axis AxisOf(string label, double[] sorted) =>
        ResidualPlots.SuitsLogarithmicAxis(sorted) ? Axis.Logarithmic(label, sorted) : Axis.Linear(label, sorted);

    /// <summary>Among the values that the row could have been seen with.</summary>
    private static double Quantile(PlottedRow row, double share, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        RowDistribution distribution = row.Distribution!;
        double Below(double y) => Math.Exp(distribution.LogBetween(double.NegativeInfinity, y));
        return distribution.Quantile(
            double.Lerp(Below(row.Seen.TruncatedBelow), Below(row.Seen.TruncatedAbove), share)
        );
    }

    private static int Turns(Dot[] line)
    {
        int[] directions =
        [
            .. line.Zip(line[1..], (from, to) => to.Y.CompareTo(from.Y)).Where(direction => direction != 0),
        ];
        return directions.Zip(directions.Skip(1)).Count(pair => pair.First != pair.Second);
    }

    /// <summary>By the quantile residuals, which share a point mass fairly between the two sides.</summary>
    private static string Coverage(PlottedRow[] rows)
    {
        PlottedRow[] known = Array.FindAll(rows, row => row.Residual is not null);
        string Under(double share) =>
            Decimals(
                100
                    * known.Where(row => row.Residual <= Normal.InvCDF(0, 1, share)).Sum(row => row.Weight)
                    / known.Sum(row => row.Weight),
                1
            ) + "%";
        return known.Length == 0
            ? ""
            : $"Of the rows, {string.Join(", ", Shares[..^1].Select(Under))} "
                + $"and {Under(Shares[^1])} lie below their own.";
    }
}
