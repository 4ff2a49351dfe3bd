using GlmDerive.IO.Sources;
using GlmDerive.Tables;

namespace GlmDerive.IO.Csv;

/// <summary>Takes blank rows and a totals row off the foot of a file's chunks.</summary>
internal sealed class CsvFoot(DataFile file, CsvShape shape, List<CsvChunk> chunks, string linePrefix) : IDisposable
{
    private readonly Stream stream = file.Open();
    private byte[] buffer = [];

    public void Trim(CancellationToken cancellation)
    {
        if (LastRecord() is not { } last || last.Line == shape.Rows.FirstOrDefault()?.Line)
        {
            return;
        }

        var label = Array.FindIndex(last.Cells, cell => cell.Length > 0 && !CsvRecord.IsNumber(cell) && !CellText.IsMissingNumber(cell));
        var isLabelled = label >= 0 && IsTotalsLabel(last[label]);

        // Where other rows have the label too it is a level, as in a total loss, or the table has subtotals.
        var isLevel = isLabelled && Records(cancellation).Any(row => row.Line != last.Line && row[label] == last[label]);
        if ((isLabelled && !isLevel) || HoldsSums(last, cancellation))
        {
            chunks[^1] = chunks[^1] with { Length = last.Start };
            LastRecord();
            shape.Warnings.Add(new GlmWarning("totals-row", $"{linePrefix} {last.Line} holds totals, and was dropped: {CellText.Quote(string.Join((char)shape.Delimiter, last.Cells))}."));
        }
        else if (isLevel)
        {
            shape.Warnings.Add(new GlmWarning("subtotals", $"{linePrefix} {last.Line} and rows above it are labelled {CellText.Quote(last[label])}, and were kept. If they are subtotals, remove them."));
        }
    }

    public void Dispose() => stream.Dispose();

    private static bool IsTotalsLabel(string cell) => cell.ToUpperInvariant().Trim(':', '*', ' ') is
        "TOTAL" or "TOTALS" or "GRAND TOTAL" or "SUM" or "SUMME" or "GESAMT" or "GESAMTERGEBNIS" or "INSGESAMT" or "TOTAAL" or "TOTALE" or "TOTALT" or "TOTAL GÉNÉRAL"
        or "TOTAL GENERAL" or "TOTAL GERAL" or "SUMMA" or "RAZEM" or "ИТОГО" or "合計" or "合计" or "总计" or "합계";

    /// <summary>Ends the chunks with the last record that is not blank, and returns it.</summary>
    private CsvRecord? LastRecord()
    {
        for (; chunks.Count > 0; chunks.RemoveAt(chunks.Count - 1))
        {
            var bytes = chunks[^1].Load(stream, ref buffer);
            var (start, lastStart, line, lastLine) = (0, -1, chunks[^1].Line, 0L);
            for (var (position, breaks) = (0, 0); position < bytes.Length;)
            {
                var field = CsvField.Read(bytes, position, shape.Delimiter);

                // DOS ends a file with Ctrl-Z.
                if (field.Length > 1 || (field.Length == 1 && bytes[field.Start] != 0x1A) || (field.IsQuoted && shape.Columns.MostCells == 1))
                {
                    (lastStart, lastLine) = (start, line);
                }

                (position, breaks) = (field.End + 1, breaks + field.LineBreaks);
                if (field.End < bytes.Length && bytes[field.End] != shape.Delimiter)
                {
                    start = position = CsvField.AfterLineEnd(bytes, field.End);
                    (line, breaks) = (line + 1 + breaks, 0);
                }
            }

            if (lastStart >= 0 && CsvRecord.Read(bytes, lastStart, lastLine, shape.Delimiter) is { } last)
            {
                chunks[^1] = chunks[^1] with { Length = Math.Min(last.End, chunks[^1].Length) };
                return last;
            }
        }

        return null;
    }

    /// <summary>Every number in the row is the sum of its column, and chance is ruled out by their count or by an empty cell beside them.</summary>
    private bool HoldsSums(CsvRecord last, CancellationToken cancellation)
    {
        var columns = new List<int>();
        for (var column = 0; column < last.Cells.Length; column++)
        {
            if (ValueOf(last[column]) is not 0 and var total)
            {
                var (sum, terms, signed) = (0.0, 0, false);
                foreach (var row in shape.Rows)
                {
                    var value = row.Line < last.Line ? ValueOf(row[column]) : 0;
                    (sum, terms, signed) = (sum + value, terms + (value != 0 ? 1 : 0), signed || value < 0);
                }

                // The first rows settle it for nearly every file, which saves a pass.
                if (!signed && total < 0.99 * sum)
                {
                    return false;
                }

                if (!signed && terms >= 3)
                {
                    columns.Add(column);
                }
            }
        }

        return columns.Count >= (Array.IndexOf(last.Cells, "", 0, Math.Min(last.Cells.Length, shape.Columns.FewestCells)) >= 0 ? 1 : 2) && AddUp(last, columns, cancellation);
    }

    private bool AddUp(CsvRecord last, List<int> columns, CancellationToken cancellation)
    {
        var rests = columns.ConvertAll(column => ValueOf(last[column]));
        var slack = rests.ConvertAll(total => 1e-6 * total);
        foreach (var row in Records(cancellation).Where(row => row.Line < last.Line))
        {
            for (var i = 0; i < columns.Count; i++)
            {
                if ((rests[i] -= ValueOf(row[columns[i]])) < -slack[i])
                {
                    return false;
                }
            }
        }

        return rests.Zip(slack).All(rest => rest.First <= rest.Second);
    }

    private double ValueOf(string cell)
    {
        var mark = shape.Convention.Mark ?? '.';
        return NumberText.TryRead(cell, mark, out var value, out _) || NumberText.TryRead(cell, mark == '.' ? ',' : '.', out value, out _) ? value : 0;
    }

    private IEnumerable<CsvRecord> Records(CancellationToken cancellation)
    {
        foreach (var chunk in chunks)
        {
            cancellation.ThrowIfCancellationRequested();
            var length = chunk.Load(stream, ref buffer).Length;
            for (var (start, line) = (0, chunk.Line); start < length && CsvRecord.Read(buffer.AsSpan(0, length), start, line, shape.Delimiter) is { } record; (start, line) = (record.End, record.NextLine))
            {
                yield return record;
            }
        }
    }
}
