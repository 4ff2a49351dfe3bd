namespace GlmDerive.IO;

/// <summary>How to read a data file. What is left unset is found out from the file.</summary>
public sealed record ReadOptions
{
    /// <summary>The columns to keep; all by default.</summary>
    public IReadOnlyList<string>? Columns { get; init; }

    /// <summary>
    /// Columns whose <see cref="Column.GetText"/> gives each cell as the file wrote it, so that identifiers keep their
    /// leading zeros. They are kept whatever <see cref="Columns"/> says, and a model reads them as it would otherwise.
    /// </summary>
    public IReadOnlyList<string>? VerbatimColumns { get; init; }

    /// <summary>A workbook's sheet, by name or by number from 1.</summary>
    public string? Sheet { get; init; }

    /// <summary>The ASCII character between cells. A space stands for any run of spaces and tabs.</summary>
    public char? Delimiter { get; init; }

    /// <summary>The decimal mark: a point or a comma. The other one may then separate thousands.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>The name of a text file's encoding, such as <c>windows-1250</c> or <c>shift_jis</c>.</summary>
    public string? Encoding { get; init; }

    /// <summary>The line or sheet row, from 1, that holds the names of the columns.</summary>
    public int? HeaderRow { get; init; }

    /// <summary>
    /// Further markers of a missing value, such as <c>?</c> or <c>-999</c>, in every column. A number matches by its
    /// value.
    /// </summary>
    public IReadOnlyList<string>? Missing { get; init; }

    /// <summary>
    /// Keeps a line of bare delimiters among the data as a row of missing values, so that predictions line up with the
    /// file. Blank lines, and empty rows at the foot, are skipped all the same.
    /// </summary>
    public bool KeepEmptyRows { get; init; }

    /// <summary>Hears how far reading has come, perhaps on other threads.</summary>
    public IProgress<GlmProgress>? Progress { get; init; }

    /// <summary>Stops the reading.</summary>
    public CancellationToken CancellationToken { get; init; }

    /// <summary>Reads Parquet as a machine does that cannot load the native library.</summary>
    internal bool UsesManagedParquet { get; init; }
}
