using GlmDerive.Foundation;
using GlmDerive.Optimisation;
using GlmDerive.Partitions;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Estimation.Degeneracy;

/// <summary>
/// A separation beside a large factor, where the cone of directions is too large to search. The search's own step is
/// projected on the directions that the other rows cannot see, and is believed only if it then fits no row worse.
/// </summary>
internal sealed class ProjectedSeparation(SeparatedRows rows, List<NullDirection> free, double[] heading)
    : Separation(rows, free)
{
    /// <summary>In tail scales: a step that suggests that a row runs off, and one that is rounding.</summary>
    private const double RealMove = 0.05,
        NoMove = 1e-5;

    private const int MostRounds = 8;

    private double[] Heading => heading;

    /// <summary>Finds more separated rows than are set aside already, or returns null.</summary>
    public static Separation? Find(
        Observations rows,
        Parametrisation estimable,
        RecessionCandidates candidates,
        Point at,
        Separation? earlier
    )
    {
        if (at.NewtonStep.Length == 0)
        {
            return null;
        }

        double unit = double.IsFinite(at.Scale.TailScale) ? at.Scale.TailScale : 1;
        double[] way = at.Columns.DirectionOf(at.NewtonStep);
        MovedRows Marks(double least) =>
            new(
                candidates.Ways,
                LinearPredictor.Along(estimable.First, estimable.First.ToCoordinates(way)),
                least * unit
            );
        MovedRows marks = Marks(RealMove);
        Moves moves = rows.Run(new MovePass(marks));
        for (int round = 0; round < MostRounds && moves.Better.Count > (rows.Separated?.Count ?? 0); round++)
        {
            long suspected = moves.Better.Count;
            List<NullDirection> free = Aliasing.Find(rows, estimable, marks);
            way = free.Through(way);
            marks = Marks(NoMove);
            moves = rows.Run(new MovePass(marks));
            if (moves.Worse == 0 && moves.Better.Count > (rows.Separated?.Count ?? 0))
            {
                double[]? before = (earlier as ProjectedSeparation)?.Heading;
                return new ProjectedSeparation(
                    moves.Better,
                    moves.Better.Count == suspected ? free : Aliasing.Find(rows, estimable, marks),
                    [
                        .. way.Select(
                            (move, j) =>
                                before?[j] is { } known and not 0 ? known
                                : Math.Abs(move * estimable.First.Typical[j]) < RealMove * unit ? 0
                                : move
                        ),
                    ]
                )
                {
                    IsConditional = candidates is DriftingRows,
                };
            }
        }

        return null;
    }

    protected override CoefficientLimit[] LimitsOf(int[] columns) =>
        Array.ConvertAll(columns, column => LimitAlong(heading[column]));

    /// <summary>Those candidates that a direction moves the way that fits them better.</summary>
    private sealed record MovedRows(RecessionCandidates Candidates, LinearPredictor Direction, double LeastMove)
        : RecessionCandidates
    {
        /// <summary>It leaves each row's move in the block's spare room.</summary>
        protected override void FillWays(GlmBlock block, Span<double> way)
        {
            Candidates.Fill(block, new PointTotals());
            Span<double> moves = block.Spare;
            Direction.Fill(block.In(Direction.Columns), moves);
            for (int row = 0; row < way.Length; row++)
            {
                way[row] = way[row] * moves[row] > LeastMove ? way[row] : 0;
            }
        }
    }

    private sealed record MovePass(MovedRows Marks) : RowPass<Moves>
    {
        public override Moves NewSums(Observations observations) => new();

        public override void Add(RowBlock block, Moves sums)
        {
            Marks.Fill(block, new PointTotals());
            Span<double> ways = block.Terms.Score,
                moves = block.Spare,
                prior = block.Prior;
            for (int row = 0; row < block.Count; row++)
            {
                if (ways[row] != 0)
                {
                    sums.Better.Add(block.Partition, block.Design.BatchRow(row), (int)ways[row]);
                }

                sums.Worse += ways[row] == 0 && prior[row] > 0 && Math.Abs(moves[row]) > Marks.LeastMove ? 1 : 0;
            }
        }
    }

    private sealed class Moves : ISums<Moves>
    {
        public SeparatedRows Better { get; } = new();

        public long Worse { get; set; }

        public void Merge(Moves later)
        {
            Better.Merge(later.Better);
            Worse += later.Worse;
        }

        public void Transfer(Archive archive)
        {
            Better.Transfer(archive);
            Worse = archive.Value(Worse);
        }
    }
}
