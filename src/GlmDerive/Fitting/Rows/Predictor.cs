using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using GlmDerive.Designs;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Fitting.Rows;

/// <summary>Computes η for blocks of rows at one position. Threads share it.</summary>
internal sealed class Predictor
{
    private readonly double[] position;
    private readonly bool withOffset;

    /// <summary>The held coefficients' η in a row of medians.</summary>
    private readonly double heldConstant;

    /// <summary>For each of the design's coded slots, the coefficient of each code; null where all are 0.</summary>
    private readonly double[]?[] byCode;

    /// <param name="basis">The coordinates.</param>
    /// <param name="position">A point in them, or a direction.</param>
    /// <param name="withOffset">False for a direction, which leaves out the offset and the held coefficients.</param>
    public Predictor(Basis basis, double[] position, bool withOffset = true)
    {
        (Basis, this.position, this.withOffset) = (basis, position, withOffset);
        heldConstant = withOffset
            ? (basis.Layout.HasIntercept ? basis.Held[0] : 0) + Spans.Dot(basis.Held, basis.Medians)
            : 0;
        CodedSlot[] slots = basis.Layout.CodedSlots;
        byCode = new double[slots.Length][];
        for (int slot = 0; slot < slots.Length; slot++)
        {
            double[] table = Array.ConvertAll(slots[slot].ColumnOfCode, CodedCoefficient);
            byCode[slot] = table.AsSpan().ContainsAnyExcept(0) ? table : null;
        }
    }

    public Basis Basis { get; }

    public void Fill(BasisView view, Span<double> eta)
    {
        DesignBlock design = view.Design;
        ReadOnlySpan<DenseColumn> dense = view.Map.Dense;
        bool hasOnes = dense is [{ Slot: ColumnMap.Ones }, ..];
        dense = hasOnes ? dense[1..] : dense;
        eta.Fill(hasOnes ? heldConstant + position[0] : heldConstant);
        if (withOffset)
        {
            AddOffsetAndHeld(design, eta);
        }

        for (; dense.Length >= 4; dense = dense[4..])
        {
            Spans.AddFour(
                eta,
                TermOf(view, dense[0]),
                TermOf(view, dense[1]),
                TermOf(view, dense[2]),
                TermOf(view, dense[3])
            );
        }

        foreach (DenseColumn column in dense)
        {
            Spans.AddScaled(eta, position[column.Coordinate], view.Values(column), column.Centre);
        }

        for (int slot = 0; slot < byCode.Length; slot++)
        {
            if (byCode[slot] is { } table)
            {
                AddCoded(eta, table, design.Codes[slot].Span, design.CodedValues[slot].Span);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AddCoded(Span<double> eta, double[] table, ReadOnlySpan<int> codes, ReadOnlySpan<double> values)
    {
        codes = codes[..eta.Length];
        int row = 0;
        for (; values.IsEmpty && row <= eta.Length - 4; row += 4)
        {
            ReadOnlySpan<int> four = codes.Slice(row, 4);
            (
                Vector256.LoadUnsafe(ref eta[row])
                + Vector256.Create(table[four[0]], table[four[1]], table[four[2]], table[four[3]])
            ).StoreUnsafe(ref eta[row]);
        }

        for (; row < eta.Length; row++)
        {
            eta[row] += table[codes[row]] * (values.IsEmpty ? 1 : values[row]);
        }
    }

    private Term TermOf(BasisView view, DenseColumn column) =>
        new(position[column.Coordinate], view.Values(column), column.Centre);

    private double CodedCoefficient(int column) =>
        column < 0
            ? 0
            : (withOffset ? Basis.Held[column] : 0)
                + (
                    Basis.IndexOf(column) != Basis.Absent && Basis.Whitening is null
                        ? position[Basis.IndexOf(column)]
                        : 0
                );

    private void AddOffsetAndHeld(DesignBlock design, Span<double> eta)
    {
        if (!design.Offset.IsEmpty)
        {
            Spans.AddScaled(eta, 1, design.Offset.Span);
        }

        int[] columns = Basis.Layout.DenseColumns;
        for (int slot = 0; Basis.HoldsAny && slot < columns.Length; slot++)
        {
            if (Basis.Held[columns[slot]] != 0)
            {
                Spans.AddScaled(eta, Basis.Held[columns[slot]], design.Dense[slot].Span, Basis.Medians[columns[slot]]);
            }
        }
    }
}
