using GlmDerive.IO.Sources;
using GlmDerive.Tables;

namespace GlmDerive.IO.Csv;

/// <summary>Takes blank rows, notes and totals off the foot of a file's chunks.</summary>
internal sealed class CsvFooter(DataFile file, CsvLayout layout, List<CsvChunk> chunks, string linePrefix) : IDisposable
{
    /// <summary>The foot is looked for among this many records.</summary>
    private const int Longest = 20;

    private readonly Stream stream = file.Open();
    private byte[] buffer = [];

    public void Trim(CancellationToken cancellation)
    {
        var tail = LastRecords();
        var end = tail.Count;
        while (end > 1 && IsNote(tail[end - 1].Record))
        {
            end--;
        }

        // A lone cell right under the data may be a row that was cut short, so something must show that it is a note.
        var rows = end;
        var totals = end > 0 ? FindTotals([.. tail[..end].Select(entry => entry.Record)], cancellation) : end;
        while (
            totals == end
            && rows < tail.Count
            && tail[rows].Record.Line == tail[rows - 1].Record.NextLine
            && !StartsAsNote(tail[rows].Record)
        )
        {
            rows++;
        }

        if (totals < end)
        {
            Warn(
                "totals-row",
                tail[totals].Record,
                end - totals > 1
                    ? "and the rows below it hold totals, and were dropped"
                    : "holds totals, and was dropped"
            );
        }

        if (rows < tail.Count)
        {
            Warn("notes", tail[rows].Record, "and all below it were taken as notes, and skipped");
        }

        var kept = totals < end ? totals : rows;
        var (chunk, last) = kept > 0 ? tail[kept - 1] : (-1, null);
        chunks.RemoveRange(chunk + 1, chunks.Count - chunk - 1);
        if (last is not null)
        {
            chunks[chunk] = chunks[chunk] with { Length = Math.Min(last.End, chunks[chunk].Length) };
        }
    }

    public void Dispose() => stream.Dispose();

    public static bool StartsAsNote(CsvRecord record) =>
        record[0] is ['#' or '*' or '`' or '(' or '©', ..]
        || record[0].Split(':', 2) is [var word, _]
            && word.ToUpperInvariant() is "SOURCE" or "SOURCES" or "NOTE" or "NOTES";

    /// <summary>Prose that the delimiter has cut into words. It is not a row with missing values.</summary>
    private bool IsSplitNote(CsvRecord record)
    {
        var (isMarked, isRagged) = (StartsAsNote(record), record.Cells.Length != layout.Columns.FewestCells);
        var isProse = layout.Search.NumbersIn(record) == 0 && (isRagged || layout.Search.WordsIn(record) > 0);
        return layout.Delimiter.Merges ? isProse || (isMarked && isRagged) : isProse && isMarked;
    }

    private bool IsNote(CsvRecord record) =>
        layout.Columns.MostCells > 1
        && (record.Cells.Count(cell => cell.Length > 0) == 1 || IsSplitNote(record))
        && !CellText.IsMissingNumber(record[0])
        && !NumberText.MayBeNumber(record[0])
        && !layout.Rows.Exists(row => row.Line != record.Line && row[0] == record[0] && !StartsAsNote(row))
        && record.Line != layout.Rows.FirstOrDefault()?.Line;

    /// <summary>
    /// The index of the record at which the totals start, or the number of records if there are none.
    /// </summary>
    private int FindTotals(List<CsvRecord> tail, CancellationToken cancellation)
    {
        var first = tail.Count;
        while (first > 1 && TotalsRow.IsLabelledAsSummary(tail[first - 1]))
        {
            first--;
        }

        // Of several labelled rows the first may be data, since Average and Total can be levels.
        for (var i = Math.Min(first, tail.Count - 1); i > 0 && i < tail.Count; i++)
        {
            var row = new TotalsRow(tail[i], layout);
            if (row.HoldsTotals(Records(cancellation).TakeWhile(above => above.Line < tail[i].Line)))
            {
                if (row.HasSubtotalsAbove)
                {
                    Warn(
                        "subtotals",
                        tail[i],
                        "holds half the sum of the rows above it, so they "
                            + "may include subtotals, which were kept. Remove them"
                    );
                }

                return i;
            }

            if (row.IsLabelledAsTotal && i == tail.Count - 1)
            {
                Warn(
                    "totals-label",
                    tail[i],
                    "is labelled like a total but does not hold the sums, so it was kept. Remove it if it is not data"
                );
            }
        }

        return tail.Count;
    }

    private void Warn(string code, CsvRecord record, string what) =>
        layout.Warnings.Add(
            new GlmWarning(
                code,
                $"{linePrefix} {record.Line}, " + $"{CellText.Quote(layout.Delimiter.Join(record.Written))}, {what}."
            )
        );

    /// <summary>The last records that are not blank, each with the index of its chunk.</summary>
    private List<(int Chunk, CsvRecord Record)> LastRecords()
    {
        var tail = new List<(int, CsvRecord)>();
        for (var chunk = chunks.Count - 1; chunk >= 0 && tail.Count < Longest; chunk--)
        {
            var bytes = chunks[chunk].Load(stream, ref buffer);
            var starts = FilledRecords(bytes, chunks[chunk].Line);
            for (var i = starts.Count - 1; i >= 0 && tail.Count < Longest; i--)
            {
                tail.Insert(
                    0,
                    (
                        chunk,
                        CsvRecord.Read(bytes, starts[i].Start, starts[i].Line, layout.Delimiter)?.Masked(layout.Markers)
                            ?? throw DataFile.Changed(file.Name)
                    )
                );
            }
        }

        return tail;
    }

    private List<Place> FilledRecords(ReadOnlySpan<byte> bytes, long line)
    {
        var starts = new List<Place>();
        for (var (start, position, breaks, filled) = (0, 0, 0, false); position < bytes.Length;)
        {
            var field = CsvField.Read(bytes, position, layout.Delimiter);

            // DOS ends a file with Ctrl-Z.
            filled |=
                field.Length > 1
                || (field.Length == 1 && bytes[field.Start] != 0x1A)
                || (field.IsQuoted && layout.Columns.MostCells == 1);
            (position, breaks) = (field.End + 1, breaks + field.LineBreaks);
            if (field.End < bytes.Length && Delimiter.IsLineEnd(bytes[field.End]))
            {
                if (filled)
                {
                    starts.Add(new Place(start, line));
                }

                start = position = CsvField.AfterLineEnd(bytes, field.End);
                (line, breaks, filled) = (line + 1 + breaks, 0, false);
            }
        }

        return starts;
    }

    private IEnumerable<CsvRecord> Records(CancellationToken cancellation)
    {
        foreach (var chunk in chunks)
        {
            cancellation.ThrowIfCancellationRequested();
            var length = chunk.Load(stream, ref buffer).Length;
            for (
                var (start, line) = (0, chunk.Line);
                start < length && CsvRecord.Read(buffer.AsSpan(0, length), start, line, layout.Delimiter) is { } record;
                (start, line) = (record.End, record.NextLine)
            )
            {
                yield return record.Masked(layout.Markers);
            }
        }
    }

    private sealed record Place(int Start, long Line);
}
