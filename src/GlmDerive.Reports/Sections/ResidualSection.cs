using GlmDerive.Reports.Documents;
using GlmDerive.Reports.Plots;
using GlmDerive.Scoring.Sampling;
using static GlmDerive.Foundation.Figures;
using static GlmDerive.Reports.Documents.Numerals;

namespace GlmDerive.Reports.Sections;

/// <summary>The residuals against the fitted values and against the normal, and the rows that sway the fit.</summary>
internal static class ResidualSection
{
    /// <summary>Few enough to be looked up in the data.</summary>
    private const int MaxListed = 5;

    /// <summary>As in R's plots of a fit.</summary>
    private const int MaxLabelled = 3;

    /// <summary>The first contour of Cook's distance in R's leverage plot.</summary>
    private const double NotableDistance = 0.5;

    /// <summary>They are spaced as squares, since a contour bends most near 0.</summary>
    private const int ContourPoints = 60;

    public static IEnumerable<Block> Of(GlmFit fit, RowSample sample, FittedScale scale, int seed)
    {
        (string name, Prose meaning, Dictionary<long, double> residuals) = Residuals(fit, sample, seed);
        if (residuals.Count == 0)
        {
            yield break;
        }

        Prose? sampling = sample.IsWhole
            ? null
            : Prose.Of(
                $"The plots show a random {Count(RowSample.Size)} of the {Count(sample.Total)} rows. All but "
                    + $"the quantile plot add the rows with the largest residuals, leverages and influence."
            );
        Dot[] Dots(IEnumerable<SampledRow> rows) =>
            [
                .. rows.Where(row => residuals.ContainsKey(row.Index) && double.IsFinite(scale[row]))
                    .Select(row => new Dot(scale[row], residuals[row.Index])),
            ];

        SampledRow[] influential = [.. sample.MostInfluential.Take(MaxListed)];
        yield return new Heading(1, "Residuals and influence");
        yield return new Paragraph(Prose.Join(" ", meaning, sampling));
        yield return new Gallery([
            ResidualPlots.AgainstFitted($"Fitted {scale.Label}", name, Dots(sample.WithExtremes), Dots(sample.Random)),
            ResidualPlots.AgainstNormal(
                name,
                sample.Random.Where(row => residuals.ContainsKey(row.Index)).Select(row => residuals[row.Index])
            ),
            .. influential.Length == 0
                ? []
                : (Chart[])[Leverage(fit, sample, influential), Influence(sample, influential)],
        ]);
        if (influential.Length > 0)
        {
            yield return new Heading(2, "The most influential rows");
            yield return new Grid([
                GridColumn.Names("Row", influential.Select(row => Path.GetFileName(row.Place!))),
                GridColumn.Numbers(
                    "Cook’s distance",
                    influential.Select(row => Significant(row.Figures.CooksDistance, 3))
                ),
                GridColumn.Numbers("Leverage", influential.Select(row => Significant(row.Figures.Leverage, 3))),
                GridColumn.Numbers("Actual", influential.Select(row => Brief(row.Figures.Response))),
                GridColumn.Numbers($"Fitted {scale.Noun}", influential.Select(row => Significant(scale[row]))),
            ]);
        }
    }

    /// <summary>
    /// By the row's index. Deviance residuals of small counts fall in stripes, and are far from normal even under a
    /// true model.
    /// </summary>
    private static (string Name, Prose Meaning, Dictionary<long, double> Values) Residuals(
        GlmFit fit,
        RowSample sample,
        int seed
    )
    {
        Dictionary<long, double> Each(Func<SampledRow, double?> residual) =>
            sample
                .WithExtremes.Select(row => (row.Index, Value: residual(row) ?? double.NaN))
                .Where(row => double.IsFinite(row.Value))
                .ToDictionary();

        double? Quantile(SampledRow row) =>
            row.Figures.Predictor is { } eta
                ? QuantileResiduals.Of(
                    fit.Model.Contents,
                    eta,
                    row.Symbols,
                    row.Figures.Response,
                    Uniforms.At(seed, row.Index, Uniforms.ResidualDraw)
                )
                : null;

        return fit.LogLikelihood is not null
            ? ("Quantile residual", ResidualPlots.QuantileMeaning, Each(Quantile))
            : (
                "Standardised residual",
                Prose.Of(
                    $"These are standardised deviance residuals. Under a true model they are roughly "
                        + $"standard normal, unless the response takes few values."
                ),
                Each(row => row.Figures.StandardizedResidual)
            );
    }

    private static Chart Leverage(GlmFit fit, RowSample sample, SampledRow[] influential)
    {
        // Cook's distance is r²h/(p(1 − h)) in the standardised Pearson residual r, so its contours can be drawn
        // against that.
        Dot At(SampledRow row) =>
            row.Figures is { Leverage: < 1 and var hat, PearsonResidual: { } pearson }
                ? new Dot(hat, pearson / Math.Sqrt((fit.Dispersion ?? double.NaN) * (1 - hat)))
                : new Dot(double.NaN, double.NaN);

        Dot[] dots = [.. sample.WithExtremes.Select(At)];
        Axis leverage = Axis.Linear("Leverage", dots.Select(dot => dot.X).Append(0)),
            residual = Axis.Linear("Standardised Pearson residual", dots.Select(dot => dot.Y).Append(-2).Append(2));
        var plot = new Plot(leverage, residual);
        Dot[] contour =
        [
            .. Enumerable
                .Range(1, ContourPoints)
                .Select(i => leverage.End * i * i / (ContourPoints * ContourPoints))
                .Select(hat => new Dot(
                    hat,
                    Math.Sqrt(NotableDistance * fit.EffectiveDegreesOfFreedom * (1 - hat) / hat)
                )),
        ];
        plot.Guide(contour);
        plot.Guide(contour.Select(dot => dot with { Y = -dot.Y }));
        plot.Cloud(dots);
        Mark(plot, influential, At);
        string contours = contour.Any(dot => dot.Y < Math.Max(residual.End, -residual.Start))
            ? $" Beyond a dashed curve, Cook’s distance passes {Brief(NotableDistance)}."
            : "";
        int exact = sample.WithExtremes.Count(row => row.Figures.Leverage == 1);
        string hidden = exact == 0 ? "" : " Rows of leverage 1, which the model fits exactly, are not drawn.";
        return new Chart(
            "Leverage",
            plot,
            $"A row far to the right has unusual predictors; if its residual "
                + $"is large too, it pulls the fit.{contours}{hidden}"
        );
    }

    private static Chart Influence(RowSample sample, SampledRow[] influential)
    {
        static Dot At(SampledRow row) => new(row.Index + 1, row.Figures.CooksDistance ?? double.NaN);

        Dot[] dots = [.. sample.WithExtremes.Select(At)];
        var plot = new Plot(
            Axis.Linear("Row of the data", dots.Select(dot => dot.X), whole: true),
            Axis.Linear("Cook’s distance", dots.Select(dot => dot.Y).Append(0))
        );
        plot.Cloud(dots);
        Mark(plot, influential, At);
        return new Chart(
            "Influence",
            plot,
            $"Cook’s distance measures how far the coefficients would move without the row. "
                + $"Check the rows that stand apart from the rest."
        );
    }

    /// <summary>Labels the first rows with the end of their place, such as <c>line 17</c>.</summary>
    private static void Mark(Plot plot, SampledRow[] rows, Func<SampledRow, Dot> at)
    {
        plot.Points(rows.Take(MaxLabelled).Select(at), series: 1, radius: 3);
        plot.Labels([
            .. rows.Take(MaxLabelled).Select(row => (at(row), string.Join(' ', row.Place!.Split(' ').TakeLast(2)))),
        ]);
    }
}
