using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Coordinates;

namespace GlmDerive.Estimation.Degeneracy;

/// <summary>
/// The directions u of the coefficients in which only candidate rows move. Its coordinates are whitened, so that an
/// angle means the same whatever the columns' units. It shrinks as rows prove unable to move.
/// </summary>
internal sealed class FreeSpace
{
    /// <summary>The share of its terms' sizes below which a row's change is their rounding.</summary>
    private const double Cancelled = 1e-12;

    /// <summary>The share of a direction's largest term below which another is rounding.</summary>
    private const double NoPart = 1e-13;

    /// <summary>By coordinate of the columns, its change along each free direction.</summary>
    private readonly double[][] changes;

    /// <summary>The coordinate that stands for each free direction.</summary>
    private readonly int[] pivots;

    private readonly double[] columnNorms;
    private readonly CholeskyFactor whitening;

    /// <summary>The constraints of rows that cannot move. The space is what is orthogonal to them.</summary>
    private readonly OrthogonalSet fixedRows = new();

    /// <param name="columns">The columns, of full rank and not whitened.</param>
    /// <param name="free">The directions that leave every other row where it is.</param>
    /// <param name="design">The factor of XᵀX over all the rows.</param>
    public FreeSpace(PredictorColumns columns, List<NullDirection> free, CholeskyFactor design)
    {
        (Columns, Dimension, columnNorms) = (columns, free.Count, design.Norms);
        pivots = [.. free.Select(aliased => columns.CoordinateOf(aliased.Column))];
        double[][] moves = [.. free.Select((aliased, k) => IsWhole ? Vectors.Unit(columns.Count, k) : aliased.Move)];
        changes =
        [
            .. Enumerable
                .Range(0, columns.Count)
                .Select(coordinate => Array.ConvertAll(moves, move => move[coordinate])),
        ];
        whitening = IsWhole ? design : StackedQr.Of(Array.ConvertAll(moves, move => design.MultiplyTransposed(move)));
    }

    public PredictorColumns Columns { get; }

    /// <summary>The length of a direction u.</summary>
    public int Dimension { get; }

    public bool IsEmpty => fixedRows.Count == Dimension;

    /// <summary>A direction along which every row moves that can move at all.</summary>
    public double[] Generic => fixedRows.Split(Vectors.Generic(Dimension)).Outside;

    /// <summary>With no other rows every direction is free, and the centred columns span them best.</summary>
    private bool IsWhole => Dimension == Columns.Count;

    /// <summary>The unit direction that moves the free coordinates to a position; 0 if there is none.</summary>
    public double[] Towards(double[] position)
    {
        double[] direction = whitening.MultiplyTransposed(Array.ConvertAll(pivots, pivot => position[pivot]));
        return Vectors.Length(direction) is > 0 and < double.PositiveInfinity and var length
            ? Vectors.Scaled(1 / length, direction)
            : new double[Dimension];
    }

    public void Fix(double[] constraint)
    {
        if (fixedRows.Split(constraint) is var (along, outside) && Vectors.Length(outside) > Polyhedron.Tolerance)
        {
            fixedRows.Add(along, outside);
        }
    }

    /// <summary>What the space has left of a unit vector, as a unit vector; null if nothing.</summary>
    public double[]? Project(double[] unit)
    {
        double[] outside = fixedRows.Count == 0 ? unit : fixedRows.Split(unit).Outside;
        return Vectors.Length(outside) is > Polyhedron.Negligible and var length
            ? Vectors.Scaled(1 / length, outside)
            : null;
    }

    /// <summary>
    /// The unit vector whose product with u has the sign of x·β's change along u; null if it does not change.
    /// </summary>
    public double[]? GradientOf(ReadOnlySpan<int> coordinates, ReadOnlySpan<double> entries)
    {
        double[] change = new double[Dimension],
            size = new double[Dimension];
        for (int entry = 0; entry < coordinates.Length; entry++)
        {
            if (IsWhole)
            {
                change[coordinates[entry]] += entries[entry];
            }
            else
            {
                Spans.AddScaled(change, entries[entry], changes[coordinates[entry]]);
                Spans.AddSizes(size, Math.Abs(entries[entry]), changes[coordinates[entry]], 0);
            }
        }

        for (int k = 0; k < change.Length; k++)
        {
            change[k] = Math.Abs(change[k]) <= Cancelled * size[k] ? 0 : change[k];
        }

        double[] whitened = whitening.SolveLower(change);
        return change.AsSpan().ContainsAnyExcept(0)
            ? Project(Vectors.Scaled(1 / Vectors.Length(whitened), whitened))
            : null;
    }

    /// <summary>A direction in the columns' own coordinates.</summary>
    public double[] InColumns(double[] direction)
    {
        double[] amounts = whitening.SolveTransposed(direction),
            move = Array.ConvertAll(changes, along => Spans.Dot(along, amounts));
        double largest = move.Select((value, j) => Math.Abs(value) * columnNorms[j]).Max();
        return [.. move.Select((value, j) => Math.Abs(value) * columnNorms[j] <= NoPart * largest ? 0 : value)];
    }
}
