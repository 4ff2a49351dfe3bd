using GlmDerive.LinearAlgebra;
using GlmDerive.Models;

namespace GlmDerive.Scoring;

/// <summary>Tells which rows of a separated fit have a predictor that runs to +∞, and which to −∞.</summary>
/// <param name="model">The model.</param>
/// <param name="linear">Over the columns of the rows' designs.</param>
internal sealed class PredictorLimits(FittedContents model, LinearEstimate linear)
{
    /// <summary>By column. The model does not say which way an absorbed level runs.</summary>
    private Dictionary<int, CoefficientLimit?> Reported =>
        field ??= (
            model is LikelihoodContents likelihood
                ? likelihood.Structure.Layout.Reported
                : model.Encoding.Layout.Reported
        )
            .Zip(model.Coefficients)
            .ToDictionary(column => column.First, column => column.Second.Limit);

    /// <summary>
    /// 1 or −1 if one of the row's entries runs that way, or several do, and the fit determines the sum of the rest.
    /// Otherwise 0.
    /// </summary>
    public int SignOf(SparseVector row)
    {
        var signs = new int[model.IsRegular ? 0 : row.Count];
        for (int k = 0; k < signs.Length; k++)
        {
            signs[k] = Math.Sign(row.Values[k]) * SignOf(row.Indices[k]);
        }

        foreach ((int k, int sign) in signs.Index().Where(entry => entry.Item != 0))
        {
            if (DeterminesWithout(row, other => other == k) || DeterminesWithout(row, other => signs[other] == sign))
            {
                return sign;
            }
        }

        return 0;
    }

    private int SignOf(int column) =>
        Reported.GetValueOrDefault(column) switch
        {
            CoefficientLimit.PositiveInfinity => 1,
            CoefficientLimit.NegativeInfinity => -1,
            _ => 0,
        };

    private bool DeterminesWithout(SparseVector row, Func<int, bool> isLeftOut)
    {
        var rest = new SparseVector();
        for (int k = 0; k < row.Count; k++)
        {
            rest.Add(row.Indices[k], isLeftOut(k) ? 0 : row.Values[k]);
        }

        return linear.Determines(rest);
    }
}
