using System.Numerics;
using System.Runtime.CompilerServices;
using GlmDerive.Families;

namespace GlmDerive.Fitting.Search;

/// <summary>The scalar sums of a pass.</summary>
internal sealed class PointTotals
{
    public double Objective { get; set; }

    /// <summary>The sum of the sizes of the objective's terms.</summary>
    public double Magnitude { get; set; }

    /// <summary>Σ|score·η|: what the rounding of η does to the objective, in rounding units.</summary>
    public double Sensitivity { get; set; }

    public double WeightSum { get; set; }

    /// <summary>Σ score², whose expectation is φ times <see cref="WeightSum"/>.</summary>
    public double ScoreSquares { get; set; }

    /// <summary>Σ weight·η².</summary>
    public double WeightedSquares { get; set; }

    /// <summary>The part of the objective that is no sum over rows.</summary>
    public double Penalty { get; set; }

    public double Deviance { get; set; }

    public double Pearson { get; set; }

    /// <summary>The least squared Pearson residual of a row that an infinite η would fit best.</summary>
    public double LeastEscapingResidual { get; set; } = double.PositiveInfinity;

    /// <summary>The least distance from η to a wall that the row could rest on.</summary>
    public double LeastGap { get; set; } = double.PositiveInfinity;

    /// <summary>The greatest |η| of a row that takes part; filled with <see cref="LeastGap"/>.</summary>
    public double GreatestPredictor { get; set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(RowBuffers terms)
    {
        int count = terms.Count;
        ReadOnlySpan<double> eta = terms.Eta,
            objective = terms.Objective,
            score = terms.Score,
            weights = terms.Weight;
        Vector<double> sum = default,
            magnitude = default,
            sensitivity = default,
            weightSum = default,
            weightedSquares = default,
            scoreSquares = default;
        for (int row = 0; row < count; row += Vector<double>.Count)
        {
            // A block's buffers are whole vectors long, but what lies past its rows is arbitrary.
            Vector<double> isRow = Vector.AsVectorDouble(
                Vector.LessThan(Vector<double>.Indices, new Vector<double>(count - row))
            );
            Vector<double> at = isRow & new Vector<double>(eta[row..]),
                value = isRow & new Vector<double>(objective[row..]);
            Vector<double> slope = isRow & new Vector<double>(score[row..]),
                weight = isRow & Vector.Abs(new Vector<double>(weights[row..]));
            sum += value;
            magnitude += Vector.Abs(value);
            sensitivity += Vector.Abs(slope * at);
            weightSum += weight;
            weightedSquares += weight * at * at;
            scoreSquares += slope * slope;
        }

        Objective += Vector.Sum(sum);
        Magnitude += Vector.Sum(magnitude);
        Sensitivity += Vector.Sum(sensitivity);
        WeightSum += Vector.Sum(weightSum);
        WeightedSquares += Vector.Sum(weightedSquares);
        ScoreSquares += Vector.Sum(scoreSquares);
    }

    public void Merge(PointTotals later)
    {
        Objective += later.Objective;
        Magnitude += later.Magnitude;
        Sensitivity += later.Sensitivity;
        ScoreSquares += later.ScoreSquares;
        WeightSum += later.WeightSum;
        WeightedSquares += later.WeightedSquares;
        Deviance += later.Deviance;
        Pearson += later.Pearson;
        LeastEscapingResidual = Math.Min(LeastEscapingResidual, later.LeastEscapingResidual);
        LeastGap = Math.Min(LeastGap, later.LeastGap);
        GreatestPredictor = Math.Max(GreatestPredictor, later.GreatestPredictor);
    }
}
