using System.Runtime.InteropServices;
using GlmDerive.Fitting.Rows;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Fitting.Degeneracy;

/// <summary>
/// The candidate rows of a separation, as constraints on a direction u in which only they move: each must go its own
/// way or stay. The rows are read anew for each question, unless there are few enough distinct ones to hold.
/// </summary>
internal sealed class EscapeConstraints
{
    private const int MostHeldNumbers = 500_000;

    /// <summary>The share of its terms' sizes below which a row's change is their rounding.</summary>
    private const double Cancelled = 1e-10;

    private readonly Observations observations;
    private readonly Basis basis;
    private readonly Action<RowBlock> markCandidates;

    /// <summary>By coordinate of the basis, its change along each free direction.</summary>
    private readonly double[][] changes;

    private readonly Factor whitening;
    private readonly bool holdsAll;

    /// <param name="observations">The rows.</param>
    /// <param name="basis">The columns, of full rank and not whitened.</param>
    /// <param name="free">The directions that leave every other row where it is.</param>
    /// <param name="markCandidates">
    /// Sets a block's <c>Score</c> to the way that each candidate escapes, and to 0 in the other rows.
    /// </param>
    public EscapeConstraints(
        Observations observations,
        Basis basis,
        List<AliasedColumn> free,
        Action<RowBlock> markCandidates
    )
    {
        (this.observations, this.basis, this.markCandidates, Dimension) = (
            observations,
            basis,
            markCandidates,
            free.Count
        );
        // With no other rows every direction is free, and the centred columns are the better set of them.
        double[][] positions = [.. free.Select((aliased, k) => free.Count == basis.Count ? Unit(k) : aliased.Move)];
        changes =
        [
            .. Enumerable
                .Range(0, basis.Count)
                .Select(coordinate => Array.ConvertAll(positions, position => position[coordinate])),
        ];
        whitening = observations.Sum(() => new Spread(this)).ToFactor();
        Cone = new Cone(Violated);
        Gathered all = Gather(_ => true, Math.Max(MostHeldNumbers / Dimension, 4 * Dimension));
        holdsAll = !all.Overflowed;
        Cone.Add(holdsAll ? all.Rows : []);
    }

    private delegate void Visitor(int row, Span<double> change);

    public int Dimension { get; }

    public Cone Cone { get; }

    /// <summary>The sum of the constraints that pass a test, and how many they are.</summary>
    public (double[] Sum, long Count) Total(Func<double[], bool> test)
    {
        Gathered gathered = Gather(test, 0);
        return (gathered.Sum, gathered.Count);
    }

    /// <summary>The input rows whose constraints pass a test.</summary>
    public List<long> RowsWhere(Func<double[], bool> test) => Gather(test, 0, listRows: true).InputRows!;

    /// <summary>The unit vector whose product with u has the sign of a coefficient's change along u.</summary>
    public double[] GradientOf(int column)
    {
        var change = new double[Dimension];
        for (int coordinate = 0; coordinate < basis.Count; coordinate++)
        {
            int other = basis.Columns[coordinate];
            double share =
                other == column ? 1
                : column == 0 && basis.HasIntercept ? -basis.CentreOf(other)
                : 0;
            Spans.AddScaled(change, share, changes[coordinate]);
        }

        return Normalised(change);
    }

    private double[] Unit(int index)
    {
        var unit = new double[basis.Count];
        unit[index] = 1;
        return unit;
    }

    private double[] Normalised(ReadOnlySpan<double> change)
    {
        double[] whitened = whitening.SolveLower(change);
        Spans.Scale(whitened, 1 / Math.Sqrt(Spans.Dot(whitened, whitened)));
        return whitened;
    }

    private List<double[]> Violated(double[] direction) =>
        holdsAll ? [] : Gather(row => Spans.Dot(row, direction) < -Cone.Tolerance, 0, worstFor: direction).Worst;

    private Gathered Gather(Func<double[], bool> test, int room, bool listRows = false, double[]? worstFor = null) =>
        observations.Sum(() => new Gathered(this, test, room, worstFor) { InputRows = listRows ? [] : null });

    /// <summary>
    /// Gives each candidate that moves at all its change along the free directions, signed so that its own way is
    /// positive.
    /// </summary>
    private void Visit(RowBlock block, Visitor visitor)
    {
        markCandidates(block);
        var coordinates = new int[basis.Map.Width];
        double[] values = new double[basis.Map.Width],
            change = new double[Dimension],
            size = new double[Dimension];
        for (int row = 0; row < block.Count; row++)
        {
            double way = block.Terms.Score[row];
            if (way == 0)
            {
                continue;
            }

            Array.Clear(change);
            Array.Clear(size);
            for (int entry = block.In(basis).Entries(row, coordinates, values) - 1; entry >= 0; entry--)
            {
                double[] along = changes[coordinates[entry]];
                for (int k = 0; k < along.Length; k++)
                {
                    change[k] += way * values[entry] * along[k];
                    size[k] += Math.Abs(values[entry] * along[k]);
                }
            }

            for (int k = 0; k < change.Length; k++)
            {
                change[k] = Math.Abs(change[k]) <= Cancelled * size[k] ? 0 : change[k];
            }

            if (change.AsSpan().ContainsAnyExcept(0))
            {
                visitor(row, change);
            }
        }
    }

    /// <summary>
    /// The QR factor of the constraints. In its coordinates an angle means the same whatever the columns' units.
    /// </summary>
    private sealed class Spread(EscapeConstraints owner) : IRowSums<Spread>
    {
        private readonly StackedQr qr = new(owner.Dimension);

        public Factor ToFactor() => qr.ToFactor();

        public void Add(RowBlock block)
        {
            using var panel = new Panel(owner.Dimension);
            int count = 0;
            owner.Visit(
                block,
                (_, change) =>
                {
                    for (int k = 0; k < change.Length; k++)
                    {
                        panel.All[(k * Panel.Stride) + count] = change[k];
                    }

                    count++;
                }
            );
            qr.Add(panel, count);
        }

        public void Merge(Spread later) => qr.Merge(later.qr);
    }

    private sealed class Gathered(EscapeConstraints owner, Func<double[], bool> test, int room, double[]? worstFor)
        : IRowSums<Gathered>
    {
        private readonly HashSet<double[]> seen = new(SameEntries.Instance);

        public List<double[]> Rows { get; } = [];

        public bool Overflowed { get; private set; }

        /// <summary>Each block's worst violator.</summary>
        public List<double[]> Worst { get; } = [];

        public List<long>? InputRows { get; init; }

        public double[] Sum { get; } = new double[owner.Dimension];

        public long Count { get; private set; }

        public void Add(RowBlock block)
        {
            double[]? worst = null;
            owner.Visit(
                block,
                (row, change) =>
                {
                    double[] constraint = owner.Normalised(change);
                    if (test(constraint))
                    {
                        Count++;
                        Spans.AddScaled(Sum, 1, constraint);
                        InputRows?.Add(block.InputRow(row));
                        Hold(constraint);
                        worst =
                            worstFor is not null
                            && (worst is null || Spans.Dot(constraint, worstFor) < Spans.Dot(worst, worstFor))
                                ? constraint
                                : worst;
                    }
                }
            );

            if (worst is not null)
            {
                Worst.Add(worst);
            }
        }

        public void Merge(Gathered later)
        {
            Count += later.Count;
            Spans.AddScaled(Sum, 1, later.Sum);
            InputRows?.AddRange(later.InputRows!);
            Worst.AddRange(later.Worst);
            Overflowed |= later.Overflowed;
            later.Rows.ForEach(Hold);
        }

        private void Hold(double[] constraint)
        {
            Overflowed |= Rows.Count >= room;
            if (!Overflowed && seen.Add(constraint))
            {
                Rows.Add(constraint);
            }
        }
    }

    private sealed class SameEntries : IEqualityComparer<double[]>
    {
        public static SameEntries Instance { get; } = new();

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
