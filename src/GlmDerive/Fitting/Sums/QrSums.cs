using GlmDerive.Fitting.Rows;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Fitting.Sums;

/// <summary>The QR factorisation of √W·X, with the working residual as a last column if asked.</summary>
/// <param name="basis">The columns.</param>
/// <param name="fillTerms">Fills a block's <c>Weight</c>, and its <c>Score</c> if the residual is wanted.</param>
/// <param name="withResidual">Whether to append score/√weight.</param>
internal sealed class QrSums(Basis basis, Action<RowBlock> fillTerms, bool withResidual) : IRowSums<QrSums>
{
    private readonly StackedQr qr = new(basis.Count + (withResidual ? 1 : 0));

    public static Factor Of(
        Observations observations,
        Basis basis,
        Action<RowBlock> fillTerms,
        bool withResidual = false
    ) => observations.Sum(() => new QrSums(basis, fillTerms, withResidual)).qr.ToFactor();

    public void Add(RowBlock block)
    {
        fillTerms(block);
        int count = block.Count;
        Panel panel = block.Scratch(basis.Count + 1);
        Span<double> roots = panel.Column(basis.Count, count);
        block.In(basis).Expand(panel);
        Spans.RootOfPart(roots, block.Terms.Weight, 1);
        for (int k = 0; k < basis.Count; k++)
        {
            Spans.Multiply(panel.Column(k, count), panel.Column(k, count), roots);
        }

        Span<double> score = block.Terms.Score;
        for (int row = 0; withResidual && row < count; row++)
        {
            roots[row] = score[row] == 0 ? 0 : score[row] / roots[row];
        }

        qr.Add(panel, count);
    }

    public void Merge(QrSums later) => qr.Merge(later.qr);
}
