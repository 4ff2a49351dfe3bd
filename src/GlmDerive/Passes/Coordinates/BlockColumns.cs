using System.Runtime.CompilerServices;
using GlmDerive.Designs;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Passes.Coordinates;

/// <summary>
/// A block's columns for one predictor's coordinates. Unless they are whitened they are the table's own memory, and not
/// yet centred.
/// </summary>
internal sealed class BlockColumns(PredictorColumns columns) : IDisposable
{
    private static readonly double[] AllOnes = Array.ConvertAll(new double[DesignBlock.Capacity], _ => 1.0);

    private readonly Panel? whitened = columns.Whitening is null ? null : new Panel(columns.Count + 2);
    private bool isLoaded;

    public PredictorColumns Source => columns;

    public ColumnMap Map => columns.Map;

    public DesignBlock Design { get; private set; } = null!;

    public int Count { get; private set; }

    public void Invalidate() => isLoaded = false;

    public BlockColumns Loaded(DesignBlock design, int count)
    {
        (Design, Count) = (design, count);
        if (!isLoaded && whitened is not null)
        {
            ExpandPlain(whitened);
            columns.Whitening!.Apply(whitened, count);
        }

        isLoaded = true;
        return this;
    }

    public ReadOnlySpan<double> Values(DenseColumn column) =>
        whitened is null ? Stored(column) : whitened.Column(column.Slot, Count);

    public ReadOnlySpan<int> Codes(CodedColumns coded) => Design.Codes[coded.Slot].Span;

    /// <summary>Each row's entry in the column of its code; empty where they are all 1.</summary>
    public ReadOnlySpan<double> Values(CodedColumns coded) => Design.CodedValues[coded.Slot].Span;

    /// <summary>Writes out every column, centred, in the order of the coordinates.</summary>
    public void Expand(Panel panel)
    {
        if (whitened is null)
        {
            ExpandPlain(panel);
        }
        else
        {
            whitened.All[..(columns.Count * Panel.Stride)].CopyTo(panel.All);
        }
    }

    /// <summary>
    /// Lists a row's entries, centred, and returns how many there are; at most <see cref="ColumnMap.Width"/>.
    /// </summary>
    public int Entries(int row, Span<int> coordinates, Span<double> values)
    {
        int count = 0;
        foreach (DenseColumn column in Map.Dense)
        {
            (coordinates[count], values[count]) = (column.Coordinate, Values(column)[row] - column.Centre);
            count++;
        }

        foreach (CodedColumns coded in Map.Coded)
        {
            int coordinate = coded.CoordinateOfCode[Codes(coded)[row]];
            if (coordinate != PredictorColumns.Absent)
            {
                (coordinates[count], values[count]) = (coordinate, Values(coded).IsEmpty ? 1 : Values(coded)[row]);
                count++;
            }
        }

        return count;
    }

    /// <summary>sums += Xᵀ·amounts, by coordinate.</summary>
    public void AddTransposed(ReadOnlySpan<double> amounts, Span<double> sums)
    {
        foreach (DenseColumn column in Map.Dense)
        {
            sums[column.Coordinate] += Spans.CentredDot(Values(column), column.Centre, amounts);
        }

        AddCodedTransposed(amounts, sums);
    }

    /// <summary>The same for the coded columns alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddCodedTransposed(ReadOnlySpan<double> amounts, Span<double> sums)
    {
        foreach (CodedColumns coded in Map.Coded)
        {
            ReadOnlySpan<int> codes = Codes(coded);
            ReadOnlySpan<double> values = Values(coded);
            for (int row = 0; row < codes.Length; row++)
            {
                if (coded.CoordinateOfCode[codes[row]] is not PredictorColumns.Absent and var coordinate)
                {
                    sums[coordinate] += amounts[row] * (values.IsEmpty ? 1 : values[row]);
                }
            }
        }
    }

    /// <summary>For each row, the sum of the sizes of the terms of x·u.</summary>
    public void SumSizes(double[] direction, Span<double> sizes)
    {
        sizes.Clear();
        foreach (DenseColumn column in Map.Dense)
        {
            Spans.AddSizes(sizes, Math.Abs(direction[column.Coordinate]), Values(column), column.Centre);
        }

        foreach (CodedColumns coded in Map.Coded)
        {
            ReadOnlySpan<int> codes = Codes(coded);
            ReadOnlySpan<double> values = Values(coded);
            for (int row = 0; row < codes.Length; row++)
            {
                int coordinate = coded.CoordinateOfCode[codes[row]];
                sizes[row] +=
                    coordinate == PredictorColumns.Absent
                        ? 0
                        : Math.Abs(direction[coordinate] * (values.IsEmpty ? 1 : values[row]));
            }
        }
    }

    public void Dispose() => whitened?.Dispose();

    private ReadOnlySpan<double> Stored(DenseColumn column) =>
        column.Slot == ColumnMap.Ones ? AllOnes.AsSpan(0, Count) : Design.Dense[column.Slot].Span;

    private void ExpandPlain(Panel panel)
    {
        panel.All[..(columns.Count * Panel.Stride)].Clear();
        foreach (DenseColumn column in columns.Plain.Dense)
        {
            Spans.AddScaled(panel.Column(column.Coordinate, Count), 1, Stored(column), column.Centre);
        }

        Span<double> all = panel.All;
        foreach (CodedColumns coded in columns.Plain.Coded)
        {
            ReadOnlySpan<int> codes = Codes(coded);
            ReadOnlySpan<double> values = Values(coded);
            for (int row = 0; row < codes.Length; row++)
            {
                int coordinate = coded.CoordinateOfCode[codes[row]];
                if (coordinate != PredictorColumns.Absent)
                {
                    all[(coordinate * Panel.Stride) + row] = values.IsEmpty ? 1 : values[row];
                }
            }
        }
    }
}
