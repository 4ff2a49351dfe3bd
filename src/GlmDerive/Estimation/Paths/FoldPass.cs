using System.Runtime.CompilerServices;
using GlmDerive.Families;
using GlmDerive.Foundation;
using GlmDerive.LinearAlgebra;
using GlmDerive.Partitions;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Estimation.Paths;

/// <summary>What one fit wants of a shared pass.</summary>
/// <param name="Fold">The rows that it holds out; −1 for none.</param>
/// <param name="Predictors">Where.</param>
/// <param name="Form">How its information is wanted.</param>
internal sealed record FoldRequest(int Fold, LinearPredictor[] Predictors, GramForm Form);

internal enum GramForm
{
    None,

    /// <summary>XᵀWX.</summary>
    Products,

    /// <summary>The rows of √W·X, which are fewer than the columns.</summary>
    Root,
}

/// <summary>One reading of the rows for the fits of all the folds, while each block is in cache.</summary>
internal sealed record FoldPass(Parametrisation Columns, Folds Folds, FoldRequest[] Requests) : RowPass<FoldSums>
{
    public override FoldSums NewSums(Observations observations) =>
        new(
            Array.ConvertAll(Requests, request => new DesignSums(
                Columns,
                request.Form == GramForm.Products,
                observations.Design.RowCount
            ))
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Add(RowBlock block, FoldSums sums)
    {
        var folds = new int[block.Count];
        Folds.Fill(block, folds);
        RowBuffers terms = block.Terms;
        var unused = new PointTotals();

        // A penalised fit is biased, so the expected weights may be far from its curvature.
        bool isObserved = !block.Observations.InformationsAgree;
        for (int fit = 0; fit < Requests.Length; fit++)
        {
            (int fold, LinearPredictor[] predictors, GramForm form) = Requests[fit];
            bool hasDeviance = block is GlmBlock && fold >= 0;
            block.Predict(predictors);
            block.Evaluate(new Evaluation(isObserved ? Curvature.Observed : Curvature.Expected, hasDeviance), unused);
            for (int row = 0; isObserved && row < folds.Length; row++)
            {
                terms.Weight[row] = Math.Abs(terms.Weight[row]);
            }

            Span<double> losses = hasDeviance ? terms.Deviance : terms.Objective;
            for (int row = 0; row < folds.Length; row++)
            {
                if (folds[row] == fold)
                {
                    sums.HeldOut[fit] += losses[row];
                    sums.HeldOutSquares[fit] += block.Prior[row] > 0 ? losses[row] * losses[row] / block.Prior[row] : 0;
                    LeaveOut(terms, row, predictors.Length);
                }
            }

            sums.Fits[fit].Totals.Add(terms, predictors.Length);
            sums.Fits[fit].Add(block);
            if (form == GramForm.Root)
            {
                AddRoot(block, sums.Roots[fit]);
            }
        }
    }

    private static void LeaveOut(RowBuffers terms, int row, int predictors)
    {
        terms.Objective[row] = 0;
        for (int k = 0; k < predictors; k++)
        {
            terms.ScoreOf(k)[row] = 0;
            for (int j = 0; j <= k; j++)
            {
                terms.WeightOf(k, j)[row] = 0;
            }
        }
    }

    private void AddRoot(RowBlock block, List<double[]> rows)
    {
        Panel panel = block.Scratch(Columns.Count);
        block.In(Columns.First).Expand(panel);
        for (int row = 0; row < block.Count; row++)
        {
            if (block.Terms.Weight[row] > 0)
            {
                (double root, double[] entries) = (Math.Sqrt(block.Terms.Weight[row]), new double[Columns.Count]);
                for (int j = 0; j < entries.Length; j++)
                {
                    entries[j] = root * panel.All[(j * Panel.Stride) + row];
                }

                rows.Add(entries);
            }
        }
    }
}

internal sealed class FoldSums(DesignSums[] fits) : ISums<FoldSums>
{
    public DesignSums[] Fits => fits;

    /// <summary>The deviance of the rows that each fit holds out, or −2 times their log-likelihood.</summary>
    public double[] HeldOut { get; } = new double[fits.Length];

    /// <summary>Each such row's squared share of it, over its weight.</summary>
    public double[] HeldOutSquares { get; } = new double[fits.Length];

    public List<double[]>[] Roots { get; } = Array.ConvertAll(fits, _ => new List<double[]>());

    public void Merge(FoldSums later)
    {
        Spans.AddScaled(HeldOut, 1, later.HeldOut);
        Spans.AddScaled(HeldOutSquares, 1, later.HeldOutSquares);
        for (int fit = 0; fit < fits.Length; fit++)
        {
            fits[fit].Merge(later.Fits[fit]);
            Roots[fit].AddRange(later.Roots[fit]);
        }
    }

    public void Transfer(Archive archive)
    {
        archive.Fill(HeldOut.AsSpan());
        archive.Fill(HeldOutSquares.AsSpan());
        Array.ForEach(fits, sums => sums.Transfer(archive));
        Array.ForEach(Roots, rows => archive.List(rows, row => archive.Values<double>(row)));
    }
}
