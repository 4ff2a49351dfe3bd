using System.Runtime.CompilerServices;

namespace GlmDerive.LinearAlgebra;

/// <summary>
/// The inverse of a <see cref="BlockInformation"/> where it has entries itself (Takahashi's equations). With G the
/// regressions on the core and S the Schur complement, the border is −G·S⁻¹ and each square D⁻¹ + G·S⁻¹·Gᵀ.
/// </summary>
internal sealed class BlockInverse : ISelectedInverse
{
    private readonly EliminatedBlocks blocks;
    private readonly Triangle core;
    private readonly double[] regressions,
        borders,
        squares;
    private readonly int[] squareStarts;

    public BlockInverse(EliminatedBlocks blocks, Triangle core)
    {
        (this.blocks, this.core, regressions) = (blocks, core, blocks.Regressions());
        squareStarts = new int[blocks.Layout.BlockCount + 1];
        for (int block = 0; block < blocks.Layout.BlockCount; block++)
        {
            squareStarts[block + 1] = squareStarts[block] + Triangle.Start(blocks.SizeOf(block));
        }

        (borders, squares) = (new double[regressions.Length], new double[squareStarts[^1]]);
        blocks.ForEachBlock(regressions.Length, Fill);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double At(int i, int j)
    {
        Elimination layout = blocks.Layout;
        (i, j) = layout.BlockOf[i] >= layout.BlockOf[j] ? (i, j) : (j, i);
        (int block, int row, int column) = (layout.BlockOf[i], layout.Place[i], layout.Place[j]);
        return block == Elimination.InCore ? core[row, column]
            : block == layout.BlockOf[j]
                ? squares[squareStarts[block] + Triangle.Start(Math.Max(row, column)) + Math.Min(row, column)]
            : blocks.ColumnsOf(block).BinarySearch(column) is >= 0 and var slot
                ? blocks.Border(borders, block, row)[slot]
            : Border(block, row, column);
    }

    /// <summary>An entry that the matrix lacks, since the rows in which the two meet have no weight.</summary>
    private double Border(int block, int row, int column)
    {
        Span<int> met = blocks.ColumnsOf(block);
        Span<double> own = blocks.Border(regressions, block, row);
        double sum = 0;
        for (int k = 0; k < met.Length; k++)
        {
            sum -= own[k] * core[met[k], column];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(int block)
    {
        int size = blocks.SizeOf(block);
        Span<int> met = blocks.ColumnsOf(block);
        Span<double> square = squares.AsSpan(squareStarts[block]),
            column = stackalloc double[size];
        for (int row = 0; row < size; row++)
        {
            Span<double> own = blocks.Border(regressions, block, row),
                border = blocks.Border(borders, block, row);
            for (int i = 0; i < met.Length; i++)
            {
                Span<double> entries = core.Row(met[i]);
                double sum = own[i] * entries[^1];
                for (int j = 0; j < i; j++)
                {
                    sum += own[j] * entries[met[j]];
                    border[j] -= own[i] * entries[met[j]];
                }

                border[i] -= sum;
            }

            blocks.InverseRootColumn(block, row, column);
            for (int i = 0; i <= row; i++)
            {
                square[Triangle.Start(row) + i] -= Spans.Dot(border, blocks.Border(regressions, block, i));
                for (int j = 0; j <= i; j++)
                {
                    square[Triangle.Start(i) + j] += column[i] * column[j];
                }
            }
        }
    }
}
