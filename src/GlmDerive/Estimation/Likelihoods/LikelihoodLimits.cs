using GlmDerive.Estimation.Degeneracy;
using GlmDerive.LinearAlgebra;
using GlmDerive.Optimisation;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Likelihoods;
using GlmDerive.Passes.Rows;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Estimation.Likelihoods;

/// <summary>
/// Finds the coefficients of a likelihood fit that run off, from the way that its search is heading. Each such
/// direction is followed until nothing is left to gain, and is held there while the others are fitted.
/// </summary>
internal sealed class LikelihoodLimits(Objective objective, EstimableColumns estimable)
{
    /// <summary>
    /// In units of deviance for an average weight of 1, a gain that is none; and a loss that is surely one.
    /// </summary>
    private const double LeastGain = 1e-10,
        SureLoss = 1e-6;

    /// <summary>As shares of the longest move in η, the bounds on what counts as staying.</summary>
    private const double LeastStayingShare = 1e-5,
        MostStayingShare = 1e-2;

    private const int MostDoublings = 14,
        MostDirectionsTried = 100;

    /// <summary>
    /// In units of η, the steps along a ridge; and the share of one below which another coefficient does not move with
    /// it.
    /// </summary>
    private const double RidgeStep = 2,
        NoPart = 1e-3;

    /// <summary>
    /// In units of η, where a limit is all but reached; and the short steps that make up one along a ridge.
    /// </summary>
    private const double FarOut = 15,
        ShortSteps = 8;

    /// <summary>Two objectives that differ by this share of their size are equal.</summary>
    private const double Rounding = 2e-14;

    private const int MostRidgeSteps = 20,
        MostRidgeIterations = 40;

    private readonly List<NullDirection> ridges = [];
    private readonly double[] heading = new double[estimable.Columns.ColumnCount];
    private List<NullDirection> vanished = [];

    /// <summary>The coordinates that are left to fit.</summary>
    public Parametrisation Columns { get; private set; } = estimable.Columns;

    private double NoGain => LeastGain * objective.Scale.Dispersion!.Value;

    private double RealLoss => SureLoss * objective.Scale.Dispersion!.Value;

    /// <summary>The directions that run off at the end of the search; null if none does.</summary>
    public Recession? Found(Point end)
    {
        if (vanished.Count + ridges.Count == 0)
        {
            return null;
        }

        // Where another direction can reach the limit alone, as a level's count or its share of zeros can, neither has
        // a sign.
        double[] signs = [.. heading];
        foreach (NullDirection free in vanished.Count is > 1 and <= MostDirectionsTried ? vanished : [])
        {
            double[] without = vanished.Aggregate(end.Coefficients, (at, other) =>
                Vectors.Sum(
                    at,
                    (other == free ? -1 : 2) * end.Coefficients[other.Column],
                    other.Direction.ToDense(at.Length)
                )
            );
            bool isNeeded = !(
                objective
                    .Evaluate(estimable.Columns, estimable.Columns.PositionOf(without), new Evaluation(Curvature.None))
                    .Objective
                <= end.Objective + RealLoss
            );
            foreach (int column in isNeeded ? default : free.Direction.Indices)
            {
                signs[column] = 0;
            }
        }

        return new SignsOfPath([.. vanished, .. ridges], signs, estimable.Columns) { IsConditional = true };
    }

    /// <summary>A direction in which the likelihood does not change at all, if one was met.</summary>
    public double[]? Confounded { get; private set; }

    /// <summary>
    /// For a limit at which some rows tell nothing more about a predictor: a level without events, ν → ∞, π → 0. Null
    /// if the search is not heading for one.
    /// </summary>
    public double[]? WhereInformationVanishes(Point at)
    {
        // The other coefficients move by about the root of the decrement.
        double shift = at.ShiftOf(at.NewtonStep),
            leastMove =
                shift
                * Math.Clamp(
                    Math.Sqrt(Math.Abs(at.Decrement) / objective.Scale.Dispersion!.Value),
                    LeastStayingShare,
                    MostStayingShare
                );
        var marks = new StillInformative(
            LinearPredictor.At(at.Columns, at.Position),
            [
                .. at.Columns.Predictors.Select(
                    (own, k) => LinearPredictor.Along(own, at.NewtonStep[at.Columns.CoordinatesOf(k)])
                ),
            ],
            at.Scale.Units!,
            Math.Max(leastMove, StillInformative.Nothing)
        );
        Parametrisation candidates = estimable.Columns.Holding(
            column => ridges.Exists(ridge => ridge.Column == column),
            at.Coefficients
        );
        List<NullDirection> free = Aliasing.Find(objective.Rows, candidates, marks);
        if (free.Count <= vanished.Count)
        {
            return null;
        }

        double[] way = Vectors.Scaled(
            1 / Math.Max(shift, StillInformative.Nothing),
            free.Through(at.Columns.DirectionOf(at.NewtonStep))
        );
        if (FollowToLimit(at, way) is not { } limit || !HasVanished(candidates, limit, free.Count, at.Scale.Units!))
        {
            return null;
        }

        vanished = free;
        return Hold(limit, way);
    }

    /// <summary>
    /// For a limit that several parameters reach together, as a Burr's two do on the way to a Weibull. Null if there is
    /// a maximum along the ridge, or none at all.
    /// </summary>
    public double[]? AlongRidge(Point at)
    {
        double[] step = at.Columns.DirectionOf(at.NewtonStep),
            sizes =

            [
                .. at.Columns.Predictors.SelectMany(
                    (own, k) => own.Typical.Select(entry => (entry == 0 ? 1 : Math.Abs(entry)) / at.Scale.Units![k])
                ),
            ];
        double[] weakest = at.Columns.DirectionOf(
            at.Information!.Solve([
                .. at.Information.Norms.Zip(Vectors.Generic(at.Columns.Count), (norm, entry) => norm * entry),
            ])
        );
        int column = at.Columns.Columns.MaxBy(j =>
            Math.Abs(weakest[j]) * sizes[j] * (at.Scale.IsScaleFree![at.Columns.PredictorOf(j)] ? 1 : NoPart)
        );
        double stride = Math.CopySign(RidgeStep / sizes[column], step[column]);

        // On the way to a limit even a short step back loses something, unless the limit is all but reached.
        bool isFar =
            Math.Abs(at.Coefficients[column]) * sizes[column] > FarOut
            && at.Scale.IsScaleFree![at.Columns.PredictorOf(column)];
        List<Point> back = Walk(at, column, -stride / (isFar ? 1 : ShortSteps), (walked, next, _) =>
            isFar ? next.Objective > at.Objective + RealLoss : walked == 2
        );
        if (back.Count > 2 && Math.Abs(back[^1].Objective - back[1].Objective) <= Rounding * at.Totals.Magnitude)
        {
            Confounded = Direction(back[1], back[2]);
            return null;
        }

        List<Point> ahead = Walk(at, column, stride, (_, next, last) => next.Objective > last.Objective - NoGain);
        if (ahead.Count < 2 || ahead[^1].Objective > ahead[^2].Objective + NoGain + ahead[^1].ObjectiveNoise)
        {
            return null;
        }

        double[] way = Direction(ahead[^2], ahead[^1]);
        ridges.Add(new NullDirection(column, SparseVector.Of(Vectors.Scaled(1 / way[column], way)), []));
        return Hold(ahead[^1].Coefficients, way);

        double[] Direction(Point from, Point to) =>
            [
                .. Vectors
                    .Difference(to.Coefficients, from.Coefficients)
                    .Select((change, j) => Math.Abs(change) * sizes[j] < NoPart * RidgeStep ? 0 : change),
            ];
    }

    /// <summary>
    /// Fits with one coefficient held further and further on, after the point itself, until one is the last or fails.
    /// </summary>
    private List<Point> Walk(Point at, int column, double stride, Func<int, Point, Point, bool> isLast)
    {
        List<Point> points = [at];
        while (
            points.Count <= MostRidgeSteps && (points.Count < 2 || !isLast(points.Count - 1, points[^1], points[^2]))
        )
        {
            double[] last = points[^1].Coefficients;
            double[] guess =
                points.Count > 1
                    ? Vectors.Sum(last, 1, Vectors.Difference(last, points[^2].Coefficients))
                    : Vectors.Sum(last, stride, Vectors.Unit(last.Length, column));
            Parametrisation held = Rewhitened(Columns.Holding(j => j == column, guess));
            Optimiser search = (SearchSettings.WithoutCovariance with { MaxIterations = MostRidgeIterations }).Begin(
                objective,
                held,
                held.PositionOf(guess)
            );
            if (!search.At.IsValid || search.Run(MostRidgeIterations) != Outcome.Converged)
            {
                break;
            }

            points.Add(search.At);
        }

        return points;
    }

    /// <summary>
    /// The coefficients where the likelihood has stopped rising along a direction; null if it turns down.
    /// </summary>
    private double[]? FollowToLimit(Point at, double[] way)
    {
        Parametrisation columns = estimable.Columns;
        double[] start = at.Coefficients,
            along = columns.PositionOf(Vectors.Sum(columns.Origin, 1, way));
        (double[]? reached, double least) = (null, at.Objective + at.Decrement);
        for (int doubling = 0; doubling < MostDoublings; doubling++)
        {
            double[] coefficients = Vectors.Sum(start, Math.ScaleB(2, doubling), way);
            Point next = objective.Evaluate(columns, columns.PositionOf(coefficients), new Evaluation(Curvature.None));
            double slope = Spans.Dot(next.Score, along);
            if (!next.IsValid)
            {
                break;
            }

            if (next.Objective > least + next.ObjectiveNoise || slope < -NoGain)
            {
                return null;
            }

            (reached, least) = (coefficients, next.Objective);
            if (slope < NoGain / 10)
            {
                break;
            }
        }

        return reached;
    }

    /// <summary>On a ridge the likelihood is flat too, but every row still has its information.</summary>
    private bool HasVanished(Parametrisation candidates, double[] coefficients, int directions, double[] units)
    {
        Parametrisation columns = estimable.Columns;
        return Aliasing
                .Find(
                    objective.Rows,
                    candidates,
                    new StillInformative(LinearPredictor.At(columns, columns.PositionOf(coefficients)), [], units, 0)
                )
                .Count >= directions;
    }

    private double[] Hold(double[] coefficients, double[] way)
    {
        double longest = way.Max(Math.Abs);
        for (int j = 0; j < heading.Length; j++)
        {
            heading[j] = heading[j] == 0 && Math.Abs(way[j]) > NoPart * NoPart * longest ? way[j] : heading[j];
        }

        Columns = Rewhitened(
            estimable.Columns.Holding(
                vanished.Concat(ridges).Select(free => free.Column).ToHashSet().Contains,
                coefficients
            )
        );
        return coefficients;
    }

    private Parametrisation Rewhitened(Parametrisation columns) =>
        estimable.IsPlain ? columns : EstimableColumns.Whitened((LikelihoodObservations)objective.Rows, columns);

    /// <summary>
    /// A weight of 1 for each predictor of a row that has information about it, and that a step leaves where it is.
    /// </summary>
    private sealed record StillInformative(
        LinearPredictor[] At,
        LinearPredictor[] Step,
        double[] Units,
        double LeastMove
    ) : Summands
    {
        /// <summary>A move in η, or a row's information, that is nothing.</summary>
        public const double Nothing = 1e-9;

        public override void Fill(RowBlock block, PointTotals totals)
        {
            new ObjectiveSummands(At, Curvature.Observed).Fill(block, totals);
            for (int k = 0; k < At.Length; k++)
            {
                Span<double> move = block.Spare,
                    weight = block.Terms.WeightOf(k, k),
                    score = block.Terms.ScoreOf(k);
                move.Clear();
                (k < Step.Length ? Step[k] : null)?.Fill(block.In(Step[k].Columns), move);
                for (int row = 0; row < move.Length; row++)
                {
                    double information = (Math.Abs(weight[row] * Units[k]) + Math.Abs(score[row])) * Units[k];
                    weight[row] =
                        information > Nothing * block.Prior[row] && Math.Abs(move[row]) <= LeastMove * Units[k] ? 1 : 0;
                }
            }

            UnitWeights.ClearCrossWeights(block);
        }
    }

    /// <summary>
    /// Each infinite coefficient has the sign that the search was heading for. Where a whole predictor with slopes runs
    /// off, many ways lead to the limit and no sign is certain.
    /// </summary>
    private sealed class SignsOfPath(List<NullDirection> free, double[] heading, Parametrisation estimable)
        : Recession(free)
    {
        protected override CoefficientLimit[] LimitsOf(int[] columns) =>
            Array.ConvertAll(columns, column =>
                LimitAlong(RunsOffWhole(estimable.Predictors[estimable.PredictorOf(column)]) ? 0 : heading[column])
            );

        private bool RunsOffWhole(PredictorColumns predictor) =>
            predictor.Count > 1
            && Array.TrueForAll(predictor.Columns, column =>
                Free.Exists(direction => direction.Column == predictor.Layout.FirstColumn + column)
            );
    }
}
