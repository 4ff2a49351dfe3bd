using GlmDerive.IO.Sources;

namespace GlmDerive.IO;

/// <summary>
/// Reads delimited text, Excel workbooks and Parquet, gzipped or not. The format is told from the content.
/// </summary>
public static class TableFile
{
    /// <summary>Reads the rows into memory.</summary>
    /// <param name="path">A file, a folder of parts with the same columns, or <c>-</c> for standard input.</param>
    /// <param name="options">How to read it.</param>
    /// <exception cref="GlmInputException">
    /// The file cannot be read, is malformed, or would not fit in memory.
    /// </exception>
    public static Table Read(string path, ReadOptions? options = null) => Open(path, options).ReadAll();

    /// <summary>Reads the rest of a stream, such as an upload, into memory.</summary>
    /// <param name="content">The bytes of a file. The stream need not be seekable, and is left open.</param>
    /// <param name="name">What messages call the data.</param>
    /// <param name="options">How to read it.</param>
    /// <exception cref="GlmInputException">
    /// The content cannot be read, is malformed, or would not fit in memory.
    /// </exception>
    public static Table Read(Stream content, string name, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(content);
        ArgumentNullException.ThrowIfNull(name);
        options = Checked(options);
        return new FileSource(name, PartOpener.Open(content, name, options), options).ReadAll();
    }

    /// <summary>
    /// Reads only the header now, and the rows a batch at a time on each pass. A workbook's sheet is still read whole.
    /// </summary>
    /// <param name="path">A file, a folder of parts with the same columns, or <c>-</c> for standard input.</param>
    /// <param name="options">How to read it.</param>
    /// <exception cref="GlmInputException">The file cannot be read, or has no header.</exception>
    public static IRowSource Stream(string path, ReadOptions? options = null) => Open(path, options);

    /// <summary>Reads the header, after which the caller may choose the columns, and whether to stream them.</summary>
    internal static FileSource Open(string path, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        options = Checked(options);
        return new FileSource(path == "-" ? PartOpener.StandardInput : path, PartOpener.Open(path, options), options);
    }

    private static ReadOptions Checked(ReadOptions? options)
    {
        var fault = options switch
        {
            { DecimalMark: not (null or '.' or ',') } =>
                $"The decimal mark ({OptionNames.DecimalMark}) must be a point or a comma.",
            { Delimiter: { } c }
                when !char.IsAscii(c)
                    || char.IsAsciiLetterOrDigit(c)
                    || c is '"' or '\r' or '\n' or '.' or '-' or '+' or '\0' =>
                $"The delimiter ({OptionNames.Delimiter}) must be an "
                    + "ASCII character that is no part of a number and not "
                    + "a quote, such as a comma, a semicolon, a bar or a tab.",
            { HeaderRow: < 1 } => $"The header's row ({OptionNames.HeaderRow}) counts from 1.",
            _ => null,
        };
        return fault is null ? options ?? new ReadOptions() : throw new GlmInputException("invalid-option", fault);
    }
}
