using System.Buffers;
using System.Runtime.CompilerServices;

namespace GlmDerive.LinearAlgebra;

/// <summary>
/// The first stage of a block Cholesky factorisation. For each block it holds the factor L of its own square, and
/// W = L⁻¹C, where C is its products with those of the core's columns that it meets.
/// </summary>
internal sealed class EliminatedBlocks
{
    /// <summary>With fewer entries, waking a thread costs more than it saves.</summary>
    private const int EntriesForThreads = 50_000;

    private const int Shares = 16;

    private readonly Elimination layout;
    private readonly Parallelism parallelism;
    private readonly int[] squareStarts,
        columnStarts,
        borderStarts,
        columns;
    private readonly double[] squares,
        borders;

    /// <param name="matrix">The matrix.</param>
    /// <param name="core">Gets the entries among the core's coordinates, by their places in it.</param>
    /// <param name="negligible">A pivot below this share of its diagonal entry leaves a column of zeros.</param>
    /// <param name="parallelism">The threads, whose number changes no bit.</param>
    public EliminatedBlocks(SparseSymmetric matrix, ISymmetricSums core, double negligible, Parallelism parallelism)
    {
        // It outlives the fit and its token, and no step of it is long.
        (layout, this.parallelism) = (matrix.Elimination, parallelism with { Cancellation = default });
        squareStarts = Starts(block => Triangle.Start(SizeOf(block)));
        squares = new double[squareStarts[^1]];
        for (int i = 0; i < matrix.Order; i++)
        {
            if (layout.BlockOf[i] == Elimination.InCore)
            {
                core.Add(layout.Place[i], layout.Place[i], matrix.Diagonal(i));
            }
            else
            {
                Square(layout.BlockOf[i], layout.Place[i])[^1] = matrix.Diagonal(i);
            }
        }

        (int[] starts, KeyedEntry[] sorted, EntryList[] within) = new BorderSort(layout, this.parallelism).Distribute(
            matrix.Others
        );
        Array.ForEach(within, own => AddWithin(own, core));
        Span<KeyedEntry> Of(int block) => sorted.AsSpan(starts[block]..starts[block + 1]);
        var distinct = new int[layout.BlockCount];
        ForEachBlock(starts[^1], block => distinct[block] = BorderSort.SortAndCount(Of(block), SizeOf(block)));
        columnStarts = Starts(block => distinct[block]);
        borderStarts = Starts(block => distinct[block] * SizeOf(block));
        (columns, borders) = (
            GC.AllocateUninitializedArray<int>(columnStarts[^1]),
            GC.AllocateUninitializedArray<double>(borderStarts[^1])
        );
        ForEachBlock(starts[^1], block =>
        {
            Gather(block, Of(block));
            Factorise(block, negligible);
        });
        ArrayPool<KeyedEntry>.Shared.Return(sorted);
    }

    public Elimination Layout => layout;

    public int SizeOf(int block) => layout.Members(block).Length;

    /// <summary>A row of L, as far as the diagonal.</summary>
    public Span<double> Square(int block, int row) =>
        squares.AsSpan(squareStarts[block] + Triangle.Start(row), row + 1);

    /// <summary>The places in the core that the block meets, in order.</summary>
    public Span<int> ColumnsOf(int block) =>
        columns.AsSpan(columnStarts[block], columnStarts[block + 1] - columnStarts[block]);

    /// <summary>A row of W.</summary>
    public Span<double> Border(int block, int row) => Border(borders, block, row);

    /// <summary>The same row of another matrix that has W's shape.</summary>
    public Span<double> Border(double[] all, int block, int row)
    {
        int width = columnStarts[block + 1] - columnStarts[block];
        return all.AsSpan(borderStarts[block] + (row * width), width);
    }

    /// <summary>L⁻ᵀW: how each eliminated coordinate is regressed on the core's.</summary>
    public double[] Regressions()
    {
        double[] all = [.. borders];
        ForEachBlock(all.Length, block =>
        {
            for (int row = SizeOf(block) - 1; row >= 0; row--)
            {
                Span<double> lower = Square(block, row),
                    own = Border(all, block, row);
                Spans.Scale(own, lower[row] == 0 ? 0 : 1 / lower[row]);
                for (int k = 0; k < row; k++)
                {
                    Spans.AddScaled(Border(all, block, k), -lower[k], own);
                }
            }
        });
        return all;
    }

    /// <summary>Column k of L⁻ᵀ.</summary>
    public void InverseRootColumn(int block, int k, Span<double> column)
    {
        column.Clear();
        column[k] = 1;
        for (int row = k; row >= 0; row--)
        {
            Span<double> lower = Square(block, row);
            column[row] = lower[row] == 0 ? 0 : column[row] / lower[row];
            for (int j = 0; j < row; j++)
            {
                column[j] -= column[row] * lower[j];
            }
        }
    }

    /// <summary>Leaves the Schur complement: the core less WᵀW. Each thread takes whole rows of it.</summary>
    public void SubtractFrom(Triangle core)
    {
        int threads = borders.Length < EntriesForThreads ? 1 : Math.Max(parallelism.Threads, 1);
        parallelism.Run(threads, true, thread => SubtractRows(core, thread, threads));
    }

    /// <summary>Replaces the eliminated part of b by L⁻¹b, and returns the core's part less Wᵀ times that.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Forward(double[] b)
    {
        double[] core = Array.ConvertAll(layout.Core, i => b[i]);
        for (int block = 0; block < layout.BlockCount; block++)
        {
            ReadOnlySpan<int> members = layout.Members(block),
                met = ColumnsOf(block);
            for (int row = 0; row < members.Length; row++)
            {
                Span<double> lower = Square(block, row),
                    border = Border(block, row);
                double value = b[members[row]];
                for (int k = 0; k < row; k++)
                {
                    value -= lower[k] * b[members[k]];
                }

                b[members[row]] = value = lower[row] == 0 ? 0 : value / lower[row];
                for (int k = 0; k < met.Length; k++)
                {
                    core[met[k]] -= value * border[k];
                }
            }
        }

        return core;
    }

    /// <summary>Completes a solution, from what <see cref="Forward"/> left and the core's part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Backward(double[] x, double[] core)
    {
        for (int k = 0; k < core.Length; k++)
        {
            x[layout.Core[k]] = core[k];
        }

        for (int block = 0; block < layout.BlockCount; block++)
        {
            ReadOnlySpan<int> members = layout.Members(block);
            for (int row = members.Length - 1; row >= 0; row--)
            {
                Span<double> lower = Square(block, row);
                double value = x[members[row]] - BorderDot(block, row, core);
                x[members[row]] = value = lower[row] == 0 ? 0 : value / lower[row];
                for (int k = 0; k < row; k++)
                {
                    x[members[k]] -= value * lower[k];
                }
            }
        }

        return x;
    }

    /// <summary>product −= WᵀW·x, over the core.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SubtractProduct(double[] x, double[] product)
    {
        for (int block = 0; block < layout.BlockCount; block++)
        {
            Span<int> met = ColumnsOf(block);
            for (int row = SizeOf(block) - 1; row >= 0; row--)
            {
                Span<double> border = Border(block, row);
                double value = BorderDot(block, row, x);
                for (int k = 0; k < met.Length; k++)
                {
                    product[met[k]] -= value * border[k];
                }
            }
        }
    }

    /// <summary>Works on each block, by several threads if there are many entries.</summary>
    public void ForEachBlock(long entries, Action<int> work) =>
        parallelism.Run(Shares, entries >= EntriesForThreads, share =>
        {
            long count = layout.BlockCount;
            for (int block = (int)(count * share / Shares); block < count * (share + 1) / Shares; block++)
            {
                work(block);
            }
        });

    private int[] Starts(Func<int, int> length)
    {
        var starts = new int[layout.BlockCount + 1];
        for (int block = 0; block < layout.BlockCount; block++)
        {
            starts[block + 1] = checked(starts[block] + length(block));
        }

        return starts;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double BorderDot(int block, int row, double[] x)
    {
        Span<int> met = ColumnsOf(block);
        Span<double> border = Border(block, row);
        double sum = 0;
        for (int k = 0; k < met.Length; k++)
        {
            sum += border[k] * x[met[k]];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddWithin(EntryList entries, ISymmetricSums core)
    {
        for (int segment = 0; segment < entries.SegmentCount; segment++)
        {
            foreach ((int i, int j, double value) in entries.Segment(segment))
            {
                (int row, int column) = (
                    Math.Max(layout.Place[i], layout.Place[j]),
                    Math.Min(layout.Place[i], layout.Place[j])
                );
                if (layout.BlockOf[i] == Elimination.InCore)
                {
                    core.Add(row, column, value);
                }
                else
                {
                    Square(layout.BlockOf[i], row)[column] += value;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(int block, Span<KeyedEntry> entries)
    {
        Span<int> met = ColumnsOf(block);
        Span<double> all = borders.AsSpan(borderStarts[block]..borderStarts[block + 1]);
        all.Clear();
        (int slot, int size) = (-1, SizeOf(block));
        foreach ((int key, double value) in entries)
        {
            (int column, int row) = size == 1 ? (key, 0) : Math.DivRem(key, size);
            slot += slot < 0 || met[slot] != column ? 1 : 0;
            met[slot] = column;
            all[(row * met.Length) + slot] += value;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Factorise(int block, double negligible)
    {
        for (int row = 0; row < SizeOf(block); row++)
        {
            Span<double> lower = Square(block, row),
                border = Border(block, row);
            double pivot = lower[row];
            for (int k = 0; k < row; k++)
            {
                Span<double> earlier = Square(block, k);
                lower[k] = earlier[k] == 0 ? 0 : (lower[k] - Spans.Dot(earlier[..k], lower)) / earlier[k];
                pivot -= lower[k] * lower[k];
                Spans.AddScaled(border, -lower[k], Border(block, k));
            }

            lower[row] = pivot > negligible * Math.Abs(lower[row]) && double.IsFinite(pivot) ? Math.Sqrt(pivot) : 0;
            Spans.Scale(border, lower[row] == 0 ? 0 : 1 / lower[row]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void SubtractRows(Triangle core, int thread, int threads)
    {
        // A run of rows to each thread keeps its share of the core in its own cache.
        (int first, int end) = (core.Order * thread / threads, core.Order * (thread + 1) / threads);
        fixed (
            double* entries = core.Entries,
                values = borders
        )
        fixed (int* places = columns)
        {
            for (int block = 0; block < layout.BlockCount; block++)
            {
                int* met = places + columnStarts[block];
                int width = columnStarts[block + 1] - columnStarts[block];
                for (
                    double* border = values + borderStarts[block];
                    border < values + borderStarts[block + 1];
                    border += width
                )
                {
                    for (int i = 0; i < width && met[i] < end; i++)
                    {
                        double* target = entries + Triangle.Start(met[i]);
                        double factor = border[i];
                        for (int j = met[i] >= first ? i : -1; j >= 0; j--)
                        {
                            target[met[j]] -= factor * border[j];
                        }
                    }
                }
            }
        }
    }
}
