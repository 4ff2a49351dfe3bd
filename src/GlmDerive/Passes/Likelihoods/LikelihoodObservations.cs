using GlmDerive.Designs;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Passes.Likelihoods;

/// <summary>
/// The rows of a likelihood fit. Its objective is −2ℓ with every constant, and its only information the observed.
/// </summary>
internal sealed record LikelihoodObservations(Design Design, LikelihoodStructure Structure, Parallelism Parallelism)
    : Observations(Design, Structure.Layout, Parallelism)
{
    public override bool HasExpectedInformation => false;

    public override bool InformationsAgree => true;

    public override object[] Shared => [Design, Structure];

    public override RowBlock OpenBlock(IDesignBatch batch, int partition, long firstRow) =>
        new Block(this, batch, partition, firstRow);

    private sealed class Block(LikelihoodObservations rows, IDesignBatch batch, int partition, long firstRow)
        : RowBlock(rows, batch, partition, firstRow, rows.Structure.NewBuffers())
    {
        private readonly LikelihoodStructure structure = rows.Structure;

        public override void Predict(LinearPredictor[] predictors)
        {
            for (int k = 0; k < predictors.Length; k++)
            {
                predictors[k].Fill(In(predictors[k].Columns), Terms.EtaOf(k)[..Count]);
            }
        }

        public override void Evaluate(Evaluation evaluation, PointTotals totals)
        {
            structure.Likelihood.Evaluate(Terms, Families.RowOutputs.None, evaluation.IsRough);
            totals.Deviance = double.NaN;
            Weigh(Terms.Objective);
            for (int k = 0; k < Terms.PredictorCount; k++)
            {
                Weigh(Terms.ScoreOf(k));
                for (int j = 0; j <= k; j++)
                {
                    Weigh(Terms.WeightOf(k, j));
                }
            }
        }

        protected override void Load() => CommonWeight = structure.Load(Design, 0, Terms, Prior) ? 1 : null;
    }
}
