using GlmDerive.Families.Densities;
using GlmDerive.Reports.Documents;
using GlmDerive.Reports.Plots;
using GlmDerive.Reports.Sections;
using GlmDerive.Scoring.Parts;
using static GlmDerive.Reports.Documents.Numerals;

namespace GlmDerive.Reports.Likelihoods;

/// <summary>The fitted survival curve over the data's own: for all the rows, and for groups of them.</summary>
internal sealed class SurvivalPlots
{
    /// <summary>Enough for a smooth curve. A tail that has no closed form costs a quadrature at each.</summary>
    private const int CurvePoints = 40;

    /// <summary>The rows whose curves are averaged in one plot.</summary>
    private const int MaxAveraged = 300;

    /// <summary>Each group has two lines, and more would tangle.</summary>
    private const int MaxGroups = 4;

    /// <summary>So many factors get a plot of their own.</summary>
    private const int MaxFactors = 3;

    /// <summary>
    /// Where rows enter late, a curve starts once so many have: one early death would otherwise take it to 0.
    /// </summary>
    private const int MinEntered = 25;

    /// <summary>Thirds of fewer rows would show only noise.</summary>
    private const int MinRowsForThirds = 30;

    /// <summary>The line of the data is drawn to this share of the plot's height, which is under a pixel.</summary>
    private const double Resolution = 0.002;

    /// <summary>The share of a long upper tail that is left off the axis.</summary>
    private const double TailLeftOff = 0.005;

    private readonly LikelihoodFit fit;
    private readonly LikelihoodSample sample;
    private readonly bool usesKaplanMeier;

    public SurvivalPlots(LikelihoodFit fit, LikelihoodSample sample) =>
        (this.fit, this.sample, usesKaplanMeier) = (
            fit,
            sample,
            SurvivalEstimate.SuitsKaplanMeier(sample.Summed.Select(row => row.Seen))
        );

    private string Estimate =>
        !usesKaplanMeier ? "Turnbull’s estimate"
        : sample.Summed.All(row => row.Seen.IsExact && double.IsNegativeInfinity(row.Seen.TruncatedBelow))
            ? "the data’s own share"
        : "Kaplan–Meier’s estimate";

    private string Title => fit.Design.IsCensored ? "Survival curve" : "Share above each value";

    public Chart? Overall() =>
        Draw(
            Title,
            [("", sample.Summed)],
            $"The thick line is the mean of the rows’ fitted curves. "
                + $"It should follow the thin one, which is {Estimate} and assumes no model."
        );

    /// <summary>By the levels of each small factor, and by thirds of the first predictor.</summary>
    public IEnumerable<Chart> ByGroup()
    {
        Prose meaning = $"For each group, the mean of its rows’ fitted curves (thick) over {Estimate} (thin).";
        var factors = sample
            .CovariatesOf(0)
            .All.Index()
            .Where(column => column.Item.Levels?.Length is > 1 and <= MaxGroups)
            .Take(MaxFactors);
        List<Chart?> charts = [];
        foreach ((int v, Covariate factor) in factors)
        {
            ILookup<object, PlottedRow> byLevel = sample
                .Summed.Where(row => row.Cells[v] is not null)
                .ToLookup(row => factor.LevelOf(row.Cells[v]!));
            charts.Add(
                Draw(
                    $"{Title} by {factor.Name}",
                    [
                        .. factor
                            .Levels!.Where(byLevel.Contains)
                            .Select(level =>
                                ($"{factor.Name} = {Covariate.Show(level)}", (PlottedRow[])[.. byLevel[level]])
                            ),
                    ],
                    meaning
                )
            );
        }

        double[] etas = [.. sample.Summed.Select(row => row.Etas[0]).Order()];
        if (etas.Length >= MinRowsForThirds && etas.Distinct().Count() > MaxGroups)
        {
            string[] names = ["lowest third", "middle", "highest third"];
            var thirds = sample.Summed.GroupBy(row =>
                (row.Etas[0] >= etas[etas.Length / 3] ? 1 : 0) + (row.Etas[0] >= etas[2 * etas.Length / 3] ? 1 : 0)
            );
            charts.Add(
                Draw(
                    $"{Title} by the first part’s predictor",
                    [
                        .. thirds
                            .OrderBy(third => third.Key)
                            .Select(third => (names[third.Key], (PlottedRow[])[.. third])),
                    ],
                    meaning
                )
            );
        }

        return charts.OfType<Chart>();
    }

    /// <summary>Keeps the corners that a reader can see: both ends of each visible fall, and the line's own.</summary>
    private static IEnumerable<Dot> Visible(List<Dot> corners)
    {
        double drawn = double.PositiveInfinity;
        for (int i = 0; i < corners.Count; i++)
        {
            if (drawn - corners[i].Y >= Resolution || i == corners.Count - 1)
            {
                yield return corners[Math.Max(i - 1, 0)];
                yield return corners[i];
                drawn = corners[i].Y;
            }
        }
    }

    private Chart? Draw(string title, (string Name, PlottedRow[] Rows)[] groups, Prose caption)
    {
        double start = usesKaplanMeier
            ? groups.Max(group => Entered(group.Rows))
            : sample.Summed.Min(row => row.Seen.TruncatedBelow);
        bool leavesOutZeros =
            usesKaplanMeier
            && start < 0
            && sample.Summed.Min(row => row.Seen.Lower) == 0
            && sample.Summed[0].Distribution!.MassPoints.Contains(0);
        start = leavesOutZeros ? 0 : start;
        double end = sample.Summed.Max(row => row.Seen.TruncatedAbove);
        groups =
        [
            .. groups
                .Select(group =>
                    group with
                    {
                        Rows = Array.FindAll(group.Rows, row => !usesKaplanMeier || row.Seen.Lower > start),
                    }
                )
                .Where(group => group.Rows.Length > 0),
        ];
        double[] values =
        [
            .. groups
                .SelectMany(group => group.Rows)
                .SelectMany(row => (double[])[row.Seen.Lower, row.Seen.Upper])
                .Where(double.IsFinite)
                .Order(),
        ];
        if (values.Length == 0)
        {
            return null;
        }

        // A curve of times starts at 0, where it is 1.
        double lowest = groups[0].Rows[0].Distribution!.Support.Lower,
            last = values[(int)Math.Ceiling((1 - TailLeftOff) * (values.Length - 1))];
        double first =
            double.IsFinite(start) && start >= lowest ? start
            : values[0] - lowest is > 0 and var gap && gap < last - values[0] ? lowest
            : values[0];

        // Closer together near the start, where a skewed density changes fastest.
        double[] grid =
        [
            .. Enumerable
                .Range(0, CurvePoints + 1)
                .Select(i =>
                    double.Lerp(first, last, Math.Pow((double)i / CurvePoints, double.IsFinite(lowest) ? 1.5 : 1))
                ),
        ];
        var plot = new Plot(
            Axis.Linear(fit.Design.ResponseName!, [first, last]),
            Axis.Linear(fit.Design.IsCensored ? "Survival" : "Share above", [0, 1]),
            groups.Length > 1 ? [.. groups.Select(group => group.Name)] : null
        );
        foreach ((int series, (_, PlottedRow[] rows)) in groups.Index())
        {
            (Observation, double)[] seen = Array.ConvertAll(
                rows,
                row => (row.Seen with { TruncatedBelow = Math.Max(row.Seen.TruncatedBelow, start) }, row.Weight)
            );
            IEnumerable<Dot> corners = usesKaplanMeier
                ? Visible(SurvivalEstimate.KaplanMeier(seen)).Prepend(new(first, 1))
                : Visible(SurvivalEstimate.Turnbull(seen));
            plot.Steps(corners, series);
            plot.Line(Fitted(rows, MaxAveraged / groups.Length, grid, start, end), series);
        }

        string? given = (leavesOutZeros || start > lowest, double.IsFinite(end)) switch
        {
            (true, true) => $"{Brief(start)} < Y ≤ {Brief(end)}",
            (true, false) => $"Y > {Brief(start)}",
            (false, true) => $"Y ≤ {Brief(end)}",
            _ => null,
        };
        return new Chart(
            title,
            plot,
            Prose.Join(" ", caption, given is null ? null : Prose.Of($"Both are given that {given}."))
        );
    }

    /// <summary>The least value that enough of the rows have entered by.</summary>
    private static double Entered(PlottedRow[] rows) =>
        rows.Select(row => row.Seen.TruncatedBelow).Order().ElementAt(Math.Min(MinEntered, (rows.Length + 3) / 4) - 1);

    /// <summary>
    /// A row that was unlikely to be seen stands for as many more, as it does in the data's own estimate.
    /// </summary>
    private IEnumerable<Dot> Fitted(PlottedRow[] rows, int most, double[] grid, double start, double end)
    {
        var sums = new double[grid.Length];
        double total = 0;
        foreach ((PlottedRow row, double weight) in LikelihoodSample.Representatives(rows, most))
        {
            fit.Options.CancellationToken.ThrowIfCancellationRequested();
            RowDistribution distribution = row.Distribution!;
            double logSeen = distribution.LogBetween(Math.Max(row.Seen.TruncatedBelow, start), row.Seen.TruncatedAbove);
            double Share(double above) =>
                above >= end ? 0 : weight * Math.Exp(distribution.LogBetween(Math.Max(above, start), end) - logSeen);
            double[] curve = Array.ConvertAll(grid, Share);
            if (Array.TrueForAll(curve, double.IsFinite))
            {
                total += Share(start);
                for (int i = 0; i < grid.Length; i++)
                {
                    sums[i] += curve[i];
                }
            }
        }

        return grid.Select((y, i) => new Dot(y, sums[i] / total));
    }
}
