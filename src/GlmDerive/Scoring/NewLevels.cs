using GlmDerive.Designs;
using GlmDerive.Estimation.Variances;
using GlmDerive.LinearAlgebra;
using GlmDerive.Models;
using GlmDerive.Passes.Coordinates;

namespace GlmDerive.Scoring;

/// <summary>
/// What a group that the fit did not see adds to a predictor's variance. Its effects are a fresh draw from their normal
/// distribution, independent of every estimate. Threads may share it.
/// </summary>
internal sealed class NewLevels
{
    private readonly PredictorLayout[] predictors;

    /// <summary>
    /// The terms of each quadratic form zᵀΣz, with each effect named by its column in the first level.
    /// </summary>
    private readonly List<(int Row, int Column, double Weight)> covariances = [];

    private NewLevels(ModelLayout layout, IReadOnlyList<RandomEffect> effects)
    {
        predictors = layout.Predictors;
        int first = 0;
        foreach (GroupComponent component in VarianceComponent.Of(layout).OfType<GroupComponent>())
        {
            for (int i = 0; i < component.Width; i++)
            {
                RandomEffect effect = effects[first + i];
                for (int j = 0; j <= i; j++)
                {
                    // An entry below the diagonal stands for its mirror image too.
                    double share = j == i ? 1 : 2 * (effect.Correlations[j] ?? 0),
                        weight = share * effect.StandardDeviation * effects[first + j].StandardDeviation;
                    covariances.Add((component.Columns[i], component.Columns[j], weight));
                }
            }

            first += component.Width;
        }
    }

    /// <summary>Null where no row can be in a new level.</summary>
    public static NewLevels? Of(FittedContents model, PredictOptions options) =>
        options.Population || model.Terms?.RandomEffects is not [_, ..] effects
            ? null
            : new(
                model is LikelihoodContents own ? own.Structure.Layout : ModelLayout.Of(model.Encoding.Layout),
                effects
            );

    /// <summary>A standard error with such a variance added.</summary>
    public static double Widened(double error, double variance) =>
        variance == 0 ? error : Math.Sqrt((error * error) + variance);

    /// <summary>For predictor k of a block's row; null if the fit saw all its groups.</summary>
    public double? Variance(int k, DesignBlock block, int row)
    {
        if (k >= predictors.Length || predictors[k] is not { Part: not PredictorLayout.ConstantPart } predictor)
        {
            return null;
        }

        DesignBlock part = block.Parts[predictor.Part];
        SparseVector? z = null;
        for (int s = 0; s < predictor.Design.CodedSlots.Length; s++)
        {
            // The grouping is a code's last digit, so this is the code that the row would have in the first level.
            CodedSlot slot = predictor.Design.CodedSlots[s];
            if (part.Codes[s].Span[row] - slot.FirstNewCode is >= 0 and var code)
            {
                z ??= new();
                if (slot.ColumnOfCode[code] is >= 0 and var column)
                {
                    z.Add(predictor.FirstColumn + column, slot.HasValues ? part.CodedValues[s].Span[row] : 1);
                }
            }
        }

        return z is null ? null : QuadraticForm(z);
    }

    /// <summary>Under a correlation of ±1, rounding could leave it below 0.</summary>
    private double QuadraticForm(SparseVector z) =>
        Math.Max(0, covariances.Sum(entry => entry.Weight * z[entry.Row] * z[entry.Column]));
}
