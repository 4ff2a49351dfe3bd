using GlmDerive.Fitting.Rows;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Fitting.Sums;

/// <summary>
/// The log-likelihood from the deviance: the saturated model's, less half the scaled deviance. That keeps its digits at
/// huge counts.
/// </summary>
internal static class LogLikelihoods
{
    /// <summary>NaN or infinite where there is none.</summary>
    public static double At(
        Observations observations,
        ResponseTally? tally,
        Predictor predictor,
        double deviance,
        double dispersion
    ) =>
        !double.IsFinite(deviance)
            ? RowByRow(observations, predictor, dispersion)
            : (
                tally is null || observations.Plan.EstimatesDispersion
                    ? Saturated(observations with { Separated = null }, dispersion)
                    : tally.Saturated(observations)
            ) - (deviance / (2 * dispersion));

    private static double Saturated(Observations observations, double dispersion) =>
        PlainSums.Of(
            observations,
            1,
            (block, total) =>
            {
                block.UseDensitySymbols(dispersion);
                observations.Model.SaturatedLogDensity(block.Terms);
                total[0] += Spans.Dot(block.Silence(block.Terms.LogDensity), block.Multiplicity);
            }
        )[0];

    /// <summary>
    /// For a response at which the density has no supremum, such as a Laplace variable at its location.
    /// </summary>
    private static double RowByRow(Observations observations, Predictor predictor, double dispersion) =>
        PlainSums.Of(
            observations,
            1,
            (block, total) =>
            {
                block.Predict(predictor);
                block.UseDensitySymbols(dispersion);
                for (int row = 0; row < block.Count; row++)
                {
                    total[0] +=
                        block.Live[row] == 0
                            ? 0
                            : block.Multiplicity[row]
                                * observations.Model.LogDensity(
                                    block.Terms.Response[row],
                                    block.Terms.Eta[row],
                                    block.SymbolsOf(row)
                                );
                }
            }
        )[0];
}
