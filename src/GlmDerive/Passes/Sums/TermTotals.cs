using System.Numerics;
using System.Runtime.CompilerServices;
using GlmDerive.Families;
using Lanes = System.Numerics.Vector<double>;

namespace GlmDerive.Passes.Sums;

/// <summary>The loop behind <see cref="PointTotals"/>.</summary>
/// <remarks>Wide.targets compiles this file a second time, for AVX-512.</remarks>
internal static class TermTotals
{
    /// <summary>Adds a block's terms for one predictor. The objective counts with the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(PointTotals totals, RowBuffers terms, int predictor)
    {
        ref double eta = ref terms.EtaOf(predictor)[0],
            objective = ref terms.Objective[0],
            score = ref terms.ScoreOf(predictor)[0],
            weights = ref terms.WeightOf(predictor, predictor)[0];
        Lanes sum = default,
            magnitude = default,
            sensitivity = default,
            weightSum = default,
            weightedSquares = default,
            scoreSquares = default,
            left = Vector.Create<double>(terms.Count);
        for (nuint row = 0, count = (nuint)terms.Count; row < count; row += (nuint)Lanes.Count)
        {
            // A block's buffers are whole vectors long, but what lies past its rows is arbitrary.
            Lanes isRow = Vector.LessThan<double>(Lanes.Indices, left),
                at = isRow & Vector.LoadUnsafe(ref eta, row),
                value = isRow & Vector.LoadUnsafe(ref objective, row),
                slope = isRow & Vector.LoadUnsafe(ref score, row),
                weight = isRow & Vector.Abs(Vector.LoadUnsafe(ref weights, row));
            left -= Vector.Create<double>(Lanes.Count);
            sum += value;
            magnitude += Vector.Abs(value);
            sensitivity += Vector.Abs(slope * at);
            weightSum += weight;
            weightedSquares += weight * at * at;
            scoreSquares += slope * slope;
        }

        totals.Objective += predictor == 0 ? Vector.Sum(sum) : 0;
        totals.Magnitude += predictor == 0 ? Vector.Sum(magnitude) : 0;
        totals.Sensitivity += Vector.Sum(sensitivity);
        totals.WeightSum += Vector.Sum(weightSum);
        totals.WeightedSquares += Vector.Sum(weightedSquares);
        totals.ScoreSquares += Vector.Sum(scoreSquares);
    }
}
