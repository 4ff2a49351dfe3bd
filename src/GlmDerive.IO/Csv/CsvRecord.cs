using GlmDerive.IO.Sources;
using GlmDerive.Tables;

namespace GlmDerive.IO.Csv;

/// <summary>A record as normalised text, for the few that show a file's layout.</summary>
/// <param name="Cells">Its cells; past the limit on columns, only one more.</param>
/// <param name="Start">Its first byte in the buffer.</param>
/// <param name="End">The first byte after it.</param>
/// <param name="Line">The line on which it starts.</param>
/// <param name="NextLine">The line after it.</param>
/// <param name="GuessedEncoding">It is not valid UTF-8.</param>
internal sealed record CsvRecord(string[] Cells, int Start, int End, long Line, long NextLine, bool GuessedEncoding)
{
    public bool IsBlank { get; } = Array.TrueForAll(Cells, cell => cell.Length == 0);

    public bool StartsQuoted { get; private init; }

    /// <summary>The cells before <see cref="Masked"/>.</summary>
    public string[] Written { get; } = Cells;

    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    /// <summary>
    /// The record at a place in a buffer that ends with a line end; null if a quote in it is not closed there.
    /// </summary>
    public static CsvRecord? Read(ReadOnlySpan<byte> bytes, int start, long line, Delimiter delimiter)
    {
        var cells = new List<string>();
        var (guessed, nextLine) = (false, line + 1);
        for (var position = start; ;)
        {
            var field = CsvField.Read(bytes, position, delimiter);
            if (field.End == bytes.Length)
            {
                return null;
            }

            if (cells.Count <= DataLimits.Columns)
            {
                cells.Add(CellText.Normalise(field.ToText(bytes, ref guessed)));
            }

            nextLine += field.LineBreaks;
            position = field.End + 1;
            if (Delimiter.IsLineEnd(bytes[field.End]))
            {
                return new CsvRecord(
                    [.. cells],
                    start,
                    CsvField.AfterLineEnd(bytes, field.End),
                    line,
                    nextLine,
                    guessed
                )
                {
                    StartsQuoted = bytes[delimiter.SkipPadding(bytes, start)] == CsvField.Quote,
                };
            }
        }
    }

    /// <summary>
    /// The record with NA for each of the user's markers, so that none passes for a word or a number.
    /// </summary>
    public CsvRecord Masked(MissingMarkers markers) =>
        markers.IsEmpty
            ? this
            : this with
            {
                Cells = Array.ConvertAll(Cells, cell => cell.Length > 0 && markers.Contains(cell) ? "NA" : cell),
            };
}
