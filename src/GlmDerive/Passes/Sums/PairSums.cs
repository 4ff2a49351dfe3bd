using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using GlmDerive.Designs;
using GlmDerive.Foundation;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Coordinates;

namespace GlmDerive.Passes.Sums;

/// <summary>
/// The products of two groups of coded columns: a table with a cell for each pair of codes or, where most cells would
/// stay empty, an entry for each row.
/// </summary>
internal sealed class PairSums
{
    /// <summary>A table of this many cells stays in cache.</summary>
    private const int SmallTable = 1 << 18;

    /// <summary>A larger table pays only with this many rows to a cell.</summary>
    private const int RowsToCell = 2;

    private readonly int[] first,
        second;
    private readonly double[]? table;
    private readonly EntryList? entries;

    public PairSums(CodedColumns first, CodedColumns second, long rows)
    {
        (this.first, this.second) = (first.CoordinateOfCode, second.CoordinateOfCode);
        long cells = (long)this.first.Length * this.second.Length;
        table = cells <= Math.Clamp(rows / RowsToCell, SmallTable, Array.MaxLength) ? SumPool.Rent((int)cells) : null;
        entries = table is null ? new EntryList() : null;
    }

    private Span<double> Table => table is null ? default : table.AsSpan(0, first.Length * second.Length);

    /// <summary>
    /// The codes must have been checked, since the table's bounds are not. One of the
    /// <see cref="Rows.UpcomingColumns"/> may be fetched meanwhile.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(
        ReadOnlySpan<int> firstCodes,
        ReadOnlySpan<int> secondCodes,
        ReadOnlySpan<double> amounts,
        nint upcoming = 0
    )
    {
        if (entries is null)
        {
            AddToTable(Table, firstCodes, second.Length, secondCodes, amounts, upcoming);
            return;
        }

        for (int row = 0; row < firstCodes.Length; row++)
        {
            if (amounts[row] != 0)
            {
                entries.Add(firstCodes[row], secondCodes[row], amounts[row]);
            }
        }
    }

    /// <summary>Takes in later sums, which must not be used again.</summary>
    public void Merge(PairSums later)
    {
        entries?.Append(later.entries!);
        if (later.table is not null)
        {
            Spans.AddScaled(Table, 1, later.Table);
            SumPool.Return(later.table);
        }
    }

    public void Transfer(Archive archive)
    {
        archive.Fill(Table);
        entries?.Transfer(archive);
    }

    /// <summary>Places the sums, given each side's first coordinate in the model. Ends this object's use.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Finish(ISymmetricSums products, int firstOffset, int secondOffset)
    {
        if (table is null)
        {
            entries!.Renumber(first, firstOffset, second, secondOffset);
            products.Add(entries);
            return;
        }

        for (int i = 0; i < first.Length; i++)
        {
            for (int j = 0; first[i] != PredictorColumns.Absent && j < second.Length; j++)
            {
                if (table[(i * second.Length) + j] is not 0 and var sum && second[j] != PredictorColumns.Absent)
                {
                    products.Add(firstOffset + first[i], secondOffset + second[j], sum);
                }
            }
        }

        SumPool.Return(table);
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static unsafe void AddToTable(
        Span<double> table,
        ReadOnlySpan<int> first,
        int step,
        ReadOnlySpan<int> second,
        ReadOnlySpan<double> amounts,
        nint upcoming
    )
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(first.Length, DesignBlock.Capacity);
        int* cells = stackalloc int[DesignBlock.Capacity];
        int row = 0;
        fixed (
            int* a = first,
                b = second[..first.Length]
        )
        {
            for (; row + Vector<int>.Count <= first.Length; row += Vector<int>.Count)
            {
                ((Vector.Load(a + row) * step) + Vector.Load(b + row)).Store(cells + row);
            }

            for (; row < first.Length; row++)
            {
                cells[row] = (a[row] * step) + b[row];
            }
        }

        fixed (
            double* sums = table,
                all = amounts[..first.Length]
        )
        {
            uint* cell = (uint*)cells;
            double* amount = all,
                end = all + first.Length,
                ahead = upcoming == 0 ? all : (double*)upcoming;

            // Finding four cells before adding to any lets their loads go ahead of the stores.
            for (; amount + 4 <= end; cell += 4, amount += 4, ahead += 4)
            {
                if (Sse.IsSupported)
                {
                    Sse.Prefetch1(ahead);
                }

                (nuint i, nuint j, nuint k, nuint l) = (cell[0], cell[1], cell[2], cell[3]);
                sums[i] += amount[0];
                sums[j] += amount[1];
                sums[k] += amount[2];
                sums[l] += amount[3];
            }

            for (; amount < end; cell++, amount++)
            {
                sums[*cell] += *amount;
            }
        }
    }
}
