using GlmDerive.LinearAlgebra;
using GlmDerive.Optimisation;
using GlmDerive.Passes;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Estimation.Variances;

/// <summary>The criterion at one value of its parameters.</summary>
/// <param name="Parameters">The components', then the held coordinates, then any nuisance parameter.</param>
/// <param name="Value">−2 times the logarithm of the approximate marginal likelihood.</param>
/// <param name="Gradient">By the parameters.</param>
/// <param name="Mode">Where the integrand is greatest.</param>
internal sealed record LaplacePoint(double[] Parameters, double Value, double[] Gradient, Mode Mode)
{
    /// <summary>The second derivative by the nuisance parameter.</summary>
    public double NuisanceCurvature { get; init; }
}

/// <summary>
/// Laplace's approximation to the likelihood with the normal and the flat coordinates integrated out, and its exact
/// gradient. That takes one pass and one solution more than the value, however many parameters there are.
/// </summary>
internal sealed record LaplaceCriterion(ConditionalLikelihood Likelihood, PriorStructure Structure)
{
    /// <summary>On the nuisance parameter's line, where both errors of a central difference are small.</summary>
    private const double NuisanceStep = 1e-3;

    private const int MostInnerIterations = 100;

    private static readonly Evaluation Each = new(Curvature.Observed, WithDeviance: true);

    /// <summary>The weights stay those of the point that it starts from, so no row is read.</summary>
    public bool IsFrozen { get; init; }

    private bool HasNuisance => Likelihood.NuisanceStart is not null;

    private Range HeldParameters => Structure.ParameterCount..(Structure.ParameterCount + Structure.Outer.Length);

    public double NuisanceOf(double[] parameters) => HasNuisance ? parameters[^1] : 0;

    /// <summary>Null where the integrand has no ordinary maximum.</summary>
    /// <param name="parameters">Where.</param>
    /// <param name="near">A mode to start from.</param>
    /// <param name="decrement">How near the mode is near enough, in units of φ.</param>
    public LaplacePoint? At(double[] parameters, Mode near, double decrement)
    {
        double nuisance = NuisanceOf(parameters);
        Observations rows = Likelihood.RowsAt(nuisance);
        Mode guess = near.Extrapolated(Structure.At(parameters), parameters.AsSpan(HeldParameters), rows.Parallelism);
        double[] unmoved = [.. near.Position];
        Array.ForEach(Structure.Outer, i => unmoved[i] = guess.Position[i]);
        Mode? mode = IsFrozen
            ? guess
            : FindMode(guess.Prior, guess.Position, nuisance, decrement)
                ?? FindMode(guess.Prior, unmoved, nuisance, decrement);
        if (mode is not { Information.SmallestPivot: > 0 })
        {
            return null;
        }

        double[] slope = IsFrozen
            ? new double[mode.Position.Length]
            : DeterminantSlope.Of(rows, Likelihood.Scale, mode.Position, mode.Information);
        double value = ValueAt(mode, nuisance, slope);
        double Beside(double step) =>
            !Likelihood.HasShape ? ValueAt(mode, nuisance + step, slope)
            : IsFrozen ? value
            : FindMode(mode.Prior, mode.Position, nuisance + step, decrement * NuisanceStep * NuisanceStep) is { } moved
                ? ValueAt(moved, nuisance + step, slope)
            : double.NaN;
        (double above, double below) = HasNuisance ? (Beside(NuisanceStep), Beside(-NuisanceStep)) : (value, value);
        double[] gradient =
        [
            .. Gradient(parameters, mode, slope),
            .. HasNuisance ? [(above - below) / (2 * NuisanceStep)] : (double[])[],
        ];
        return double.IsFinite(value + Spans.Total(gradient).Magnitude)
            ? new(parameters, value, gradient, mode)
            {
                NuisanceCurvature = (above - (2 * value) + below) / (NuisanceStep * NuisanceStep),
            }
            : null;
    }

    /// <summary>One pass, with no search; null if the position is not valid.</summary>
    public Mode? Evaluate(GaussianPrior prior, double[] position, double nuisance) =>
        ObjectiveOf(prior, nuisance).Evaluate(Structure.Columns, position, Each) is { IsValid: true } at
            ? Mode.Of(at, Likelihood)
            : null;

    /// <summary>The average information of Gilmour, Thompson and Cullis (1995), which is near the Hessian.</summary>
    public Triangle AverageInformation(LaplacePoint at)
    {
        (Mode mode, GaussianPrior prior) = (at.Mode, at.Mode.Prior);
        double[] u = prior.Inverse.Multiply(mode.Position);
        List<double[]> moves =
        [
            .. Slopes(at.Parameters)
                .Select(slope =>
                    Vectors.Sum(
                        slope.Multiply(u),
                        1,
                        prior.CovarianceRoot.Multiply(slope.MultiplyTransposed(mode.Score))
                    )
                ),
            .. Structure.Outer.Select(i => Vectors.Scaled(Math.Sqrt(2), Vectors.Unit(u.Length, i))),
        ];
        var average = new Triangle(at.Parameters.Length);
        double dispersion = Likelihood.DispersionAt(NuisanceOf(at.Parameters));
        for (int a = 0; a < moves.Count; a++)
        {
            SparseSymmetric rows = mode.Information.Likelihood;
            double[] left = rows.Multiply(
                Vectors.Difference(moves[a], mode.Information.Solve(rows.Multiply(moves[a])))
            );
            for (int b = a < Structure.ParameterCount ? 0 : Structure.ParameterCount; b <= a; b++)
            {
                average[a, b] = Spans.Dot(moves[b], left) / dispersion;
            }
        }

        if (HasNuisance)
        {
            average.Entries[^1] = at.NuisanceCurvature;
        }

        return average;
    }

    private IEnumerable<SparseRows> Slopes(double[] parameters) =>
        Structure.Components.SelectMany(
            (component, c) => component.Start.Select((_, a) => Structure.Slope(parameters, c, a))
        );

    private Objective ObjectiveOf(GaussianPrior prior, double nuisance) =>
        new(Likelihood.RowsAt(nuisance), Likelihood.Scale) { Penalty = prior };

    private Mode? FindMode(GaussianPrior prior, double[] position, double nuisance, double decrement)
    {
        Objective objective = ObjectiveOf(prior, nuisance);
        var search = new Optimiser(
            objective.Evaluate(Structure.Columns, position, Each),
            new NewtonSteps(Each.Curvature),
            new LineSearch(objective, new StepCap()),
            new DecrementBelow(decrement * Likelihood.DispersionAt(nuisance)),
            new SafeSchedule(objective, Each)
        );
        return search.At.IsValid && search.Run(MostInnerIterations) == Outcome.Converged && !search.At.IsDamped
            ? Mode.Of(search.At, Likelihood)
            : null;
    }

    /// <summary>The determinant is corrected for the step that is left, so the error is of the second order.</summary>
    private double ValueAt(Mode mode, double nuisance, double[] slope)
    {
        double dispersion = Likelihood.DispersionAt(nuisance);
        return Likelihood.Criterion(mode, nuisance)
            + (mode.Prior.ValueAt(mode.Position) / dispersion)
            + mode.Information.LogDeterminant()
            + Spans.Dot(slope, mode.Step)
            - (Structure.FlatCount * Math.Log(2 * Math.PI * dispersion));
    }

    /// <summary>
    /// With A = ΛᵀHΛ + I, the determinant's slope t and the adjoint a = A⁻¹Λᵀt, a held coordinate has the slope
    /// g = −2s/φ + t − HΛa. A parameter of Λ has gᵀΛ′u + sᵀΛ′a + 2·tr((I − A⁻¹)Λ⁻¹Λ′).
    /// </summary>
    private IEnumerable<double> Gradient(double[] parameters, Mode mode, double[] slope)
    {
        (GaussianPrior prior, PosteriorInformation information) = (mode.Prior, mode.Information);
        double[] position = Vectors.Sum(mode.Position, 1, mode.Step),
            score = Vectors.Difference(mode.Score, information.Likelihood.Multiply(mode.Step)),
            u = prior.Inverse.Multiply(position),
            adjoint = information.Spherical.Solve(prior.CovarianceRoot.MultiplyTransposed(slope)),
            g = Vectors.Difference(slope, information.Likelihood.Multiply(prior.CovarianceRoot.Multiply(adjoint)));
        Spans.AddScaled(g, -2 / Likelihood.DispersionAt(NuisanceOf(parameters)), score);
        foreach ((int c, VarianceComponent component) in Structure.Components.Index())
        {
            Triangle byEntry = SlopeByFactor(c, information, (i, j) => (g[i] * u[j]) + (score[i] * adjoint[j]));
            for (int a = 0; a < component.Start.Length; a++)
            {
                yield return Spans.Dot(
                    byEntry.Entries,
                    component.Slope(parameters[Structure.ParametersOf(c)], a).Entries
                );
            }
        }

        foreach (int i in Structure.Outer)
        {
            yield return g[i];
        }
    }

    /// <summary>The criterion's slope by each entry of a component's factor, summed over its levels.</summary>
    private Triangle SlopeByFactor(int c, PosteriorInformation information, Func<int, int, double> throughMode)
    {
        (VarianceComponent component, int[] coordinates) = (Structure.Components[c], Structure.Coordinates[c]);
        (SparseRows inverse, ISelectedInverse spherical) = (information.Prior.Inverse, information.SphericalInverse);
        var sums = new Triangle(component.Width);
        for (int place = 0; place < coordinates.Length; place++)
        {
            int i = place % component.Width,
                first = place - i;
            for (int j = component.IsDiagonal ? i : 0; j <= i; j++)
            {
                int column = coordinates[first + j];
                sums[i, j] += throughMode(coordinates[place], column);
                for (int k = i; k < (component.IsDiagonal ? i + 1 : component.Width); k++)
                {
                    int row = coordinates[first + k];
                    sums[i, j] +=
                        2
                        * inverse.ValuesOf(row)[component.IsDiagonal ? 0 : i]
                        * ((row == column ? 1 : 0) - spherical.At(row, column));
                }
            }
        }

        return sums;
    }
}
