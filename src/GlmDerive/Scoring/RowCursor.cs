using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.Passes.Rows;
using static System.FormattableString;

namespace GlmDerive.Scoring;

/// <summary>One thread's place among the complete rows of a batch of new data.</summary>
/// <param name="batch">The rows.</param>
/// <param name="encoding">What encoded them.</param>
/// <param name="weights">The column of weights, which is the first extra one; null if it is not read.</param>
internal abstract class RowCursor(TableBatch batch, DesignEncoding encoding, string? weights) : IDisposable
{
    private readonly IBlockReader reader = batch.OpenReader();

    public TableBatch Batch => batch;

    /// <summary>The row's place in its batch.</summary>
    public int Index => Block.BatchRow(Row);

    /// <summary>Its place among all the input rows, from 0.</summary>
    public long InputRow => batch.FirstRow + Index;

    public string Place => batch.Place(Index);

    /// <summary>Its batch marks such rows instead of refusing them, and another level stands in.</summary>
    public bool HasUnseenLevel => batch.UnseenRows?[Index] == true;

    /// <summary>That of the first part.</summary>
    public double Offset => Block.Offset.IsEmpty ? 0 : Block.Offset.Span[Row];

    public double UserWeight => weights is null ? 1 : Block.Extras[0].Span[Row];

    /// <summary>A row of weight 0, or with no trials, takes no part in a likelihood.</summary>
    public bool TakesPart => UserWeight != 0 && (Block.Failures.IsEmpty || Total != 0);

    public DesignBlock Block { get; private set; } = null!;

    /// <summary>The row's place in its block.</summary>
    public int Row { get; private set; }

    /// <summary>The sum of <c>cbind</c>'s columns.</summary>
    protected double Total => SymbolSources.TotalOf(Block, Row);

    /// <summary>The row's level in one of the first part's factors, by its place among the variables.</summary>
    public int CodeOf(int variable) => Block.FactorCodes[variable].Span[Row];

    public virtual void ReadBlock(int start) =>
        (Block, Row) = (reader.Read(start, Math.Min(DesignBlock.Capacity, batch.RowCount - start)), -1);

    public bool MoveNext()
    {
        if (++Row >= Block.Count)
        {
            return false;
        }

        RefuseNegative(UserWeight, weights, "A weight");
        if (!Block.Failures.IsEmpty)
        {
            RefuseNegative(
                Math.Min(Block.Response.Span[Row], Block.Failures.Span[Row]),
                encoding.ResponseName,
                "A count"
            );
        }

        Load();
        return true;
    }

    public virtual void Dispose() => reader.Dispose();

    /// <summary>Takes in the row that the cursor has reached.</summary>
    protected abstract void Load();

    /// <summary>Refuses a symbol's value that its declaration does not allow.</summary>
    protected void RequireInSet(ValueSet set, double value, string symbol, string? column, string owner)
    {
        if (!set.Contains(value))
        {
            throw new GlmInputException(
                "invalid-symbol",
                Invariant($"{Place}: '{column}' gives '{symbol}' the value {value}, which {owner} does not allow. ")
                    + Invariant($"Correct the row or remove it."),
                column
            );
        }
    }

    protected GlmInputException InvalidResponse(double value, string fault) =>
        new(
            "invalid-response",
            Invariant($"{Place}: the response '{encoding.ResponseName}' has the value {value}, which is {fault}. ")
                + Invariant($"Correct the row or remove it."),
            encoding.ResponseName
        );

    private void RefuseNegative(double value, string? column, string what)
    {
        if (value < 0)
        {
            throw new GlmInputException(
                "negative-value",
                Invariant($"{Place}: '{column}' has the value {value}. ")
                    + Invariant($"{what} cannot be negative; correct the row or remove it."),
                column
            );
        }
    }
}
