using GlmDerive.Reports.Documents;
using GlmDerive.Reports.Plots;
using GlmDerive.Summaries;
using static GlmDerive.Foundation.Figures;
using static GlmDerive.Reports.Documents.Numerals;

namespace GlmDerive.Reports.Sections;

/// <summary>An elastic net's cross-validation curve and coefficient paths.</summary>
internal static class PathSection
{
    /// <summary>More lines would fill the plot.</summary>
    private const int MaxPaths = 60;

    public static IEnumerable<Block> Of(FitAnalysis analysis)
    {
        // The axis is logarithmic, and has no place for a λ of 0.
        PenaltyEstimate? penalty = analysis.Fitted.Terms?.Penalty;
        PathPoint[] path = [.. penalty?.Path.Where(point => point.Lambda > 0) ?? []];
        if (penalty is null || path.Length < 2)
        {
            return [];
        }

        Axis lambdas = Axis.Logarithmic("λ", path.Select(point => point.Lambda));
        return
        [
            new Heading(1, "The penalty"),
            new Paragraph(
                $"λ = {Significant(penalty.Lambda)}{(penalty.Lambda > 0 ? ", at the dashed lines," : "")} is that of "
                    + $"{TermText.Choice(penalty, analysis.Options)}."
            ),
            new Gallery([Curve(path, penalty.Lambda, lambdas), Paths(analysis, path, penalty.Lambda, lambdas)]),
        ];
    }

    private static Plot Marked(Axis lambdas, Axis values, double lambda, string[]? legend = null)
    {
        var plot = new Plot(lambdas, values, legend);
        if (lambda > 0)
        {
            plot.Guide(new Dot(lambda, values.Start), new Dot(lambda, values.End));
        }

        return plot;
    }

    private static Chart Curve(PathPoint[] points, double chosen, Axis lambdas)
    {
        Dot[] At(int errors) =>
            [
                .. points.Select(point => new Dot(
                    point.Lambda,
                    point.CvDeviance + (errors * point.CvStandardError) ?? double.NaN
                )),
            ];
        Plot plot = Marked(
            lambdas,
            Axis.Linear("Held-out deviance a row", At(-1).Concat(At(1)).Select(dot => dot.Y)),
            chosen
        );
        plot.Band(At(-1), At(1));
        plot.Line(At(0));
        return new("Cross-validation", plot, $"The band is one standard error to either side.");
    }

    private static Chart Paths(FitAnalysis analysis, PathPoint[] points, double chosen, Axis lambdas)
    {
        double[][] coefficients =
        [
            .. points.Select(point =>
                point
                    .GetCoefficients()
                    .Zip(analysis.Fitted.Optimum.Path!.Deviations, (value, deviation) => value * deviation)
                    .ToArray()
            ),
        ];
        IEnumerable<int> slopes = analysis.Predictors.SelectMany(predictor =>
            predictor.Reported.Skip(predictor.Design.HasIntercept ? 1 : 0)
        );
        int Entry(int column) => Array.FindIndex(coefficients, step => step[column] != 0);
        int[] shown =
        [
            .. slopes
                .Where(column => Entry(column) >= 0)
                .OrderBy(Entry)
                .ThenByDescending(column => Math.Abs(coefficients[^1][column]))
                .Take(MaxPaths),
        ];
        Plot plot = Marked(
            lambdas,
            Axis.Linear("Coefficient", coefficients.SelectMany(step => shown.Select(column => step[column])).Append(0)),
            chosen,
            [.. shown.Take(Plot.MaxSeries).Select(column => analysis.Fitted.Problem.Names[column])]
        );
        foreach ((int series, int column) in shown.Index().Reverse())
        {
            Dot[] path = [.. points.Zip(coefficients, (point, step) => new Dot(point.Lambda, step[column]))];
            if (series < Plot.MaxSeries)
            {
                plot.Line(path, series);
            }
            else
            {
                plot.Faint(path);
            }
        }

        return new(
            "Coefficient paths",
            plot,
            $"The first {Count(shown.Length, "coefficient")} to leave 0 as λ falls, each for one standard "
                + $"deviation of its column."
        );
    }
}
