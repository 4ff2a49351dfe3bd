using System.Numerics;
using GlmDerive.Families.Calculations;
using GlmDerive.Numerics;
using static GlmDerive.Numerics.VectorMath;
using Lanes = System.Numerics.Vector<double>;

namespace GlmDerive.Families.Densities;

/// <summary>
/// Arithmetic on a block's log probabilities with their derivatives: <c>LogDensity</c>, each <c>ScoreOf</c> and each
/// <c>WeightOf</c>.
/// </summary>
internal static class LogTerms
{
    /// <summary>
    /// What a calculation gives for a row whose parameters are invalid. It becomes NaN afterwards, since a NaN would
    /// ask for more precision.
    /// </summary>
    public const double Invalid = double.PositiveInfinity;

    /// <summary>The buffers of some predictors' terms, in the order of <see cref="TermLayout"/>.</summary>
    public static Span<RowColumn> Columns(RowBuffers rows, int predictors, Span<RowColumn> room)
    {
        room[0] = RowColumn.LogDensity;
        for (int k = 0; k < predictors; k++)
        {
            room[TermLayout.Gradient(k)] = rows.ScoreColumn(k);
            for (int j = 0; j <= k; j++)
            {
                room[TermLayout.Hessian(predictors, k, j)] = rows.WeightColumn(k, j);
            }
        }

        return room;
    }

    /// <summary>Fills the terms from a calculation whose first inputs are the predictors.</summary>
    public static void Calculate<TCalculation>(
        TCalculation calculation,
        RowBuffers rows,
        ReadOnlySpan<RowColumn> inputs,
        int predictors,
        bool mayBeRough
    )
        where TCalculation : struct, ICalculation
    {
        Span<RowColumn> columns = Columns(rows, predictors, stackalloc RowColumn[TermLayout.Count(predictors)]);
        Span<(RowColumn, Accuracy)> outputs = stackalloc (RowColumn, Accuracy)[columns.Length];
        for (int index = 0; index < columns.Length; index++)
        {
            outputs[index] = (columns[index], index == 0 ? Accuracy.LogProbability : Accuracy.Derivative);
        }

        new BlockEscalation<TCalculation>(calculation, rows, inputs, outputs, movable: predictors).Run(mayBeRough);
        rows.LogDensity[..rows.Count].Replace(Invalid, double.NaN);
    }

    /// <summary>Gives every row one logarithm, with no derivatives.</summary>
    public static void Fill(RowBuffers rows, int predictors, double log)
    {
        foreach (RowColumn column in Columns(rows, predictors, stackalloc RowColumn[TermLayout.Count(predictors)]))
        {
            rows[column][..rows.PaddedCount].Fill(column == RowColumn.LogDensity ? log : 0);
        }
    }

    /// <summary>Replaces each probability p by p − q. A difference that is not positive is 0.</summary>
    public static void Subtract(RowBuffers p, RowBuffers q, int predictors)
    {
        Span<Lanes> apart = stackalloc Lanes[predictors];
        for (int row = 0; row < p.Count; row += Lanes.Count)
        {
            Lanes logP = new(p.LogDensity[row..]),
                logQ = new(q.LogDensity[row..]),
                logRest = Unbounded.Log1MExp(new(logQ - logP)).Value;
            Lanes isEmpty = Vector.GreaterThanOrEqual<double>(logQ, logP);

            // The shares of the difference that p and −q make up.
            Lanes ofQ = Choose(isEmpty, Lanes.Zero, -Exp(logQ - logP - logRest)),
                ofP = Choose(isEmpty, Lanes.Zero, Lanes.One - ofQ);
            Choose(isEmpty, new Lanes(double.NegativeInfinity), logP + logRest).CopyTo(p.LogDensity[row..]);
            for (int k = 0; k < predictors; k++)
            {
                Lanes score = new(p.ScoreOf(k)[row..]),
                    other = new(q.ScoreOf(k)[row..]);
                apart[k] = score - other;
                ((ofP * score) + (ofQ * other)).CopyTo(p.ScoreOf(k)[row..]);
                for (int j = 0; j <= k; j++)
                {
                    Span<double> weights = p.WeightOf(k, j)[row..];
                    (
                        (ofP * new Lanes(weights))
                        + (ofQ * (new Lanes(q.WeightOf(k, j)[row..]) - (ofP * apart[k] * apart[j])))
                    ).CopyTo(weights);
                }
            }
        }
    }

    /// <summary>Takes the derivatives from the rows whose probability is 0.</summary>
    public static void ClearImpossible(RowBuffers rows, int predictors)
    {
        Span<RowColumn> columns = Columns(rows, predictors, stackalloc RowColumn[TermLayout.Count(predictors)]);
        for (int row = 0; row < rows.Count; row++)
        {
            foreach (RowColumn column in rows.LogDensity[row] == double.NegativeInfinity ? columns[1..] : [])
            {
                rows[column][row] = 0;
            }
        }
    }
}
