namespace GlmDerive.Families.Likelihoods;

/// <summary>
/// The likelihood of a factor response, whose level is numbered from 0 in <c>Response</c>. It has no symbols.
/// <c>Evaluate</c> also leaves ℓ in <c>LogDensity</c>. The weights are the observed ones.
/// </summary>
internal abstract class CategoryLikelihood(int levelCount) : RowLikelihood
{
    public int LevelCount => levelCount;

    /// <summary>Each level's probability in one row; NaN if the predictors are invalid.</summary>
    /// <param name="etas">The row's predictors.</param>
    /// <param name="probabilities">One for each level.</param>
    /// <param name="slopes">
    /// Unless it is empty, each probability's derivative by each predictor, level by level.
    /// </param>
    public void Probabilities(ReadOnlySpan<double> etas, Span<double> probabilities, Span<double> slopes = default)
    {
        using var rows = new RowBuffers(0, PredictorCount);
        for (int first = 0; first < levelCount; first += RowBuffers.Capacity)
        {
            rows.Count = Math.Min(RowBuffers.Capacity, levelCount - first);
            for (int k = 0; k < PredictorCount; k++)
            {
                rows.EtaOf(k)[..rows.PaddedCount].Fill(etas[k]);
            }

            for (int row = 0; row < rows.Count; row++)
            {
                rows.Response[row] = first + row;
            }

            Evaluate(rows, RowOutputs.None);
            for (int row = 0; row < rows.Count; row++)
            {
                double probability = probabilities[first + row] = Math.Exp(rows.LogDensity[row]);
                for (int k = 0; k < PredictorCount && !slopes.IsEmpty; k++)
                {
                    slopes[((first + row) * PredictorCount) + k] = probability * rows.ScoreOf(k)[row];
                }
            }
        }
    }
}
