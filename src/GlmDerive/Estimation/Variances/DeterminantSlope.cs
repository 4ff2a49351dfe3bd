using GlmDerive.LinearAlgebra;
using GlmDerive.Optimisation;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Estimation.Variances;

/// <summary>
/// The slope of ln det(ΛᵀHΛ + I) in each row's predictors: their covariances times the slopes of the observed weights
/// (Wood 2011). Those third derivatives are central differences, so any likelihood has them.
/// </summary>
/// <param name="At">The predictors.</param>
/// <param name="Covariances">For each predictor with itself and each earlier one; null where either is held.</param>
/// <param name="Steps">For each predictor.</param>
internal sealed record DeterminantSlope(LinearPredictor[] At, PredictorCovariances?[] Covariances, double[] Steps)
    : Summands
{
    /// <summary>In units of η. The difference's two errors are then near 1e-9.</summary>
    private const double Step = 1e-4;

    public static double[] Of(
        Observations rows,
        ProblemScale scale,
        double[] position,
        PosteriorInformation information
    )
    {
        Parametrisation columns = information.Prior.Structure.Columns;
        ISelectedInverse covariance = information.SelectedInverse(default);
        int count = columns.Predictors.Length;
        bool Moves(int k) =>
            columns.CoordinatesOf(k) is var own
            && information.Prior.CovarianceRoot.Starts[own.End.Value]
                > information.Prior.CovarianceRoot.Starts[own.Start.Value];
        var summands = new DeterminantSlope(
            LinearPredictor.At(columns, position),
            [
                .. Enumerable
                    .Range(0, count)
                    .SelectMany(
                        k => Enumerable.Range(0, k + 1),
                        (k, j) => Moves(k) && Moves(j) ? new PredictorCovariances(columns, k, j, covariance) : null
                    ),
            ],
            Vectors.Scaled(Step, scale.Units ?? [scale.WeightScale > 0 ? scale.WeightScale : 1])
        );
        return rows.Run(new DesignPass(summands, columns, WithProducts: false)).Finish().Score;
    }

    public override void Fill(RowBlock block, PointTotals totals)
    {
        int count = block.Count,
            predictors = At.Length;
        using var work = new Panel(Covariances.Length + (2 * predictors));
        Span<double> Eta(int k) => work.Column(Covariances.Length + k, count);
        Span<double> Slope(int k) => work.Column(Covariances.Length + predictors + k, count);
        for (int pair = 0; pair < Covariances.Length; pair++)
        {
            Covariances[pair]?.Fill(block, work.Column(pair, count));
        }

        block.Predict(At);
        for (int k = 0; k < predictors; k++)
        {
            block.Terms.EtaOf(k)[..count].CopyTo(Eta(k));
            Slope(k).Clear();
        }

        for (int moved = 0; moved < 2 * predictors; moved++)
        {
            (int k, double step) = (moved / 2, moved % 2 == 0 ? Steps[moved / 2] : -Steps[moved / 2]);
            for (int other = 0; other < predictors; other++)
            {
                Eta(other).CopyTo(block.Terms.EtaOf(other));
            }

            Spans.Shift(block.Terms.EtaOf(k)[..count], step);
            block.Evaluate(new Evaluation(Curvature.Observed), totals);
            for (int a = 0, pair = 0; a < predictors; a++)
            {
                for (int b = 0; b <= a; b++, pair++)
                {
                    if (Covariances[pair] is not null)
                    {
                        Spans.Multiply(block.Spare, work.Column(pair, count), block.Terms.WeightOf(a, b));
                        Spans.AddScaled(Slope(k), (a == b ? 0.5 : 1) / step, block.Spare);
                    }
                }
            }
        }

        for (int k = 0; k < predictors; k++)
        {
            Slope(k).CopyTo(block.Terms.ScoreOf(k));
        }
    }
}
