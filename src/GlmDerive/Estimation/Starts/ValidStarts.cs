using GlmDerive.Estimation.Input;
using GlmDerive.Families;
using GlmDerive.Optimisation;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Estimation.Starts;

/// <summary>
/// Coefficients to start a GLM's search from. Each is only a candidate, since its means may not all be valid.
/// </summary>
internal sealed class ValidStarts(GlmObservations rows, InitialStatistics statistics, Parametrisation columns)
{
    /// <summary>
    /// The pull towards the centre weakens by this factor, down to the least, where staying clear of the range's ends
    /// is all that counts.
    /// </summary>
    private const double Weakening = 100,
        LeastPull = 1e-13;

    private const int MostIterations = 30;

    /// <summary>Candidates from the cheapest on.</summary>
    public IEnumerable<double[]> InOrder()
    {
        if (columns.Count == 0 || (columns.First.HasIntercept && !columns.HoldsAny))
        {
            yield return InterceptOnly();
        }

        double[] last = new double[columns.ColumnCount];
        for (double pull = 1; columns.Count > 0 && pull > LeastPull; pull /= Weakening)
        {
            yield return last = Regress(new DistanceToTarget(statistics.Centre, pull, null), last);
            if (!statistics.Range.IsBounded())
            {
                break;
            }
        }
    }

    /// <summary>The regression of each row's own η on the design, much as R starts.</summary>
    public double[] FromResponses() =>
        Regress(new DistanceToTarget(statistics.Centre, 1, statistics.MeanStatistic), new double[columns.ColumnCount]);

    private double[] InterceptOnly()
    {
        var coefficients = new double[columns.ColumnCount];
        if (columns.First.HasIntercept)
        {
            double offset = (double.IsFinite(statistics.Range.Lower), double.IsFinite(statistics.Range.Upper)) switch
            {
                _ when statistics.Count == 0 => 0,
                (true, false) => statistics.LeastOffset,
                (false, true) => statistics.GreatestOffset,
                _ => statistics.MeanOffset,
            };
            coefficients[0] = statistics.Centre - offset;
        }

        return coefficients;
    }

    private double[] Regress(DistanceToTarget distance, double[] from)
    {
        var objective = new Objective(rows, statistics.Scale) { RowTerms = distance };
        Optimiser search = SearchSettings.BeginStage(
            objective,
            Curvature.Expected,
            columns,
            columns.PositionOf(from),
            decrement: 0
        );
        // Without a boundary the distance is quadratic.
        search.Run(statistics.Range.IsBounded() ? MostIterations : 1);
        return search.At.Coefficients;
    }

    /// <summary>
    /// The squared distance from η to a target: the centre, with the square of any approach to a boundary; or, given
    /// the average statistic, each row's own η.
    /// </summary>
    private sealed record DistanceToTarget(double Centre, double Pull, double? MeanStatistic) : RowObjective
    {
        public override void Fill(RowBlock block, Evaluation evaluation, PointTotals totals)
        {
            RowBuffers terms = block.Terms;
            double clearance = Math.Pow(Pull, 0.25) / 2,
                repulsion = MeanStatistic is null ? 1 : 0;
            for (int row = 0; row < block.Count; row++)
            {
                PredictorRange range = ((GlmBlock)block).RangeOf(row);
                double centre = Centre > range.Lower && Centre < range.Upper ? Centre : range.Inside();
                double eta = terms.Eta[row],
                    miss = (OwnPredictor((GlmBlock)block, row, range) ?? centre) - eta;
                double below = double.IsFinite(range.Lower)
                    ? Math.Max(range.Lower + (clearance * (centre - range.Lower)) - eta, 0)
                    : 0;
                double above = double.IsFinite(range.Upper)
                    ? Math.Max(eta - range.Upper + (clearance * (range.Upper - centre)), 0)
                    : 0;
                double takes = block.IsInformative(row) ? 1 : 0;
                terms.Objective[row] =
                    takes * ((Pull * miss * miss) + (repulsion * ((below * below) + (above * above))));
                terms.Score[row] = takes * ((Pull * miss) + (repulsion * (below - above)));
                terms.Weight[row] = takes * (Pull + (below + above > 0 ? repulsion : 0));
            }
        }

        private double? OwnPredictor(GlmBlock block, int row, PredictorRange range)
        {
            if (MeanStatistic is not { } average)
            {
                return null;
            }

            double statistic = block.Terms.Statistic[row];
            double mean =
                range.PullsDown(statistic) || range.PullsUp(statistic) ? (statistic + average) / 2 : statistic;
            return block.Model.Predictor(mean, block.SymbolsOf(row)) is var eta && double.IsFinite(eta) ? eta : null;
        }
    }
}
