using System.Numerics;
using static GlmDerive.Numerics.VectorMath;
using Lanes = System.Numerics.Vector<double>;

namespace GlmDerive.Families.Likelihoods;

/// <summary>Predictor k is ln(P(level k + 1)/P(level 0)).</summary>
internal sealed class MultinomialLikelihood(int levelCount) : CategoryLikelihood(levelCount)
{
    public override int PredictorCount => LevelCount - 1;

    public override void Evaluate(RowBuffers rows, RowOutputs extras, bool mayBeRough = false)
    {
        var odds = new Lanes[LevelCount];
        for (int row = 0; row < rows.Count; row += Lanes.Count)
        {
            Lanes level = new(rows.Response[row..]),
                largest = Lanes.Zero,
                observed = Lanes.Zero;
            for (int k = 0; k < PredictorCount; k++)
            {
                Lanes eta = odds[k + 1] = new Lanes(rows.EtaOf(k)[row..]);
                (largest, observed) = (
                    Vector.Max(largest, eta),
                    Choose(Vector.Equals<double>(level, new Lanes(k + 1)), eta, observed)
                );
            }

            // The odds against the likeliest level are summed without its own 1, so that 1 − p keeps its digits.
            Lanes smaller = Lanes.Zero,
                ties = -Lanes.One;
            for (int index = 0; index < odds.Length; index++)
            {
                odds[index] = Exp((index == 0 ? Lanes.Zero : odds[index]) - largest);
                Lanes isLikeliest = Vector.Equals<double>(odds[index], Lanes.One);
                (smaller, ties) = (
                    smaller + Choose(isLikeliest, Lanes.Zero, odds[index]),
                    ties + Choose(isLikeliest, Lanes.One, Lanes.Zero)
                );
            }

            Lanes others = smaller + ties,
                share = Lanes.One / (Lanes.One + others);
            (observed - largest - Log1P(others)).CopyTo(rows.LogDensity[row..]);
            for (int k = 0; k < PredictorCount; k++)
            {
                Lanes p = odds[k + 1] * share,
                    complement = (others + (Lanes.One - odds[k + 1])) * share;
                Choose(Vector.Equals<double>(level, new Lanes(k + 1)), complement, -p).CopyTo(rows.ScoreOf(k)[row..]);
                (p * complement).CopyTo(rows.WeightOf(k, k)[row..]);
                for (int j = 0; j < k; j++)
                {
                    (-p * odds[j + 1] * share).CopyTo(rows.WeightOf(k, j)[row..]);
                }
            }
        }

        Objectives.Fill(rows);
    }
}
