using GlmDerive.Designs;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Estimation.Degeneracy;

/// <summary>
/// The directions of recession: those in which each candidate row goes its own way or stays. Questions are answered on
/// a few of the rows' constraints in memory; a pass then tries the answer on them all, and adds those that it fails
/// (cutting planes).
/// </summary>
internal sealed class RecessionCone(Observations rows, RecessionCandidates candidates, FreeSpace space)
{
    /// <summary>
    /// A pass brings back about this many constraints for each dimension, and so the next fails on a twentieth as many
    /// rows.
    /// </summary>
    private const int ConstraintsPerDimension = 20,
        LeastConstraints = 1000;

    /// <summary>
    /// A handful of rounds is usual. Only rounding could need more than these and one for each dimension.
    /// </summary>
    private const int MostRounds = 50;

    /// <summary>How far a trial direction goes, as a multiple of what brings a coefficient to 0.</summary>
    private const double JustPast = 1.01;

    /// <summary>So many coefficients are decided side by side. It is fixed, so that threads change no result.</summary>
    private const int Wave = 8;

    /// <summary>The least slope against a coefficient's sign for which another's direction serves it too.</summary>
    private const double ClearSlope = 1e-6;

    private Polyhedron held = new();
    private double[] interior = [];

    /// <summary>Every row that some direction moves; null if there is none.</summary>
    /// <param name="guess">The first direction to try. The rows that it moves least bound the cone, or nearly.</param>
    public SeparatedRows? FindSeparatedRows(double[] guess)
    {
        interior = guess;
        for (int round = 0; round < MostRounds + space.Dimension; round++)
        {
            FailedConstraints failed = rows.Run(Trial([interior], isStrict: true) with { TakesNearest = round == 0 });
            held.Add(failed.Constraints);
            if (!failed.HasFailed[0])
            {
                return failed.Separated;
            }

            if (!FindInterior())
            {
                return null;
            }
        }

        throw new GlmConvergenceException(
            "No estimate was reached: the data are so nearly separated that rounding hides whether they are. "
                + "Centre and scale the predictors, or simplify the model.",
            new double[space.Columns.Layout.Design.ColumnCount]
        );
    }

    /// <summary>
    /// For each coefficient, the sign that it has along every direction that reaches the supremum, if it has one.
    /// </summary>
    public CoefficientLimit[] LimitsOf(int[] columns)
    {
        var limits = new CoefficientLimit?[columns.Length];
        double[]?[] gradients = Array.ConvertAll(columns, GradientOf);
        double[] rises = Array.ConvertAll(gradients, gradient => gradient is null ? 0 : Spans.Dot(gradient, interior));
        for (int j = 0; j < columns.Length; j++)
        {
            limits[j] = Math.Abs(rises[j]) <= Polyhedron.Tolerance ? CoefficientLimit.Undetermined : null;
        }

        while (Array.Exists(limits, limit => limit is null))
        {
            // A coefficient has the interior direction's sign, unless some other direction gives it the opposite one.
            int[] open =
            [
                .. Enumerable.Range(0, columns.Length).Where(j => limits[j] is null).OrderBy(j => Math.Abs(rises[j])),
            ];
            double[]?[] opposites = DirectionsTowards([
                .. open.Select(j => Vectors.Scaled(-Math.Sign(rises[j]), gradients[j])),
            ]);
            List<(int Index, double[] Direction)> trials = [];
            foreach ((int j, double[]? opposite) in open.Zip(opposites))
            {
                if (opposite is null)
                {
                    limits[j] = rises[j] > 0 ? CoefficientLimit.PositiveInfinity : CoefficientLimit.NegativeInfinity;
                    continue;
                }

                // Just past the change of sign, the direction is still far from most constraints.
                double[] mixed = Vectors.Sum(
                    interior,
                    -JustPast * rises[j] / Spans.Dot(gradients[j], opposite),
                    opposite
                );
                trials.Add((j, Vectors.Scaled(1 / Vectors.Length(mixed), mixed)));
            }

            Confirm(trials, limits);
        }

        return Array.ConvertAll(limits, limit => limit!.Value);
    }

    /// <summary>For each target, a direction of the held cone with a positive product with it, or null.</summary>
    private double[]?[] DirectionsTowards(double[][] targets)
    {
        var found = new double[]?[targets.Length];
        var cone = new WidenedCone(held, interior);
        List<double[]> edges = [];
        foreach (int[] wave in Enumerable.Range(0, targets.Length).Chunk(Wave))
        {
            rows.Parallelism.Run(wave.Length, isWorthSharing: space.Dimension > Wave, k =>
                found[wave[k]] = edges.Find(edge => Spans.Dot(edge, targets[wave[k]]) > ClearSlope)
                    ?? cone.DirectionTowards(targets[wave[k]])
            );
            edges.AddRange([.. wave.Select(j => found[j]).OfType<double[]>().Except(edges)]);
        }

        return found;
    }

    private void Confirm(List<(int Index, double[] Direction)> trials, CoefficientLimit?[] limits)
    {
        if (trials.Count == 0)
        {
            return;
        }

        FailedConstraints failed = rows.Run(Trial([.. trials.Select(trial => trial.Direction)], isStrict: false));
        double[][] fresh = [.. failed.Constraints.Where(IsNew)];
        held.Add(fresh);
        for (int k = 0; k < trials.Count; k++)
        {
            bool holds = fresh.Length == 0 || !(failed.HasFailed[k] || failed.IsPartial);
            limits[trials[k].Index] = holds ? CoefficientLimit.Undetermined : null;
        }
    }

    /// <summary>Only rounding can fail a constraint that is held already.</summary>
    private bool IsNew(double[] constraint) =>
        !held.Constraints.Any(known => known[0] == constraint[0] && known.AsSpan().SequenceEqual(constraint));

    /// <summary>
    /// Shrinks the space until some direction moves every row that is held; false if nothing is left of it.
    /// </summary>
    private bool FindInterior()
    {
        while (true)
        {
            (double[]? found, List<double[]> opposed) = held.FindInterior(space.Dimension);
            if (found is not null)
            {
                interior = found;
                return true;
            }

            opposed.ForEach(space.Fix);
            if (space.IsEmpty)
            {
                return false;
            }

            double[][] left = [.. held.Constraints.Select(space.Project).OfType<double[]>()];
            held = new Polyhedron();
            held.Add(left);
        }
    }

    private ConstraintPass Trial(double[][] directions, bool isStrict)
    {
        double blocks = Math.Ceiling((double)rows.Design.RowCount / DesignBlock.Capacity);
        int mostInBlock = (int)
            Math.Ceiling(Math.Max(ConstraintsPerDimension * space.Dimension, LeastConstraints) / blocks);
        return new(candidates, space, directions, isStrict, mostInBlock);
    }

    private double[]? GradientOf(int column)
    {
        PredictorColumns columns = space.Columns;
        return column == 0 && columns.HasIntercept
            ? space.GradientOf(
                [.. Enumerable.Range(0, columns.Count)],
                [1, .. Vectors.Scaled(-1, columns.Centres.AsSpan(1))]
            )
            : space.GradientOf([columns.CoordinateOf(column)], [1]);
    }
}
