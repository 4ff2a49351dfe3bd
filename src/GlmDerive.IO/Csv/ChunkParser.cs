using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using GlmDerive.IO.Sources;
using GlmDerive.Tables;

namespace GlmDerive.IO.Csv;

/// <summary>Parses chunks into a batch's columns, on one thread.</summary>
internal sealed class ChunkParser
{
    /// <summary>The code of the refusal of a row with too few or too many cells.</summary>
    public const string RowLengthCode = "row-length";

    private readonly CsvLayout layout;
    private readonly string linePrefix;
    private readonly int worker;
    private readonly ColumnSink?[] sinkOfField;

    /// <summary>For each field that is wanted as numbers alone, where they go.</summary>
    private readonly double[]?[] numbersOfField;

    private readonly ShortTextCoder?[] coderOfField;

    /// <summary>The decimal mark, or −1 to read only whole numbers here.</summary>
    private readonly int mark;

    private char[] text = new char[256];
    private CellEnds ends;
    private bool guessedEncoding;
    private bool hasContent;
    private long line;
    private int lineBreaks;

    public ChunkParser(CsvLayout layout, string linePrefix, ColumnSink[] sinks, int worker)
    {
        (this.layout, this.linePrefix, this.worker) = (layout, linePrefix, worker);
        mark = layout.Convention.Mark ?? -1;
        sinkOfField = new ColumnSink?[layout.Columns.MostCells];
        numbersOfField = new double[]?[sinkOfField.Length];
        coderOfField = new ShortTextCoder?[sinkOfField.Length];
        foreach (var sink in sinks)
        {
            coderOfField[sink.Field] = sink.Codes is null ? null : new ShortTextCoder(sink, layout.Delimiter, worker);
            sinkOfField[sink.Field] = sink;
            numbersOfField[sink.Field] = sink.Starts is null && mark != layout.Delimiter.Byte ? sink.Numbers : null;
        }
    }

    public bool GuessedEncoding => guessedEncoding;

    /// <summary>Puts the chunk's rows from <paramref name="firstRow"/> on, and returns how many there were.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Parse(ReadOnlySpan<byte> bytes, CsvChunk chunk, int firstRow, RowPlaces places)
    {
        var (position, row, expectedLine) = (0, firstRow, -1L);
        line = chunk.Line;
        ends = Vector128.IsHardwareAccelerated ? new CellEnds(bytes, layout.Delimiter, ends) : default;
        for (var record = 0; position < bytes.Length; record++)
        {
            (hasContent, lineBreaks) = (false, 0);
            var start = position;
            var cells =
                record < chunk.Records ? ParseRecord(bytes, ref position, row) : throw DataFile.Changed(layout.File);

            // In a file of one column an empty line is a missing value.
            if (
                hasContent
                || sinkOfField.Length == 1
                || (layout.KeepsEmptyRows && cells > 1 && cells >= layout.Columns.FewestCells)
            )
            {
                if (cells < layout.Columns.FewestCells)
                {
                    throw WrongWidth(bytes, start);
                }

                if (line != expectedLine)
                {
                    places.Mark(row - firstRow, linePrefix, line);
                }

                (row, expectedLine) = (row + 1, line + 1);
            }

            line += 1 + lineBreaks;
        }

        foreach (var coder in coderOfField)
        {
            coder?.Flush();
            guessedEncoding |= coder is { GuessedEncoding: true };
        }

        return row - firstRow;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ParseRecord(ReadOnlySpan<byte> bytes, ref int next, int row)
    {
        var (delimiter, position) = (layout.Delimiter, next);
        for (var field = 0; ; field++)
        {
            if (delimiter.Merges)
            {
                position = delimiter.SkipPadding(bytes, position);
                if (field > 0 && Delimiter.IsLineEnd(bytes[position]))
                {
                    next = CsvField.AfterLineEnd(bytes, position);
                    return field;
                }
            }

            var (end, isShort) = (
                -1,
                Vector128.IsHardwareAccelerated
                    && field < sinkOfField.Length
                    && position <= bytes.Length - ShortCell.Window
            );
            if (isShort && numbersOfField[field] is not null)
            {
                end = TakeNumbers(bytes, position, ref field, row);
            }
            else if (
                isShort
                && new ShortCell(bytes, position, ends) is { Length: < ShortCell.Window, IsPlain: true } cell
                && (sinkOfField[field] is not { } sink || TakeText(position, cell.Key, sink, row))
            )
            {
                end = position + cell.Length;
            }

            hasContent |= end >= 0;
            if (end < 0 && (end = ParseField(bytes, position, field, row)) < 0)
            {
                throw WrongWidth(bytes, next);
            }

            if (Delimiter.IsLineEnd(bytes[end]))
            {
                next = CsvField.AfterLineEnd(bytes, end);
                return field + 1;
            }

            position = end + 1;
        }
    }

    /// <summary>
    /// Takes a run of short numbers, in a loop that makes no calls and so keeps all in registers. Moves
    /// <paramref name="lastField"/> to the last of them and returns the place after it, or returns −1 if there is none.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int TakeNumbers(ReadOnlySpan<byte> bytes, int position, ref int lastField, int row)
    {
        // A delimiter never stands inside a short cell, so it serves where no mark is allowed.
        var (delimiter, numbers, field) = (layout.Delimiter.Byte, numbersOfField, lastField);
        var cellEnds = ends;
        var marks = Vector128.Create(mark < 0 ? delimiter : (byte)mark);
        while (
            (uint)field < (uint)numbers.Length
            && numbers[field] is { } column
            && position <= bytes.Length - ShortCell.Window
        )
        {
            var cell = new ShortCell(bytes, position, cellEnds);
            if (cell.Length == ShortCell.Window || !cell.TryReadNumber(marks, out var value))
            {
                break;
            }

            column[row] = value;
            position += cell.Length + 1;
            field++;
            if (bytes[position - 1] != delimiter)
            {
                break;
            }
        }

        if (field == lastField)
        {
            return -1;
        }

        lastField = field - 1;
        return position - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TakeText(int position, Vector128<byte> key, ColumnSink sink, int row)
    {
        if (coderOfField[sink.Field] is not { } coder)
        {
            return false;
        }

        coder.Add(key, row);
        sink.Starts?[row] = position;
        return true;
    }

    /// <summary>Takes any cell. Returns the place after it, or −1 if the row has no room for it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ParseField(ReadOnlySpan<byte> bytes, int position, int index, int row)
    {
        if (
            index < numbersOfField.Length
            && numbersOfField[index] is { } column
            && PlainNumber.Read(bytes, position, mark, out column[row]) is >= 0 and var end
            && layout.Delimiter.EndsCell(bytes[end])
        )
        {
            hasContent = true;
            return end;
        }

        var field = CsvField.Read(bytes, position, layout.Delimiter);
        if (
            field.End == bytes.Length
            || field.Length > DataLimits.CellBytes
            || (field.HasLooseQuote && field.LineBreaks > 0)
        )
        {
            throw Malformed(field, index);
        }

        lineBreaks += field.LineBreaks;
        hasContent |= field.Length > 0;
        if (index >= sinkOfField.Length)
        {
            return field.Length == 0 ? field.End : -1;
        }

        if (sinkOfField[index] is not { MetText: false } sink)
        {
            return field.End;
        }

        sink.Starts?[row] = position;
        if (sink.Codes is not null)
        {
            sink.Codes[row] = field.Length == 0 ? -1 : sink.CodeOf(Decode(bytes, field), worker);
        }
        else if (
            field.Length == 0
            || PlainNumber.Read(bytes, field.Start, mark, out sink.Numbers![row]) != field.Start + field.Length
        )
        {
            (sink.Numbers![row], sink.HasGaps) = (double.NaN, true);
            if (field.Length > 0)
            {
                var cell = Decode(bytes, field);
                sink.Numbers[row] = MissingDot.NumberFor(cell);
                if (!CellText.IsMissingNumber(cell) && !layout.Markers.Contains(cell))
                {
                    sink.MetText = true;
                }
            }
        }

        return field.End;
    }

    private Span<char> Decode(ReadOnlySpan<byte> bytes, in CsvField field)
    {
        if (text.Length < field.Length)
        {
            text = new char[2 * field.Length];
        }

        return field.Decode(bytes, text, ref guessedEncoding);
    }

    private GlmInputException Malformed(CsvField field, int index) =>
        field.Length > DataLimits.CellBytes && field.LineBreaks == 0
            ? new(
                "limit-exceeded",
                $"{linePrefix} {line + lineBreaks}: cell {index + 1} is longer than the limit of "
                    + $"{DataLimits.CellBytes >> 20} MB. Shorten it, or remove its column."
            )
            : new(
                "unclosed-quote",
                $"{linePrefix} {line + lineBreaks}: the quote that opens cell {index + 1} is not closed at "
                    + $"the end of a cell, or within the limit of {DataLimits.CellBytes >> 20} MB. "
                    + "Close it, or remove it."
            );

    private GlmInputException WrongWidth(ReadOnlySpan<byte> bytes, int start)
    {
        var cells = CsvRecord.Read(bytes, start, line, layout.Delimiter)?.Cells ?? [];
        var advice =
            cells is [['#', ..], ..] ? "Move a comment above the header"
            : cells.Length >= layout.Columns.FewestCells ? "Put quotes around a value that holds the delimiter"
            : layout.Delimiter.Merges ? "Write NA for a missing value, or remove the row"
            : "Complete the row or remove it";
        return new GlmInputException(
            RowLengthCode,
            $"{linePrefix} {line} has {cells.Length} {(cells.Length == 1 ? "cell" : "cells")}, but the "
                + $"header names {layout.Columns.FewestCells}: {CellText.Quote(layout.Delimiter.Join(cells))}. "
                + $"{advice}; if the delimiter is not {layout.Delimiter.InWords} or "
                + $"the header not on line {layout.HeaderLine}, use {OptionNames.Delimiter} or {OptionNames.HeaderRow}."
        );
    }
}
