using GlmDerive.Foundation;
using GlmDerive.LinearAlgebra;
using GlmDerive.Partitions;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Passes;

/// <summary>The QR factorisation of one predictor's √|W|·X.</summary>
/// <param name="Summands">The weights, and the scores if the residual is wanted.</param>
/// <param name="Columns">The coordinates.</param>
/// <param name="Predictor">Whose columns and weights to take.</param>
/// <param name="WithResidual">Appends the working residual, score/√weight, as a last column.</param>
internal sealed record QrPass(Summands Summands, Parametrisation Columns, int Predictor = 0, bool WithResidual = false)
    : RowPass<QrSums>
{
    private PredictorColumns Own => Columns.Predictors[Predictor];

    public override QrSums NewSums(Observations observations) => new(new StackedQr(Own.Count + (WithResidual ? 1 : 0)));

    public override void Add(RowBlock block, QrSums sums)
    {
        Summands.Fill(block, new PointTotals());
        Panel panel = block.Scratch(Own.Count + 1);
        Span<double> roots = panel.Column(Own.Count, block.Count),
            weight = block.Terms.WeightOf(Predictor, Predictor),
            score = block.Terms.ScoreOf(Predictor);
        block.In(Own).Expand(panel);
        for (int row = 0; row < roots.Length; row++)
        {
            roots[row] = Math.Sqrt(Math.Abs(weight[row]));
        }

        for (int k = 0; k < Own.Count; k++)
        {
            Spans.Multiply(panel.Column(k, block.Count), panel.Column(k, block.Count), roots);
        }

        for (int row = 0; WithResidual && row < roots.Length; row++)
        {
            roots[row] = score[row] == 0 ? 0 : score[row] / roots[row];
        }

        sums.Qr.Add(panel, block.Count);
    }
}

internal sealed record QrSums(StackedQr Qr) : ISums<QrSums>
{
    public CholeskyFactor ToFactor() => Qr.ToFactor();

    public void Merge(QrSums later) => Qr.Merge(later.Qr);

    public void Transfer(Archive archive) => archive.Fill(Qr.Entries);
}
