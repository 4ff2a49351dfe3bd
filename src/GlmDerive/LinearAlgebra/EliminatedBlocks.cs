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
        (layout, this.parallelism) = (matrix.Elimination, parallelism);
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

        (int[] starts, int[] keys, double[] values) = Distribute(matrix.Others, core);
        var distinct = new int[layout.BlockCount];
        ForEachBlock(keys.Length, block =>
        {
            Range own = starts[block]..starts[block + 1];
            distinct[block] = SortAndCount(keys.AsSpan(own), values.AsSpan(own), SizeOf(block));
        });
        columnStarts = Starts(block => distinct[block]);
        borderStarts = Starts(block => distinct[block] * SizeOf(block));
        (columns, borders) = (new int[columnStarts[^1]], new double[borderStarts[^1]]);
        ForEachBlock(keys.Length, block =>
        {
            Range own = starts[block]..starts[block + 1];
            Gather(block, keys.AsSpan(own), values.AsSpan(own));
            Factorise(block, negligible);
        });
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

    /// <summary>A key is a core's place times the block's size, plus the place in the block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int SortAndCount(Span<int> keys, Span<double> values, int size)
    {
        const int FewKeys = 64;
        if (keys.Length > FewKeys)
        {
            keys.Sort(values);
        }

        for (int i = 1; keys.Length <= FewKeys && i < keys.Length; i++)
        {
            (int key, double value, int place) = (keys[i], values[i], i);
            for (; place > 0 && keys[place - 1] > key; place--)
            {
                (keys[place], values[place]) = (keys[place - 1], values[place - 1]);
            }

            (keys[place], values[place]) = (key, value);
        }

        (int count, int end) = (0, 0);
        foreach (int key in keys)
        {
            (count, end) = key < end ? (count, end) : (count + 1, size == 1 ? key + 1 : ((key / size) + 1) * size);
        }

        return count;
    }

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

    /// <summary>Sums the entries within a block or the core, and sorts by block those between the two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int[] Starts, int[] Keys, double[] Values) Distribute(EntryList entries, ISymmetricSums core)
    {
        (int[] blockOf, int[] place) = (layout.BlockOf, layout.Place);
        var counts = new int[layout.BlockCount];
        for (int segment = 0; segment < entries.SegmentCount; segment++)
        {
            foreach ((int i, int j, _) in entries.Segment(segment))
            {
                if (blockOf[i] != blockOf[j])
                {
                    counts[Math.Max(blockOf[i], blockOf[j])]++;
                }
            }
        }

        int[] starts = Starts(block => counts[block]),
            next = [.. starts];
        int[] keys = GC.AllocateUninitializedArray<int>(starts[^1]);
        double[] values = GC.AllocateUninitializedArray<double>(starts[^1]);
        for (int segment = 0; segment < entries.SegmentCount; segment++)
        {
            foreach ((int i, int j, double value) in entries.Segment(segment))
            {
                (int first, int second) = (blockOf[i], blockOf[j]);
                if (first != second)
                {
                    (int block, int own, int other) = first > second ? (first, i, j) : (second, j, i);
                    int size = SizeOf(block),
                        at = next[block]++;
                    (keys[at], values[at]) = ((place[other] * size) + (size == 1 ? 0 : place[own]), value);
                }
                else if (first == Elimination.InCore)
                {
                    core.Add(place[i], place[j], value);
                }
                else
                {
                    Square(first, Math.Max(place[i], place[j]))[Math.Min(place[i], place[j])] += value;
                }
            }
        }

        return (starts, keys, values);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(int block, Span<int> keys, Span<double> values)
    {
        Span<int> met = ColumnsOf(block);
        for (int k = 0, slot = -1, size = SizeOf(block); k < keys.Length; k++)
        {
            (int column, int row) = size == 1 ? (keys[k], 0) : Math.DivRem(keys[k], size);
            slot += slot < 0 || met[slot] != column ? 1 : 0;
            met[slot] = column;
            borders[borderStarts[block] + (row * met.Length) + slot] += values[k];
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
    private void SubtractRows(Triangle core, int thread, int threads)
    {
        bool[] isOwn = [.. Enumerable.Range(0, core.Order).Select(i => i % threads == thread)];
        for (int block = 0; block < layout.BlockCount; block++)
        {
            Span<int> met = ColumnsOf(block);
            for (int row = SizeOf(block) - 1; row >= 0; row--)
            {
                Span<double> border = Border(block, row)[..met.Length];
                for (int i = 0; i < met.Length; i++)
                {
                    Span<double> target = core.Row(met[i]);
                    double factor = border[i];
                    for (int j = isOwn[met[i]] ? i : -1; j >= 0; j--)
                    {
                        target[met[j]] -= factor * border[j];
                    }
                }
            }
        }
    }
}
