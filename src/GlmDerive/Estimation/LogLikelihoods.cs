using GlmDerive.Estimation.Input;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Estimation;

/// <summary>
/// The log-likelihood from the deviance: the saturated model's, less half the scaled deviance. That keeps its digits at
/// huge counts.
/// </summary>
internal static class LogLikelihoods
{
    /// <summary>NaN or infinite where there is none.</summary>
    public static double At(
        GlmObservations rows,
        ResponseFrequencies? frequencies,
        LinearPredictor[] predictors,
        double deviance,
        double dispersion
    )
    {
        if (!double.IsFinite(deviance))
        {
            return rows.Run(new LogDensityPass(predictors, dispersion))[0];
        }

        double saturated =
            frequencies is null || rows.Plan.EstimatesDispersion
                ? (rows with { Separated = null }).Run(new SaturatedPass(dispersion))[0]
                : frequencies.Saturated(rows);
        return saturated - (deviance / (2 * dispersion));
    }

    private sealed record SaturatedPass(double Dispersion) : GlmPass<Totals>
    {
        public override Totals NewSums(Observations observations) => new(1);

        protected override void Add(GlmBlock block, Totals sums)
        {
            block.UseDensitySymbols(Dispersion);
            block.Model.SaturatedLogDensity(block.Terms);
            sums[0] += block.SumLogDensities();
        }
    }

    /// <summary>
    /// For a response at which the density has no supremum, such as a Laplace variable at its location.
    /// </summary>
    private sealed record LogDensityPass(LinearPredictor[] Predictors, double Dispersion) : GlmPass<Totals>
    {
        public override Totals NewSums(Observations observations) => new(1);

        protected override void Add(GlmBlock block, Totals sums)
        {
            block.Predict(Predictors);
            block.UseDensitySymbols(Dispersion);
            for (int row = 0; row < block.Count; row++)
            {
                block.Terms.LogDensity[row] =
                    block.Active[row] == 0
                        ? 0
                        : block.Model.LogDensity(block.Terms.Response[row], block.Terms.Eta[row], block.SymbolsOf(row));
            }

            sums[0] += block.SumLogDensities();
        }
    }
}
