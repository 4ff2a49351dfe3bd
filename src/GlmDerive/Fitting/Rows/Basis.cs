using GlmDerive.Designs;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Fitting.Rows;

/// <summary>
/// The coordinates in which a search moves: some of the design's columns, centred, and whitened by a QR factor if they
/// are ill-conditioned. The other coefficients are held at fixed values. Immutable.
/// </summary>
internal sealed class Basis
{
    public const int Absent = -1;

    private readonly double[] medians;
    private readonly int[] indexOfColumn;

    private Basis(DesignLayout layout, int[] columns, double[] held, double[] medians, Factor? whitening)
    {
        (Layout, Columns, Held, this.medians, Whitening) = (layout, columns, held, medians, whitening);
        indexOfColumn = new int[layout.ColumnCount];
        indexOfColumn.AsSpan().Fill(Absent);
        for (int k = 0; k < columns.Length; k++)
        {
            indexOfColumn[columns[k]] = k;
        }

        HasIntercept = layout.HasIntercept && indexOfColumn[0] != Absent;
        HoldsAny = held.AsSpan().ContainsAnyExcept(0);
        Plain = new ColumnMap(this);
        Map = whitening is null ? Plain : new ColumnMap(columns.Length);
    }

    public DesignLayout Layout { get; }

    /// <summary>The design's column for each coordinate, in order.</summary>
    public int[] Columns { get; }

    /// <summary>
    /// The coefficients at the coordinates' origin. Those of columns that are not coordinates never leave it.
    /// </summary>
    public double[] Held { get; }

    public bool HoldsAny { get; }

    /// <summary>By design column, a typical value; 0 for a coded one.</summary>
    public double[] Medians => medians;

    public Factor? Whitening { get; }

    public bool HasIntercept { get; }

    public int Count => Columns.Length;

    /// <summary>Where the coordinates' columns are stored before whitening.</summary>
    public ColumnMap Plain { get; }

    /// <summary>Where they are stored as the search sees them.</summary>
    public ColumnMap Map { get; }

    /// <summary>Every column, centred on these values where there is an intercept to absorb them.</summary>
    public static Basis Full(DesignLayout layout, double[] medians)
    {
        var columns = new int[layout.ColumnCount];
        for (int j = 0; j < columns.Length; j++)
        {
            columns[j] = j;
        }

        return new(layout, columns, new double[columns.Length], medians, null);
    }

    public int IndexOf(int column) => indexOfColumn[column];

    public double CentreOf(int column) => HasIntercept ? medians[column] : 0;

    /// <summary>These columns' coefficients become 0.</summary>
    public Basis Without(Predicate<int> column)
    {
        double[] held = [.. Held];
        foreach (int j in Columns)
        {
            held[j] = column(j) ? 0 : held[j];
        }

        return new(Layout, Array.FindAll(Columns, j => !column(j)), held, medians, null);
    }

    /// <summary>
    /// Holds one coefficient. The others are measured from a nearby origin, so that η keeps its digits even if the held
    /// one is a huge intercept.
    /// </summary>
    public Basis Holding(int column, double[] origin) =>
        new(Layout, Array.FindAll(Columns, j => j != column), origin, medians, null);

    /// <summary>Holds every coefficient but one.</summary>
    public Basis Keeping(int column, double[] origin) => new(Layout, [column], origin, medians, null);

    public Basis WhitenedBy(Factor? factor) => factor == Whitening ? this : new(Layout, Columns, Held, medians, factor);

    /// <summary>The change in the coefficients that a change in the coordinates makes.</summary>
    public double[] DirectionOf(ReadOnlySpan<double> change)
    {
        ReadOnlySpan<double> centred = Whitening is null ? change : Whitening.SolveTransposed(change);
        var direction = new double[Layout.ColumnCount];
        double shift = 0;
        for (int k = 0; k < centred.Length; k++)
        {
            direction[Columns[k]] = centred[k];
            shift += centred[k] * medians[Columns[k]];
        }

        if (HasIntercept)
        {
            direction[0] -= shift;
        }

        return direction;
    }

    /// <summary>
    /// <see cref="DirectionOf"/> for each column of a matrix that has a row for each coordinate. It takes over those
    /// rows.
    /// </summary>
    public double[][] DirectionsOf(double[][] changes)
    {
        var rows = new double[Layout.ColumnCount][];
        rows.AsSpan().Fill(new double[changes.Length == 0 ? 0 : changes[0].Length]);
        for (int k = Count - 1; k >= 0; k--)
        {
            rows[Columns[k]] = changes[k];
            if (Whitening is { Lower: var lower })
            {
                Spans.Scale(changes[k], 1 / lower[k, k]);
                for (int earlier = 0; earlier < k; earlier++)
                {
                    Spans.AddScaled(changes[earlier], -lower[k, earlier], changes[k]);
                }
            }
        }

        for (int k = 1; k < Count; k++)
        {
            if (CentreOf(Columns[k]) != 0)
            {
                Spans.AddScaled(changes[0], -CentreOf(Columns[k]), changes[k]);
            }
        }

        return rows;
    }

    public double[] CoefficientsAt(ReadOnlySpan<double> position)
    {
        double[] coefficients = DirectionOf(position);
        Spans.AddScaled(coefficients, 1, Held);
        return coefficients;
    }

    /// <summary>The coordinates of these coefficients; those of other columns are ignored.</summary>
    public double[] PositionOf(ReadOnlySpan<double> coefficients)
    {
        var centred = new double[Count];
        for (int k = 0; k < Count; k++)
        {
            centred[k] = coefficients[Columns[k]] - Held[Columns[k]];
            centred[0] += centred[k] * CentreOf(Columns[k]);
        }

        return Whitening?.MultiplyTransposed(centred) ?? centred;
    }

    /// <summary>The same point in this basis, from one that differs only in its whitening.</summary>
    public double[] PositionFrom(Basis other, double[] position)
    {
        if (other.Whitening == Whitening)
        {
            return position;
        }

        double[] centred = other.Whitening?.SolveTransposed(position) ?? position;
        return Whitening?.MultiplyTransposed(centred) ?? centred;
    }
}
