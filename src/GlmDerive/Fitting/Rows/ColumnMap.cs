using GlmDerive.Designs;

namespace GlmDerive.Fitting.Rows;

/// <summary>Where a block stores the column of each coordinate of a basis.</summary>
internal sealed class ColumnMap
{
    /// <summary>The slot of the intercept's column of ones.</summary>
    public const int Ones = -1;

    public ColumnMap(Basis basis)
    {
        DesignLayout layout = basis.Layout;
        List<DenseColumn> dense = basis.HasIntercept ? [new(0, Ones, 0)] : [];
        for (int slot = 0; slot < layout.DenseColumns.Length; slot++)
        {
            int column = layout.DenseColumns[slot];
            if (basis.IndexOf(column) != Basis.Absent)
            {
                dense.Add(new(basis.IndexOf(column), slot, basis.CentreOf(column)));
            }
        }

        List<CodedColumns> coded = [];
        for (int slot = 0; slot < layout.CodedSlots.Length; slot++)
        {
            int[] coordinates = Array.ConvertAll(
                layout.CodedSlots[slot].ColumnOfCode,
                column => column < 0 ? Basis.Absent : basis.IndexOf(column)
            );
            if (coordinates.AsSpan().ContainsAnyExcept(Basis.Absent))
            {
                coded.Add(new(coordinates, slot));
            }
        }

        (Count, Dense, Coded) = (basis.Count, [.. dense], [.. coded]);
    }

    /// <summary>Every column dense, in a panel.</summary>
    public ColumnMap(int count)
    {
        (Count, Dense, Coded) = (count, new DenseColumn[count], []);
        for (int k = 0; k < count; k++)
        {
            Dense[k] = new(k, k, 0);
        }
    }

    public int Count { get; }

    public DenseColumn[] Dense { get; }

    public CodedColumns[] Coded { get; }

    /// <summary>The most entries that a row has.</summary>
    public int Width => Dense.Length + Coded.Length;
}

internal sealed record DenseColumn(int Coordinate, int Slot, double Centre);

internal sealed record CodedColumns(int[] CoordinateOfCode, int Slot);
