using System.Runtime.InteropServices;
using GlmDerive.Foundation;
using GlmDerive.LinearAlgebra;
using GlmDerive.Partitions;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Estimation.Degeneracy;

/// <summary>
/// Tries directions of recession on every row, and brings back the constraints of the rows that they fail worst.
/// </summary>
/// <param name="Candidates">The way that each row must go, if it moves.</param>
/// <param name="Space">The directions' space.</param>
/// <param name="Directions">Unit vectors.</param>
/// <param name="IsStrict">
/// Every row that can move must go its way along the one direction; such rows are then listed. Otherwise a row may
/// stay.
/// </param>
/// <param name="MostInBlock">The most constraints to take from a block.</param>
internal sealed record ConstraintPass(
    RecessionCandidates Candidates,
    FreeSpace Space,
    double[][] Directions,
    bool IsStrict,
    int MostInBlock
) : RowPass<FailedConstraints>
{
    /// <summary>
    /// As shares of the sum of its terms' sizes: a change in η that is surely nothing, and one that is surely
    /// something. Rows between the two are looked at one by one.
    /// </summary>
    private const double SurelyNothing = 1e-13,
        SurelySomething = 1e-7;

    private readonly double[] generic = Space.InColumns(Space.Generic);
    private readonly double[][] moves = Array.ConvertAll(Directions, Space.InColumns);

    /// <summary>Also brings back the constraints that the directions come nearest to failing.</summary>
    public bool TakesNearest { get; init; }

    public override FailedConstraints NewSums(Observations observations) => new(Space.Dimension, Directions.Length);

    public override void Add(RowBlock block, FailedConstraints sums)
    {
        Candidates.Fill(block, new PointTotals());
        BlockColumns columns = block.In(Space.Columns);
        Span<double> way = block.Terms.Score[..block.Count],
            margin = stackalloc double[block.Count];
        DropRowsThatCannotMove(columns, way);
        FillMargins(columns, way, margin);

        // Only the rows with the least margins are looked at one by one.
        Span<int> doubtful = stackalloc int[way.Length];
        int count = 0;
        for (int row = 0; row < way.Length; row++)
        {
            if (way[row] != 0 && (TakesNearest || margin[row] <= 0))
            {
                (doubtful[count], margin[count]) = (row, margin[row]);
                count++;
            }
        }

        int taken = 0,
            failed = 0;
        for (; count > 0 && (failed == 0 || taken < MostInBlock); count--)
        {
            int least = Math.Max(margin[..count].IndexOf(Spans.Range(margin[..count]).Least), 0),
                row = doubtful[least];
            if (margin[least] > 0 && taken >= MostInBlock)
            {
                break;
            }

            (doubtful[least], margin[least]) = (doubtful[count - 1], margin[count - 1]);
            double[]? constraint = ConstraintOf(columns, row, way[row]);
            bool fails = constraint is not null && Fails(constraint, sums);
            way[row] = constraint is null ? 0 : way[row];
            if (fails || (constraint is not null && TakesNearest && taken < MostInBlock))
            {
                sums.Add(constraint!);
                (taken, failed) = (taken + 1, failed + (fails ? 1 : 0));
            }
        }

        sums.IsPartial |= failed > 0 && count > 0;
        for (int row = 0; IsStrict && !sums.HasFailed[0] && row < way.Length; row++)
        {
            if (way[row] != 0)
            {
                sums.Separated.Add(block.Partition, block.Design.BatchRow(row), (int)way[row]);
            }
        }
    }

    private void DropRowsThatCannotMove(BlockColumns columns, Span<double> way)
    {
        Span<double> change = stackalloc double[way.Length],
            size = stackalloc double[way.Length];
        LinearPredictor.Along(Space.Columns, generic).Fill(columns, change);
        columns.SumSizes(generic, size);
        for (int row = 0; row < way.Length; row++)
        {
            way[row] = Math.Abs(change[row]) <= SurelyNothing * size[row] ? 0 : way[row];
        }
    }

    /// <summary>How far each row goes its way under the worst direction, less what rounding could explain.</summary>
    private void FillMargins(BlockColumns columns, ReadOnlySpan<double> way, Span<double> margin)
    {
        Span<double> change = stackalloc double[way.Length];
        margin.Fill(double.PositiveInfinity);
        foreach (double[] move in moves)
        {
            LinearPredictor.Along(Space.Columns, move).Fill(columns, change);
            for (int row = 0; row < way.Length; row++)
            {
                margin[row] = double.MinNative(margin[row], way[row] * change[row]);
            }
        }

        if (IsStrict)
        {
            columns.SumSizes(moves[0], change);
            Spans.AddScaled(margin, -SurelySomething, change);
        }
    }

    private double[]? ConstraintOf(BlockColumns columns, int row, double way)
    {
        var coordinates = new int[columns.Map.Width];
        var entries = new double[columns.Map.Width];
        int count = columns.Entries(row, coordinates, entries);
        Spans.Scale(entries, way);
        return Space.GradientOf(coordinates.AsSpan(0, count), entries);
    }

    private bool Fails(double[] constraint, FailedConstraints sums)
    {
        bool any = false;
        for (int k = 0; k < Directions.Length; k++)
        {
            bool fails =
                Spans.Dot(constraint, Directions[k]) < (IsStrict ? Polyhedron.Tolerance : -Polyhedron.Tolerance);
            (sums.HasFailed[k], any) = (sums.HasFailed[k] || fails, any || fails);
        }

        return any;
    }
}

/// <summary>Distinct constraints that some direction failed, as many as are worth holding.</summary>
internal sealed class FailedConstraints(int dimension, int directions) : ISums<FailedConstraints>
{
    private const int MostNumbers = 1_000_000;

    private readonly HashSet<double[]> seen = new(new SameEntries());

    public List<double[]> Constraints { get; } = [];

    /// <summary>By direction.</summary>
    public bool[] HasFailed { get; } = new bool[directions];

    /// <summary>Some rows were not looked at, so a direction that has not failed may yet.</summary>
    public bool IsPartial { get; set; }

    /// <summary>Complete only if no direction failed.</summary>
    public SeparatedRows Separated { get; } = new();

    public void Add(double[] constraint)
    {
        if (Constraints.Count < Math.Max(MostNumbers / dimension, 4 * dimension) && seen.Add(constraint))
        {
            Constraints.Add(constraint);
        }
    }

    public void Merge(FailedConstraints later)
    {
        later.Constraints.ForEach(Add);
        Separated.Merge(later.Separated);
        IsPartial |= later.IsPartial;
        for (int k = 0; k < HasFailed.Length; k++)
        {
            HasFailed[k] |= later.HasFailed[k];
        }
    }

    public void Transfer(Archive archive)
    {
        archive.List(Constraints, constraint => archive.Values<double>(constraint));
        archive.Fill(HasFailed.AsSpan());
        IsPartial = archive.Value(IsPartial);
        Separated.Transfer(archive);
        seen.UnionWith(Constraints);
    }

    private sealed class SameEntries : IEqualityComparer<double[]>
    {
        public bool Equals(double[]? x, double[]? y) =>
            MemoryMarshal.AsBytes(x.AsSpan()).SequenceEqual(MemoryMarshal.AsBytes(y.AsSpan()));

        public int GetHashCode(double[] obj)
        {
            var hash = default(HashCode);
            hash.AddBytes(MemoryMarshal.AsBytes(obj.AsSpan()));
            return hash.ToHashCode();
        }
    }
}
