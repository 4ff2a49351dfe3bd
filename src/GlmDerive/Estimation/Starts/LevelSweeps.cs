using System.Runtime.CompilerServices;
using GlmDerive.Optimisation;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Estimation.Starts;

/// <summary>
/// A start for a GLM with large factors: each in turn moves all its levels by their own Newton steps. A sweep needs no
/// factorisation, and a few take the place of most of the search's steps.
/// </summary>
internal static class LevelSweeps
{
    private const int Sweeps = 4,
        LeastLevels = 100;

    /// <summary>
    /// Null where the levels' weights do not change with η, or the columns are not an intercept and contrasts.
    /// </summary>
    public static double[]? Improve(Objective objective, Parametrisation columns, double[] start)
    {
        double unit = objective.Scale.TailScale;
        CodedColumns[] factors = Array.FindAll(columns.First.Map.Coded, coded =>
            coded.CoordinateOfCode.Length >= LeastLevels
            && coded.CoordinateOfCode.AsSpan().LastIndexOf(Parametrisation.Absent) == 0
            && !columns.First.Layout.Design.CodedSlots[coded.Slot].HasValues
        );
        if (columns.Elimination is null || !columns.First.HasIntercept || !double.IsFinite(unit))
        {
            return null;
        }

        double[] position = columns.PositionOf(start);
        for (int turn = 0; turn < Sweeps * factors.Length; turn++)
        {
            CodedColumns factor = factors[turn % factors.Length];
            Totals sums = objective.Rows.Run(new LevelPass(LinearPredictor.At(columns, position), factor));

            // Weights grow about exponentially towards the side that a long step overshoots.
            double StepOf(int code) =>
                sums[2 * code] / sums[(2 * code) + 1] / unit is var step && double.IsFinite(step)
                    ? unit * Math.CopySign(step is < 0 and > -1 ? step : Math.Log(1 + Math.Abs(step)), step)
                    : 0;
            double reference = StepOf(0);
            position[0] += reference;
            for (int code = 1; code < factor.CoordinateOfCode.Length; code++)
            {
                position[factor.CoordinateOfCode[code]] += StepOf(code) - reference;
            }
        }

        return columns.CoefficientsAt(position);
    }

    /// <summary>Each level's score and weight, side by side.</summary>
    private sealed record LevelPass(LinearPredictor[] At, CodedColumns Factor) : RowPass<Totals>
    {
        public override Totals NewSums(Observations observations) => new(2 * Factor.CoordinateOfCode.Length);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Add(RowBlock block, Totals sums)
        {
            block.Predict(At);
            block.Evaluate(new Evaluation(Curvature.Expected, IsRough: true), new PointTotals());
            ReadOnlySpan<int> codes = block.Design.Codes[Factor.Slot].Span;
            Span<double> score = block.Terms.Score,
                weight = block.Terms.Weight;
            for (int row = 0; row < codes.Length; row++)
            {
                sums[2 * codes[row]] += score[row];
                sums[(2 * codes[row]) + 1] += weight[row];
            }
        }
    }
}
