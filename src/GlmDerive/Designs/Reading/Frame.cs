using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GlmDerive.Designs.Variables;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Reading;

/// <summary>
/// One thread's view of a run of rows of a design's inputs, with the scratch memory to compute terms from them.
/// </summary>
internal sealed class Frame(DesignInput[] inputs, Column[] columns, Func<int, string> place, int capacity) : IDisposable
{
    private const int CellsShown = 6;

    private readonly List<double[]> scratch = [];
    private readonly List<int[]> codeScratch = [];
    private int codesUsed;
    private int[]? keptRows;
    private int start;
    private bool dropped;

    public int Count { get; private set; }

    /// <summary>
    /// Where given, a row of the batch with a level that has no code is marked here, and not refused.
    /// </summary>
    public bool[]? UnseenRows { get; init; }

    /// <summary>
    /// Where given, a row of the batch in which a variable has no finite value is marked here, and dropped.
    /// </summary>
    public bool[]? UndefinedRows { get; init; }

    /// <summary>The scratch buffers in use. Setting it back frees those taken since.</summary>
    public int ScratchUsed { get; set; }

    /// <summary>The batch's row for each row here; empty when none was dropped.</summary>
    public ReadOnlyMemory<int> KeptRows => dropped ? keptRows.AsMemory(0, Count) : default;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int IndexOfNonFinite(ReadOnlySpan<double> values)
    {
        // x - x is 0 for a finite x and NaN otherwise.
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        var bits = Vector<double>.Zero;
        foreach (var vector in vectors)
        {
            bits |= vector - vector;
        }

        for (var i = bits == Vector<double>.Zero ? vectors.Length * Vector<double>.Count : 0; i < values.Length; i++)
        {
            if (!double.IsFinite(values[i]))
            {
                return i;
            }
        }

        return -1;
    }

    /// <summary>Shows every row of the run, missing values and all.</summary>
    public void Load(int firstRow, int count) =>
        (start, Count, dropped, ScratchUsed, codesUsed) = (firstRow, count, false, 0, 0);

    /// <summary>Shows the complete rows of the run, and refuses an infinite value among them.</summary>
    /// <param name="firstRow">The run's first row in the batch.</param>
    /// <param name="count">The run's length.</param>
    /// <param name="filter">What makes a row incomplete.</param>
    /// <param name="missingCounts">
    /// If given, counts each input's missing and infinite values, and then the rows that each variable of the filter
    /// drops.
    /// </param>
    public void LoadComplete(int firstRow, int count, RowFilter filter, long[]? missingCounts = null)
    {
        Load(firstRow, count);
        var infinite = false;
        foreach (var input in filter.Suspects)
        {
            var column = columns[input];
            if (
                column.IsText
                    ? column.Codes.Span.Slice(start, count).Contains(-1)
                    : !column.IsAllFinite && IndexOfNonFinite(column.Numbers.Span.Slice(start, count)) >= 0
            )
            {
                var missing = MarkMissing(column, ref infinite);
                missingCounts?[input] += missing;
            }
        }

        if (dropped)
        {
            Count = KeepMarked(keptRows.AsSpan(0, count), start);
            dropped = Count < count;
        }

        for (var i = 0; i < filter.ByValue.Length; i++)
        {
            var missing = DropWhereMissing(filter.ByValue[i]);
            missingCounts?[inputs.Length + i] += missing;
        }

        if (infinite)
        {
            RefuseInfinite(filter.Suspects);
        }
    }

    /// <summary>
    /// Marks and drops the <see cref="UndefinedRows"/> among those that are shown, if they are asked for.
    /// </summary>
    public void DropUndefined(List<Variable> variables)
    {
        for (var i = 0; UndefinedRows is not null && i < variables.Count; i++)
        {
            DropWhere(variables[i], (row, mark) => UndefinedRows[BatchRow(row)] = mark != 0);
        }
    }

    public Column ColumnOf(int input) => columns[input];

    public ReadOnlyMemory<double> Numbers(int input) =>
        dropped ? Gather(columns[input].Numbers.Span, NewNumbers()) : columns[input].Numbers.Slice(start, Count);

    public ReadOnlyMemory<int> Codes(int input) =>
        dropped ? Gather(columns[input].Codes.Span, NewCodes()) : columns[input].Codes.Slice(start, Count);

    public Memory<double> NewNumbers() => NewPadded().AsMemory(0, Count);

    /// <summary>Scratch with room for a whole vector past <see cref="Count"/>.</summary>
    public double[] NewPadded()
    {
        if (ScratchUsed == scratch.Count)
        {
            scratch.Add(
                ArrayPool<double>.Shared.Rent(
                    (capacity + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count
                )
            );
        }

        return scratch[ScratchUsed++];
    }

    public Memory<int> NewCodes()
    {
        if (codesUsed == codeScratch.Count)
        {
            codeScratch.Add(ArrayPool<int>.Shared.Rent(capacity));
        }

        return codeScratch[codesUsed++].AsMemory(0, Count);
    }

    public string Place(int row) => place(BatchRow(row));

    /// <summary>Whether any of these inputs has no value in a row.</summary>
    public bool LacksInput(int row, int[] usedInputs)
    {
        foreach (var input in usedInputs)
        {
            var column = columns[input];
            if (column.IsText ? column.Codes.Span[BatchRow(row)] < 0 : double.IsNaN(column.Numbers.Span[BatchRow(row)]))
            {
                return true;
            }
        }

        return false;
    }

    public void RequireFinite(ReadOnlySpan<double> values, string label, int[] usedInputs)
    {
        if (IndexOfNonFinite(values) is >= 0 and var row)
        {
            throw Refuse(
                "undefined-term",
                row,
                $"{CellText.Printable(label)} is {(double.IsNaN(values[row]) ? "undefined" : "infinite")}",
                usedInputs,
                "Correct or remove the row, or change the term: ifelse() "
                    + "or pmax() can give a row of weight 0 any value."
            );
        }
    }

    /// <summary>A refusal that shows the row's place, and its values in the columns concerned.</summary>
    public GlmInputException Refuse(string code, int row, string fault, int[] usedInputs, string advice)
    {
        var cells = usedInputs
            .Take(CellsShown)
            .Select(input => $"{CellText.Printable(inputs[input].Name)} = {Show(columns[input], BatchRow(row))}")
            .Distinct();
        return new GlmInputException(
            code,
            $"{Place(row)}: {fault}{(usedInputs.Length > 0 ? " where " : "")}{string.Join(" and ", cells)}. {advice}",
            usedInputs.Length > 0 ? inputs[usedInputs[0]].Name : null
        );

        static string Show(Column column, int row) =>
            column.GetText(row) is not { } text ? "NA"
            : column.IsText ? CellText.Quote(text)
            : CellText.Printable(text);
    }

    public void Dispose()
    {
        scratch.ForEach(buffer => ArrayPool<double>.Shared.Return(buffer));
        codeScratch.ForEach(buffer => ArrayPool<int>.Shared.Return(buffer));
        scratch.Clear();
        codeScratch.Clear();
        if (keptRows is not null)
        {
            ArrayPool<int>.Shared.Return(keptRows);
            keptRows = null;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int KeepMarked(Span<int> rows, int first)
    {
        var kept = 0;
        for (var i = 0; i < rows.Length; i++)
        {
            var keep = rows[i];
            rows[kept] = first + i;
            kept += keep;
        }

        return kept;
    }

    public int BatchRow(int row) => dropped ? keptRows![row] : start + row;

    /// <summary>Until they are compacted, the kept rows are marks: 1 to keep and 0 to drop.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int MarkMissing(Column column, ref bool infinite)
    {
        var marks = (keptRows ??= ArrayPool<int>.Shared.Rent(capacity)).AsSpan(0, Count);
        if (!dropped)
        {
            marks.Fill(1);
            dropped = true;
        }

        var missing = 0;
        var codes = column.Codes.Span;
        var numbers = column.Numbers.Span;
        for (var i = 0; i < marks.Length; i++)
        {
            if (numbers.IsEmpty ? codes[start + i] < 0 : !double.IsFinite(numbers[start + i]))
            {
                marks[i] = !numbers.IsEmpty && double.IsInfinity(numbers[start + i]) ? marks[i] : 0;
                infinite |= marks[i] == 1;
                missing++;
            }
        }

        return missing;
    }

    /// <summary>Drops the rows in which a variable is missing, and counts them.</summary>
    private int DropWhereMissing(Variable variable) =>
        DropWhere(variable, (row, mark) =>
            mark == 1 && (variable.MissingRule == MissingRule.ByAnyValue || LacksInput(row, variable.Inputs))
        );

    /// <summary>Drops rows by their index and the mark that a variable gives them, and counts them.</summary>
    private int DropWhere(Variable variable, Func<int, int, bool> drops)
    {
        var undefined = NewCodes().Span;
        undefined.Clear();
        variable.MarkUndefined(this, undefined);
        keptRows ??= ArrayPool<int>.Shared.Rent(capacity);
        var kept = 0;
        for (var row = 0; row < undefined.Length; row++)
        {
            var isDropped = drops(row, undefined[row]);
            keptRows[kept] = BatchRow(row);
            kept += isDropped ? 0 : 1;
        }

        dropped |= kept < Count;
        (Count, ScratchUsed, codesUsed) = (kept, 0, 0);
        return undefined.Length - kept;
    }

    private void RefuseInfinite(int[] suspects)
    {
        foreach (var input in suspects)
        {
            if (!columns[input].IsText && IndexOfNonFinite(Numbers(input).Span) is >= 0 and var row)
            {
                throw new GlmInputException(
                    "infinite-value",
                    $"{Place(row)}: column {CellText.Quote(inputs[input].Name)} holds "
                        + $"{CellText.Quote(columns[input].GetText(BatchRow(row))!)}, which is infinite. "
                        + "Correct the cell, or empty it to drop the row.",
                    inputs[input].Name
                );
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlyMemory<T> Gather<T>(ReadOnlySpan<T> column, Memory<T> result)
    {
        var target = result.Span;
        var rows = keptRows.AsSpan(0, target.Length);
        for (var i = 0; i < rows.Length; i++)
        {
            target[i] = column[rows[i]];
        }

        return result;
    }
}
