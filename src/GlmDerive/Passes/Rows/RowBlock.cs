using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Passes.Rows;

/// <summary>
/// One thread's current block of observations: their columns and weights, and the likelihood's terms for them.
/// </summary>
/// <param name="observations">The rows.</param>
/// <param name="batch">Their partition, bound to the design.</param>
/// <param name="partition">Its number.</param>
/// <param name="firstRow">The input rows before it.</param>
/// <param name="terms">The buffers, which the block takes over.</param>
internal abstract class RowBlock(
    Observations observations,
    IDesignBatch batch,
    int partition,
    long firstRow,
    RowBuffers terms
) : IDisposable
{
    private readonly IBlockReader reader = batch.OpenReader();
    private readonly Panel weights = new(4);
    private readonly List<BlockColumns> views = [];
    private Panel? scratch;

    public Observations Observations => observations;

    public int Partition => partition;

    public DesignBlock Design { get; private set; } = null!;

    public RowBuffers Terms => terms;

    public int Count { get; private set; }

    /// <summary>What each row's terms are multiplied by.</summary>
    public Span<double> Prior => weights.Column(0, Count);

    /// <summary>The prior weight in the search, which is 0 for a row that a limit fits exactly.</summary>
    public Span<double> Active => observations.Separated is null ? Prior : weights.Column(1, Count);

    /// <summary>Some row takes no part in the search.</summary>
    public bool AnyInactive { get; private set; }

    /// <summary>What each log density is multiplied by.</summary>
    public Span<double> Multiplicity => weights.Column(2, Count);

    /// <summary>Room for one value a row, for the length of one call.</summary>
    public Span<double> Spare => weights.Column(3, Count);

    /// <summary>Every row's active weight, where they are known to be equal.</summary>
    protected double? CommonWeight { get; set; }

    /// <summary>Moves to the complete rows among these; false if there are none.</summary>
    public bool Read(int start, int count)
    {
        Design = reader.Read(start, count);
        terms.Count = Count = Design.Count;
        if (Count == 0)
        {
            return false;
        }

        foreach (BlockColumns view in views)
        {
            view.Invalidate();
        }

        Load();
        AnyInactive = CommonWeight is null && Spans.Range(Active).Least <= 0;
        return true;
    }

    /// <summary>The block's columns for a predictor's coordinates.</summary>
    public BlockColumns In(PredictorColumns columns)
    {
        foreach (BlockColumns known in views)
        {
            if (known.Source == columns)
            {
                return known.Loaded(PartOf(columns.Layout), Count);
            }
        }

        views.Add(new BlockColumns(columns));
        return views[^1].Loaded(PartOf(columns.Layout), Count);
    }

    public DesignBlock PartOf(PredictorLayout predictor) => predictor.Part <= 0 ? Design : Design.Parts[predictor.Part];

    public Panel Scratch(int columns)
    {
        if (scratch is null || scratch.Columns < columns)
        {
            scratch?.Dispose();
            scratch = new Panel(columns);
        }

        return scratch;
    }

    public long InputRow(int row) => firstRow + Design.BatchRow(row);

    public string Place(int row) => batch.Place(Design.BatchRow(row));

    /// <summary>−1 or 1 for a row whose η is set aside at −∞ or +∞; otherwise 0.</summary>
    public int SeparatedWay(int row) => observations.Separated?.WayOf(partition, Design.BatchRow(row)) ?? 0;

    /// <summary>The row helps to determine the coefficients.</summary>
    public bool IsInformative(int row) => Active[row] > 0 && SeparatedWay(row) == 0;

    /// <summary>Sets each η.</summary>
    public abstract void Predict(LinearPredictor[] predictors);

    /// <summary>From each η, fills the objective, the scores and the weights, prior weights included.</summary>
    public abstract void Evaluate(Evaluation evaluation, PointTotals totals);

    /// <summary>Multiplies a term by the active weights. A row of weight 0 gives 0 even if its term is NaN.</summary>
    public Span<double> Weigh(Span<double> term)
    {
        term = term[..Count];
        if (CommonWeight is not { } common)
        {
            Spans.Multiply(term, term, Active);
        }
        else if (common != 1)
        {
            Spans.Scale(term, common);
        }

        return Mask(term);
    }

    /// <summary>Sets a term to 0 in the rows that take no part.</summary>
    public Span<double> Mask(Span<double> term)
    {
        term = term[..Count];
        Span<double> active = Active;
        for (int row = 0; AnyInactive && row < term.Length; row++)
        {
            term[row] = active[row] == 0 ? 0 : term[row];
        }

        return term;
    }

    public void Dispose()
    {
        reader.Dispose();
        terms.Dispose();
        weights.Dispose();
        scratch?.Dispose();
        foreach (BlockColumns view in views)
        {
            view.Dispose();
        }
    }

    /// <summary>Fills the responses, the symbols and the weights of the rows just read.</summary>
    protected abstract void Load();
}
