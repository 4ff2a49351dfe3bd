using GlmDerive.Families;
using GlmDerive.Fitting.Rows;
using GlmDerive.Fitting.Sums;

namespace GlmDerive.Fitting.Search;

/// <summary>
/// Coefficients to start a search from. Each is only a candidate, since its means may not all be valid.
/// </summary>
internal static class Starts
{
    /// <summary>Candidates from the cheapest on.</summary>
    public static IEnumerable<double[]> For(Observations observations, Survey survey, Basis basis)
    {
        if (basis.Count == 0 || (basis.HasIntercept && !basis.HoldsAny))
        {
            yield return InterceptOnly(survey, basis);
        }

        // The pull towards the centre weakens until staying clear of the range's ends is all that counts.
        double[] last = new double[basis.Layout.ColumnCount];
        for (double pull = 1; basis.Count > 0 && pull > 1e-13; pull /= 100)
        {
            yield return last = Regress(
                new Target(observations, survey, pull, towardsRows: false),
                survey,
                basis,
                last
            );
            if (!survey.Range.IsBounded())
            {
                break;
            }
        }
    }

    /// <summary>The regression of each row's own η on the design, much as R starts.</summary>
    public static double[] FromResponses(Observations observations, Survey survey, Basis basis) =>
        Regress(
            new Target(observations, survey, 1, towardsRows: true),
            survey,
            basis,
            new double[basis.Layout.ColumnCount]
        );

    private static double[] InterceptOnly(Survey survey, Basis basis)
    {
        var coefficients = new double[basis.Layout.ColumnCount];
        if (basis.HasIntercept)
        {
            (double lower, double upper, _, _) = survey.Range;
            double offset = (double.IsFinite(lower), double.IsFinite(upper)) switch
            {
                _ when survey.Count == 0 => 0,
                (true, false) => survey.LeastOffset,
                (false, true) => survey.GreatestOffset,
                _ => survey.MeanOffset,
            };
            coefficients[0] = survey.Centre - offset;
        }

        return coefficients;
    }

    private static double[] Regress(Target target, Survey survey, Basis basis, double[] from)
    {
        var descent = new Descent(
            target,
            survey,
            SearchSettings.Default with
            {
                Solver = Solver.Fisher,
            },
            basis,
            basis.PositionOf(from)
        )
        {
            StageTarget = 0,
        };
        descent.Advance(target.IsQuadratic ? 1 : 30);
        return descent.At.Coefficients;
    }

    /// <summary>
    /// The squared distance from η to a target, plus the square of any approach to an end of its range.
    /// </summary>
    private sealed class Target(Observations observations, Survey survey, double pull, bool towardsRows)
        : Objective(observations)
    {
        public bool IsQuadratic => !survey.Range.IsBounded();

        public override void Fill(RowBlock block, PassKind kind, PointTotals totals)
        {
            RowBuffers terms = block.Terms;
            for (int row = 0; row < block.Count; row++)
            {
                PredictorRange range = block.RangeOf(row);
                double centre =
                    survey.Centre > range.Lower && survey.Centre < range.Upper ? survey.Centre : range.Inside();
                double eta = terms.Eta[row],
                    share = Math.Pow(pull, 0.25) / 2;
                double miss = (towardsRows ? OwnPredictor(block, row, range) ?? centre : centre) - eta;
                double below = double.IsFinite(range.Lower)
                    ? Math.Max(range.Lower + (share * (centre - range.Lower)) - eta, 0)
                    : 0;
                double above = double.IsFinite(range.Upper)
                    ? Math.Max(eta - range.Upper + (share * (range.Upper - centre)), 0)
                    : 0;
                double strength = towardsRows ? 0 : 1,
                    takes = block.Live[row] > 0 && !block.IsSeparated(row) ? 1 : 0;
                terms.Objective[row] =
                    takes * ((pull * miss * miss) + (strength * ((below * below) + (above * above))));
                terms.Score[row] = takes * ((pull * miss) + (strength * (below - above)));
                terms.Weight[row] = takes * (pull + (below + above > 0 ? strength : 0));
            }
        }

        private double? OwnPredictor(RowBlock block, int row, PredictorRange range)
        {
            double statistic = block.Terms.Statistic[row];
            double mean =
                range.PullsDown(statistic) || range.PullsUp(statistic)
                    ? (statistic + survey.MeanStatistic) / 2
                    : statistic;
            return Figure.Of(Observations.Model.Predictor(mean, block.SymbolsOf(row)));
        }
    }
}
