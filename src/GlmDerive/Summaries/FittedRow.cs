using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Likelihoods;

namespace GlmDerive.Summaries;

/// <summary>A cursor over the rows that took part in a likelihood fit.</summary>
internal sealed class FittedRow
{
    private readonly LikelihoodFit fit;
    private readonly RowBuffers terms;
    private readonly DensityStructure? density;
    private readonly double[] weights = new double[RowBuffers.Capacity];
    private readonly double[] columns;
    private DesignBlock block = null!;
    private int row;

    private FittedRow(LikelihoodFit fit, RowBuffers terms) =>
        (this.fit, this.terms, density, columns) = (
            fit,
            terms,
            fit.Structure as DensityStructure,
            new double[fit.Coefficients.Count]
        );

    public TableBatch Batch { get; private set; } = null!;

    public int BatchRow => block.BatchRow(row);

    /// <summary>Its position among the input rows.</summary>
    public long Index => Batch.FirstRow + BatchRow;

    /// <summary>How many times it counts in the likelihood.</summary>
    public double Weight => weights[row];

    public Observation Observed =>
        new(
            terms.Response[row],
            fit.Design.IsCensored ? terms.Symbol(density!.Likelihood.UpperEndSymbol)[row] : terms.Response[row],
            density is { IsTruncated: true }
                ? terms.Symbol(density.Likelihood.TruncatedBelowSymbol)[row]
                : double.NegativeInfinity,
            density is { IsTruncated: true }
                ? terms.Symbol(density.Likelihood.TruncatedAboveSymbol)[row]
                : double.PositiveInfinity
        );

    /// <summary>Each in turn, in the same object.</summary>
    public static IEnumerable<FittedRow> All(LikelihoodFit fit)
    {
        fit.Design.RequireUnchanged();
        using RowBuffers terms = fit.Structure.NewBuffers();
        var cursor = new FittedRow(fit, terms);
        foreach (IDesignBatch batch in fit.Design.Rows.Batches(fit.Options.CancellationToken))
        {
            cursor.Batch = (TableBatch)batch;
            using IBlockReader reader = batch.OpenReader();
            for (int start = 0; start < batch.RowCount; start += DesignBlock.Capacity)
            {
                fit.Options.CancellationToken.ThrowIfCancellationRequested();
                cursor.block = reader.Read(start, Math.Min(DesignBlock.Capacity, batch.RowCount - start));
                terms.Count = cursor.block.Count;
                fit.Structure.Load(cursor.block, 0, terms, cursor.weights.AsSpan(0, terms.Count));
                for (cursor.row = 0; cursor.row < terms.Count; cursor.row++)
                {
                    if (cursor.Weight > 0)
                    {
                        yield return cursor;
                    }
                }
            }
        }
    }

    /// <summary>The η of each part.</summary>
    public double[] Etas() => Array.ConvertAll(fit.Structure.Layout.Predictors, Eta);

    /// <summary>The symbols of its density; none for a factor response.</summary>
    public double[] Symbols() =>
        [.. Enumerable.Range(0, density?.Density.SymbolCount ?? 0).Select(symbol => terms.Symbol(symbol)[row])];

    private double Eta(PredictorLayout predictor)
    {
        ReadOnlySpan<double> coefficients = fit.Fitted.Linear.Values.AsSpan(predictor.FirstColumn..predictor.EndColumn);
        if (predictor.Part == PredictorLayout.NoPart)
        {
            return coefficients[0];
        }

        DesignBlock part = block.Parts[predictor.Part];
        predictor.Design.CopyRow(part, row, columns);
        return Spans.Dot(coefficients, columns.AsSpan(0, coefficients.Length))
            + (part.Offset.IsEmpty ? 0 : part.Offset.Span[row]);
    }
}

/// <summary>
/// What a row says of Y: that Lower &lt; Y ≤ Upper, or equals both; given that TruncatedBelow &lt; Y ≤ TruncatedAbove.
/// A factor's level is its number in the likelihood.
/// </summary>
internal readonly record struct Observation(double Lower, double Upper, double TruncatedBelow, double TruncatedAbove)
{
    public bool IsExact => Lower == Upper;

    public bool IsRightCensored => double.IsPositiveInfinity(Upper);

    public bool IsLeftCensored => double.IsNegativeInfinity(Lower) && !IsRightCensored;
}
