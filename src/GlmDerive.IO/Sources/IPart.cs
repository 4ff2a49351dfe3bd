using GlmDerive.Tables;

namespace GlmDerive.IO.Sources;

/// <summary>One file of a source, whose header has been read.</summary>
internal interface IPart
{
    string Name { get; }

    Header Header { get; }

    DecimalConvention Convention { get; }

    DeclaredType TypeOf(string column);

    /// <summary>After a pass has failed: takes another reading of the file, if one fits all its rows.</summary>
    bool TryOtherDialect(CancellationToken cancellation) => false;

    /// <summary>At least as many as its rows.</summary>
    long CountRows(CancellationToken cancellation);

    IEnumerable<RawBatch> Read(PartRequest request);
}

/// <summary>The parts behind a path, and what was left out in finding them.</summary>
internal sealed record OpenedParts(IPart[] Parts, GlmWarning[] Warnings);

/// <summary>What a file that has types says of a column.</summary>
/// <param name="IsText">It is not numbers, whatever its cells spell.</param>
/// <param name="HasDates">It has typed dates.</param>
/// <param name="DurationUnit">It is a duration, counted in these.</param>
internal sealed record DeclaredType(bool IsText, bool HasDates = false, string? DurationUnit = null);

/// <summary>A column to read.</summary>
/// <param name="Name">Its name in the source.</param>
/// <param name="AsText">It must come as text, since it is text elsewhere in the source.</param>
/// <param name="Verbatim">Its cells are wanted as written too.</param>
internal sealed record ColumnRequest(string Name, bool AsText, bool Verbatim)
{
    /// <summary>A fitted model has its levels already, so the file's own order of them is of no interest.</summary>
    public bool HasKnownLevels { get; init; }
}

/// <summary>A pass over a part.</summary>
/// <param name="Columns">What to read.</param>
/// <param name="Whole">One batch is wanted, however large.</param>
/// <param name="Report">Hears the share of the part that is done.</param>
/// <param name="Cancellation">Stops the pass.</param>
internal sealed record PartRequest(
    ColumnRequest[] Columns,
    bool Whole,
    Action<double> Report,
    CancellationToken Cancellation
)
{
    /// <summary>About the most cells in a streamed batch.</summary>
    public const int BatchCells = 1 << 21;
}

/// <summary>
/// Rows as a part gives them: each column is plain numbers, or text that is not yet normalised or understood.
/// </summary>
internal sealed record RawBatch(
    IPart Part,
    Column[] Columns,
    int RowCount,
    RowPlaces Places,
    IReadOnlyList<GlmWarning> Warnings
);

/// <summary>What a file as a whole says about its decimal mark.</summary>
/// <param name="Mark">The mark to assume where a column could be read with either; null if none is safe.</param>
/// <param name="IsGiven">The user chose it, so the other is never tried.</param>
/// <param name="IsShown">Numbers in the file show it.</param>
/// <param name="AllowsThousands">It is safe enough to read the other mark as separating thousands.</param>
internal sealed record DecimalConvention(char? Mark, bool IsGiven, bool IsShown, bool AllowsThousands);
