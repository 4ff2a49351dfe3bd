namespace GlmDerive.Passes.Coordinates;

/// <summary>Where a block stores the column of each of one predictor's coordinates, which it numbers from 0.</summary>
internal sealed record ColumnMap(int Count, DenseColumn[] Dense, CodedColumns[] Coded)
{
    /// <summary>The slot of the intercept's column of ones.</summary>
    public const int Ones = -1;

    /// <summary>The most entries that a row has.</summary>
    public int Width => Dense.Length + Coded.Length;

    /// <summary>Every column dense, in a panel.</summary>
    public static ColumnMap OfPanel(int count) =>
        new(count, [.. Enumerable.Range(0, count).Select(k => new DenseColumn(k, k, 0))], []);
}

internal sealed record DenseColumn(int Coordinate, int Slot, double Centre);

internal sealed record CodedColumns(int[] CoordinateOfCode, int Slot);
