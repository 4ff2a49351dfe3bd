using GlmDerive.Families;
using GlmDerive.Inference;
using GlmDerive.Models;

namespace GlmDerive.ModelValidation;

/// <summary>
/// The p of V = μ^p: the slope of a log-linear regression of the squared residuals on ln μ, with the gamma's variance
/// function. Each square is over 1 − leverage, which makes up for the fit, and the standard error is HC3.
/// </summary>
internal static class VariancePower
{
    /// <summary>A stream with more rows than this is read again on each pass.</summary>
    private const long MaxRowsHeld = 250_000;

    /// <summary>Far more than bisection alone would need.</summary>
    private const int MaxIterations = 100;

    /// <summary>Two for the line, and two more so that an HC3 error exists.</summary>
    private const int MinResiduals = 4;

    /// <summary>A variance of ln μ below this is rounding: the fitted means are equal.</summary>
    private const double NegligibleVariance = 1e-18;

    /// <summary>On a step in p, times the standard deviation of ln μ. It is a few times a sum's rounding.</summary>
    private const double Tolerance = 1e-11;

    public static IntervalEstimate Of(FittedModel fit, ModelContents model, double level)
    {
        Distributions.Quantile(level, null);
        IEnumerable<(double LogMean, double Square)> rows =
            fit.Problem.Source is Table || model.Observations <= MaxRowsHeld
                ? [.. Residuals(fit, model)]
                : Residuals(fit, model);
        (long count, double centre, double spread) = (0, 0, 0);
        foreach ((double logMean, _) in rows)
        {
            double step = logMean - centre;
            centre += step / ++count;
            spread += step * (logMean - centre);
        }

        if (count < MinResiduals || spread <= NegligibleVariance * count)
        {
            throw new GlmInputException(
                "no-variance-power",
                "The variance power cannot be estimated: it needs at "
                    + "least four residuals, and fitted means that differ."
            );
        }

        (double power, double scale) = Solve(rows, centre, Math.Sqrt(spread / count), count);
        double variance = 0;
        foreach ((double logMean, double square) in rows)
        {
            double x = logMean - centre,
                influence =
                    x / spread * ((square * Math.Exp(-power * x) / scale) - 1) / (1 - (1.0 / count) - (x * x / spread));
            variance += influence * influence;
        }

        double error = Math.Sqrt(variance),
            halfWidth = Distributions.Quantile(level, count - 2) * error;
        return new IntervalEstimate("p")
        {
            Estimate = power,
            StandardError = Figure.Of(error),
            Lower = Figure.Of(power - halfWidth),
            Upper = Figure.Of(power + halfWidth),
        };
    }

    /// <summary>
    /// Newton's method on ln Σ r²·exp(−p·x), which is convex in p. The scale is the mean of those terms.
    /// </summary>
    private static (double Power, double Scale) Solve(
        IEnumerable<(double LogMean, double Square)> rows,
        double centre,
        double deviation,
        long count
    )
    {
        double power = 1,
            below = double.NegativeInfinity,
            above = double.PositiveInfinity;
        for (int steps = 0; steps < MaxIterations; steps++)
        {
            double total = 0,
                first = 0,
                second = 0;
            foreach ((double logMean, double square) in rows)
            {
                double x = logMean - centre,
                    term = square * Math.Exp(-power * x);
                (total, first, second) = (total + term, first + (term * x), second + (term * x * x));
            }

            double step = Math.Clamp(
                first / Math.Max(second - (first * first / total), 0),
                -1 / deviation,
                1 / deviation
            );
            if (Math.Abs(step) * deviation < Tolerance)
            {
                return (power, total / count);
            }

            (below, above) = step > 0 ? (power, above) : (below, power);
            power = power + step > below && power + step < above ? power + step : (below + above) / 2;
        }

        throw new GlmInputException(
            "no-variance-power",
            "The variance power cannot be estimated: the residuals "
                + "are 0 at all the small means, or at all the large ones."
        );
    }

    private static IEnumerable<(double LogMean, double Square)> Residuals(FittedModel fit, ModelContents contents)
    {
        RowModel model = contents.Formulas;
        var curve = new Scoring.PredictionCurve(
            model,
            PredictedQuantity.Response,
            Scoring.RowReading.StandIns(contents)
        );
        foreach (DiagnosedBatch batch in DiagnosedBatch.All(fit, fit.Optimum.Rows.Design.Rows))
        {
            for (int row = 0; row < batch.Rows.Length; row++)
            {
                if (
                    batch.Rows[row]
                    is not { Weight: > 0, Predictor: { } eta, Fitted: { } fitted, Leverage: null or < 1 } diagnosed
                )
                {
                    continue;
                }

                double mean = model.StatisticIsResponse ? fitted : curve.At(eta, batch.DensitySymbols(row)).Value;
                if (!(mean > 0 && double.IsFinite(mean)))
                {
                    throw new GlmInputException(
                        "no-variance-power",
                        $"{batch.Batch.Place(row)}: the fitted mean is "
                            + $"{Foundation.Figures.Number(Figure.Of(mean))}, and V = μ^p needs positive "
                            + "means. Estimate the variance power under a log link."
                    );
                }

                double residual = diagnosed.Response - mean;
                yield return (Math.Log(mean), diagnosed.Weight * residual * residual / (1 - (diagnosed.Leverage ?? 0)));
            }
        }
    }
}
