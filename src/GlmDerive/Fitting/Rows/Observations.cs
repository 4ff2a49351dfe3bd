using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Fitting.Rows;

/// <summary>The rows of a fit, with all that turns one into a term of the likelihood. Immutable.</summary>
internal sealed record Observations(
    Design Design,
    Family Family,
    RowModel Model,
    SymbolPlan Plan,
    int Threads,
    CancellationToken Cancellation
)
{
    /// <summary>Each symbol's value, where it is the same in every row.</summary>
    public double[] Symbols { get; private init; } = Plan.Constants;

    /// <summary>Rows that a limit fits exactly, and that take no part in the search.</summary>
    public RowSet? Separated { get; init; }

    /// <summary>
    /// For a warm start, only one row in so many is read: blocks from all over a table, or the first batches of a
    /// stream.
    /// </summary>
    public int Thinning { get; init; } = 1;

    public int BlockStride => IsInMemory ? Thinning : 1;

    /// <summary>False for rows that are read from a file on every pass.</summary>
    public bool IsInMemory { get; init; }

    public Crew Crew => new(Threads, Cancellation);

    public DesignLayout Layout => Design.Layout;

    /// <summary>About how many multiply-adds a pass over dense copies of the rows would take.</summary>
    public double DenseCost => (double)Design.RowCount * Layout.ColumnCount * Layout.ColumnCount;

    /// <summary>
    /// Whether a QR factorisation, which needs dense rows, costs little more than an ordinary pass or little at all.
    /// </summary>
    public bool QrIsAffordable =>
        DenseCost < 2e9 || Layout.ColumnCount <= 3 * (Layout.DenseColumns.Length + Layout.CodedSlots.Length + 1);

    public Observations WithNuisance(double value)
    {
        double[] symbols = [.. Symbols];
        symbols[Plan.Nuisance] = value;
        return this with { Symbols = symbols };
    }
}
