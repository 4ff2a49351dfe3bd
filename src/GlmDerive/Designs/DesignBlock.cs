namespace GlmDerive.Designs;

/// <summary>
/// A run of complete rows of a design, all finite but for the open ends of a censored response. The memory is the
/// table's own wherever it can be, and is valid until the reader's next block. Each member is <see cref="Count"/> long,
/// or empty where the model has no such thing.
/// </summary>
internal sealed class DesignBlock(DesignLayout layout, int extraCount, params DesignBlock[] furtherParts)
{
    /// <summary>The most rows that a reader is asked for at once.</summary>
    public const int Capacity = 512;

    /// <summary>
    /// The same rows for each part of the formula, this block first. The others hold only slots and an offset.
    /// </summary>
    public DesignBlock[] Parts => field ??= [this, .. furtherParts];

    public int Count { get; set; }

    /// <summary>The batch's row at which the block was asked to start.</summary>
    public int Start { get; set; }

    /// <summary>The batch's row for each row here; empty when none was dropped.</summary>
    public ReadOnlyMemory<int> KeptRows { get; set; }

    public ReadOnlyMemory<double>[] Dense { get; } = new ReadOnlyMemory<double>[layout.DenseColumns.Length];

    /// <summary>For each coded slot, indices into <see cref="CodedSlot.ColumnOfCode"/>.</summary>
    public ReadOnlyMemory<int>[] Codes { get; } = new ReadOnlyMemory<int>[layout.CodedSlots.Length];

    /// <summary>By the part's variables, each factor's own codes.</summary>
    public ReadOnlyMemory<int>[] FactorCodes { get; set; } = [];

    public ReadOnlyMemory<double>[] CodedValues { get; } = new ReadOnlyMemory<double>[layout.CodedSlots.Length];

    /// <summary>
    /// The response: for <c>cbind</c> the successes, for a factor its level's index, and for <c>Surv</c> the lower end,
    /// which is −∞ if it is open.
    /// </summary>
    public ReadOnlyMemory<double> Response { get; set; }

    /// <summary>For <c>Surv</c>, the upper end, which is +∞ if it is open. Equal ends are an exact value.</summary>
    public ReadOnlyMemory<double> ResponseUpper { get; set; }

    /// <summary>For <c>Surv(entry, time, event)</c>, the value that the response is known to exceed.</summary>
    public ReadOnlyMemory<double> Entry { get; set; }

    /// <summary>The second column of <c>cbind</c>.</summary>
    public ReadOnlyMemory<double> Failures { get; set; }

    /// <summary>The sum of the offsets.</summary>
    public ReadOnlyMemory<double> Offset { get; set; }

    /// <summary>The further numeric columns that were asked for: prior weights, and symbols set to a column.</summary>
    public ReadOnlyMemory<double>[] Extras { get; } = new ReadOnlyMemory<double>[extraCount];

    /// <summary>Each row's cluster in either of two ways, numbered from 0 alike in every batch.</summary>
    public ReadOnlyMemory<int>[] Clusters { get; } = new ReadOnlyMemory<int>[2];

    public int BatchRow(int row) => KeptRows.IsEmpty ? Start + row : KeptRows.Span[row];
}
