using GlmDerive.Designs;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Fitting.Rows;

/// <summary>
/// A block's columns in a basis. Unless the basis is whitened they are the table's own memory, and not yet centred.
/// </summary>
internal sealed class BasisView(Basis basis) : IDisposable
{
    private static readonly double[] AllOnes = Array.ConvertAll(new double[DesignBlock.Capacity], _ => 1.0);

    private readonly Panel? whitened = basis.Whitening is null ? null : new Panel(basis.Count);
    private bool isLoaded;

    public Basis Basis => basis;

    public ColumnMap Map => basis.Map;

    public DesignBlock Design { get; private set; } = null!;

    public int Count => Design.Count;

    public void Invalidate() => isLoaded = false;

    public BasisView Loaded(DesignBlock design)
    {
        Design = design;
        if (!isLoaded && whitened is not null)
        {
            ExpandPlain(whitened);
            basis.Whitening!.Whiten(whitened, Count);
        }

        isLoaded = true;
        return this;
    }

    public ReadOnlySpan<double> Values(DenseColumn column) =>
        whitened is null ? Stored(column) : whitened.Column(column.Slot, Count);

    public ReadOnlySpan<int> Codes(CodedColumns columns) => Design.Codes[columns.Slot].Span;

    /// <summary>Each row's entry in the column of its code; empty where they are all 1.</summary>
    public ReadOnlySpan<double> Values(CodedColumns columns) => Design.CodedValues[columns.Slot].Span;

    /// <summary>Writes out every column, centred, in the order of the coordinates.</summary>
    public void Expand(Panel panel)
    {
        if (whitened is null)
        {
            ExpandPlain(panel);
        }
        else
        {
            whitened.All.CopyTo(panel.All);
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

        foreach (CodedColumns columns in Map.Coded)
        {
            int coordinate = columns.CoordinateOfCode[Codes(columns)[row]];
            if (coordinate != Basis.Absent)
            {
                (coordinates[count], values[count]) = (coordinate, Values(columns).IsEmpty ? 1 : Values(columns)[row]);
                count++;
            }
        }

        return count;
    }

    public void Dispose() => whitened?.Dispose();

    private ReadOnlySpan<double> Stored(DenseColumn column) =>
        column.Slot == ColumnMap.Ones ? AllOnes.AsSpan(0, Count) : Design.Dense[column.Slot].Span;

    private void ExpandPlain(Panel panel)
    {
        panel.All[..(basis.Count * Panel.Stride)].Clear();
        foreach (DenseColumn column in basis.Plain.Dense)
        {
            Spans.AddScaled(panel.Column(column.Coordinate, Count), 1, Stored(column), column.Centre);
        }

        Span<double> all = panel.All;
        foreach (CodedColumns columns in basis.Plain.Coded)
        {
            ReadOnlySpan<int> codes = Codes(columns);
            ReadOnlySpan<double> values = Values(columns);
            for (int row = 0; row < codes.Length; row++)
            {
                int coordinate = columns.CoordinateOfCode[codes[row]];
                if (coordinate != Basis.Absent)
                {
                    all[(coordinate * Panel.Stride) + row] = values.IsEmpty ? 1 : values[row];
                }
            }
        }
    }
}
