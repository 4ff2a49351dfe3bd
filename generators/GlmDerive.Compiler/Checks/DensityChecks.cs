using GlmDerive.Algebra;
using Point = System.Collections.Generic.Dictionary<GlmDerive.Algebra.Symbol, double>;

namespace GlmDerive.Compiler;

/// <summary>
/// Tests a density as it was written, and what was derived against it. A wrong normaliser derives plausible formulas,
/// and only this can see it.
/// </summary>
internal sealed class DensityChecks(DistributionDeclaration declaration, Density density, IReadOnlyList<Point> samples)
{
    public const double Tolerance = 1e-7;

    /// <summary>What the quadrature aims for, so that its own error is well inside the tolerance.</summary>
    private const double Accuracy = 1e-10;

    /// <summary>One more than it takes to decide a claim.</summary>
    private const int PointsOfOneClaim = 4;

    private readonly Symbol y = declaration.Response.Symbol;

    /// <summary>The density under test, which gains its normaliser once that is found.</summary>
    public Density Density { get; set; } = density;

    public List<CheckResult> Results { get; } = [];

    public void RequireNoNegative()
    {
        RequireNoNegative(y, Density.Support, Density.Formula, isVariance: false);
        foreach (PointMass mass in Density.Masses)
        {
            if (samples.FirstOrDefault(point => mass.Probability.At(point) is not (>= 0 and <= 1)) is { } point)
            {
                throw new RefusalException(
                    DiagnosticKind.Negative,
                    mass.Range,
                    "A mass is a probability, neither negative nor above 1, but this is "
                        + $"{Printable.Number(mass.Probability.At(point))} at {Printable.Point(point)}. "
                        + "Correct it, or narrow the sets."
                );
            }
        }
    }

    public void RequireNoNegative(Symbol along, DeclaredSet set, Expr formula, bool isVariance)
    {
        // A series may take any time at the far values, and needs no trial there if its terms keep their sign.
        bool isCostly = formula.Parts().Exists(part => part is Accumulation);
        Point[] points =
        [
            .. samples
                .Concat(isCostly ? [] : Samples.Far(declaration))
                .Where(point => isVariance || Density.HasValuesAt(point)),
        ];
        string what = isVariance ? "variance" : "density";
        foreach (Point point in points)
        {
            var evaluation = new Evaluation(along, point);
            Func<double, (double Log, double Sign)> at = evaluation.LogOf(formula);
            (double lower, double upper, double step) = set.At(point);
            double[] across = isCostly
                ? Samples.Across((lower, upper, step), 9, 3)
                : Samples.Across((lower, upper, step));
            double[] values = step == 0 ? across : [.. across, .. new[] { lower, upper }.Where(end => end.IsFinite())];
            Evaluator.Spend(2 * values.Length, evaluation.Size);
            foreach (double value in values.OrderBy(Math.Abs))
            {
                // Rounding may spoil a point far out, or alone among its neighbours.
                bool isOrdinary = Math.Abs(value) < 30 && samples.Contains(point);
                double[] around = step == 0 ? [value, value * (1 - 1e-6), value * (1 + 1e-6)] : [value];
                if (
                    around.All(near =>
                        at(near) is { Sign: < 0, Log: > double.NegativeInfinity and < double.PositiveInfinity }
                    ) || (isVariance && isOrdinary && at(value).Log == double.NegativeInfinity)
                )
                {
                    throw Refusal(
                        DiagnosticKind.Negative,
                        $"The {what} is {(at(value).Sign < 0 ? "negative" : "0")} at "
                            + $"{Printable.Point(point.With(along, value))}. Correct the formula, or narrow "
                            + "the sets so that they leave such values out."
                    );
                }

                if (
                    isOrdinary
                    && new[] { 0, 1e-9, -1e-9 }.All(shift =>
                        at(value + shift) is var found && double.IsNaN(found.Log + found.Sign)
                    )
                )
                {
                    throw Refusal(
                        DiagnosticKind.Undefined,
                        $"The {what} has no real value at {Printable.Point(point.With(along, value))}: it "
                            + "takes the logarithm or the root of a negative "
                            + $"number{(isCostly ? ", or a sum does not converge" : "")}. "
                            + "Correct the formula, or narrow the sets."
                    );
                }
            }
        }

        Results.Add(new CheckResult(Claim.NotNegative, points.Length, 0));
    }

    /// <summary>Refuses a kernel that has no normaliser.</summary>
    public void RequireConvergence()
    {
        (Point Point, double? End)[] divergent =
        [
            .. samples.Select(point => (point, Density.DivergentEnd(point))).Where(found => found.Item2 is not null),
        ];
        if (divergent is [var (point, end), ..])
        {
            throw Refusal(
                DiagnosticKind.Divergent,
                $"The {(Density.IsDiscrete ? "sum" : "integral")} of this kernel diverges as {y} nears "
                    + $"{Printable.Number(end!.Value)}, at {Printable.Point(point)}, so it has no normaliser. "
                    + (
                        divergent.Length == samples.Count
                            ? "Correct the formula or the support."
                            : "Narrow the sets to the values at which it converges."
                    )
            );
        }
    }

    public void RequireTotalOne()
    {
        (Point Point, double Total)[] totals =
        [
            .. Integrals([Number.One])
                .Where(found => found.Sums.Errors[0] <= Math.Max(Tolerance, 0.01 * Math.Abs(found.Sums.Values[0] - 1)))
                .Take(Density.IsNested ? PointsOfOneClaim : samples.Count)
                .Select(found => (found.Point, found.Sums.Values[0])),
        ];
        if (totals.Length == 0 && samples.All(point => Density.DivergentEnd(point) is not null))
        {
            totals = [(samples[0], double.PositiveInfinity)];
        }

        (Point Point, double Total)[] wrong = [.. totals.Where(found => !(Math.Abs(found.Total - 1) <= 3 * Tolerance))];
        if (wrong.Length > 1 || wrong.Any(found => Math.Abs(found.Total - 1) > 1e-4))
        {
            (Point point, double total) = wrong[0];
            string amount = Printable.Number(total, Math.Abs(total - 1) < 1e-4 ? 10 : 6),
                keyword = Density.IsDiscrete ? "pmf" : "pdf";
            bool areFinite = Array.TrueForAll(totals, other => other.Total > 0 && other.Total.IsFinite());
            string advice =
                areFinite && Array.TrueForAll(totals, other => Samples.Close(other.Total, total, 1e-6))
                    ? "Divide it by that constant, or correct the support."
                : wrong.Length < totals.Length ? "It does at other values, so narrow the sets, or correct the support."
                : Density.IsDiscrete
                    ? "Correct its normalising factor or the support; a mass function takes no Jacobian."
                : "Correct its normalising factor or the support. "
                    + "If it is for counts, the support is 'integers [0, inf)'.";
            throw Refusal(
                declaration.IsProportional ? DiagnosticKind.Divergent : DiagnosticKind.WrongTotal,
                $"The density{(Density.Masses.Count > 0 ? " and its masses" : "")} must total 1 over its "
                    + $"support, but totals {amount} at {Printable.Point(point)}. {advice}"
                    + (
                        areFinite && !declaration.IsProportional
                            ? $" To have the normaliser found for you, write '{keyword} proportional to'."
                            : ""
                    )
            );
        }

        Results.Add(
            new CheckResult(
                Claim.TotalsOne,
                wrong.Length == 0 ? totals.Length : 0,
                totals.Select(found => Math.Abs(found.Total - 1)).DefaultIfEmpty().Max()
            )
        );
    }

    /// <summary>
    /// E[score] = 0 and Var[score] = −E[Hessian], along one oblique direction. They hold only in the parameters that
    /// move neither the support nor a kink.
    /// </summary>
    public void RequireScoreIdentities(DistributionDerivation derived)
    {
        int[] regular =
        [
            .. Enumerable
                .Range(0, derived.Score.Count)
                .Where(index => derived.IsRegularIn(declaration.Parameters[index].Symbol)),
        ];
        if (regular.Length == 0)
        {
            return;
        }

        Expr score = Sum.Of(regular.Select(index => Along(index) * derived.Score[index]));
        Expr curvature = Sum.Of(
            regular.SelectMany(row =>
                regular
                    .Where(column => column >= row)
                    .Select(column =>
                        (column == row ? 1 : 2) * Along(row) * Along(column) * derived.Hessian[row][column]
                    )
            )
        );
        double[][] found =
        [
            .. Settled(
                    [Number.One, score, score.Pow(2), curvature],
                    Density.HoldsSeries(score) ? PointsOfOneClaim - 1 : PointsOfOneClaim
                )
                .Select(at => at.Values),
        ];
        Judge(Claim.ScoreHasMeanZero, found.Select(at => at[1] / Math.Sqrt(at[2])));
        Judge(Claim.InformationIdentity, found.Select(at => (at[3] / at[2]) + 1));

        static Rational Along(int index) => new(7, 7 + (3 * index));
    }

    /// <summary>Refuses a parameter whose score is 0 wherever it is tried.</summary>
    public void RequireEffect(DistributionDerivation derived)
    {
        foreach (
            (DeclaredSymbol parameter, Expr score) in declaration.Parameters.Zip(
                derived.Score,
                (parameter, score) => (parameter, score)
            )
        )
        {
            if (
                (Density.IsDiscrete ? !derived.Support.Has(parameter.Symbol) : derived.IsRegularIn(parameter.Symbol))
                && !Density.Masses.Any(mass => mass.Probability.Has(parameter.Symbol))
                && samples.All(point =>
                    Responses(point).Select(Evaluator.Compile(score, y, point)).All(value => Math.Abs(value) < 1e-11)
                )
            )
            {
                throw Refusal(
                    DiagnosticKind.AbsentParameter,
                    $"'{parameter.Name}' cancels out of the density, so data can say nothing about it. "
                        + "Correct the formula, or remove the parameter."
                );
            }
        }
    }

    /// <summary>Compares a distribution function with the density's integral, and its steps with the density.</summary>
    /// <returns>Where it is wrong and what it should be, or else how well it held.</returns>
    public (string? Fault, CheckResult Result) Compare(Expr cdf, int integrals)
    {
        List<double> errors = [];
        foreach (Point point in samples)
        {
            Func<double, double> function = Evaluator.Compile(cdf, y, point),
                value = Evaluator.Compile(Density.Formula, y, point);
            double[] responses = Responses(point);
            double middle = responses
                .OrderBy(at => Math.Abs(function(at) - 0.5) is var gap && gap.IsFinite() ? gap : 1)
                .First();
            if (
                errors.Count < integrals
                && Density.Integrate(point, [Number.One], Accuracy, middle)
                    is { Errors: [<= Tolerance], Values: [var integral] }
            )
            {
                errors.Add(Math.Abs(function(middle) - integral));
                if (!(errors[^1] <= 10 * Tolerance))
                {
                    return (
                        $"At {Printable.Point(point.With(y, middle))} it is "
                            + $"{Printable.Number(function(middle))}, but the density gives "
                            + $"{Printable.Number(integral)}."
                            + (
                                Samples.Close(1 - function(middle), integral, 1e-5)
                                    ? " That is the survival function: subtract it from 1."
                                    : ""
                            ),
                        null!
                    );
                }
            }

            (double lower, double upper, double step) = Density.Support.At(point);
            foreach (double at in responses)
            {
                double width = 1e-5 * Math.Min(1, Math.Min(at - lower, upper - at)),
                    rise = step == 0
                        ? function(at + width) - function(at - width)
                        : function(at) - (at > lower ? function(at - step) : 0);
                double mass =
                    step == 0 ? width * (value(at - width) + (4 * value(at)) + value(at + width)) / 3 : value(at);
                if (Math.Abs(rise - mass) > (1e-5 * mass) + 1e-11)
                {
                    return (
                        $"At {Printable.Point(point.With(y, at))} its {(step == 0 ? "slope" : "step")} "
                            + "is not the density.",
                        null!
                    );
                }
            }
        }

        return (
            null,
            new CheckResult(Claim.CdfIsIntegral, errors.Count == 0 ? 0 : samples.Count, errors.DefaultIfEmpty().Max())
        );
    }

    /// <summary>The expectations of some functions of y, at the first samples where all of them settle.</summary>
    public IEnumerable<(Point Point, double[] Values)> Settled(
        Expr[] functions,
        int count = PointsOfOneClaim,
        Func<Point, bool>? isWanted = null
    ) =>
        Integrals(functions, isWanted)
            .Where(found => found.Sums.Errors.All(error => error <= Tolerance))
            .Take(count)
            .Select(found => (found.Point, found.Sums.Values));

    /// <summary>A mistake shows at most points, and rounding at a few.</summary>
    public void Judge(Claim claim, IEnumerable<double> outcomes)
    {
        double[] errors = [.. outcomes.Where(error => !double.IsNaN(error)).Select(Math.Abs)];
        double[] held = [.. errors.Where(error => error <= 100 * Tolerance)];
        if (errors.Length - held.Length > Math.Max(1, held.Length))
        {
            throw Refusal(
                DiagnosticKind.FailedCheck,
                $"The derivation failed the check {claim}, by {Printable.Number(errors.Max(), 2)}. "
                    + "This is a fault in GlmDerive; another spelling of the formula may get round it."
            );
        }

        Results.Add(
            new CheckResult(claim, errors.Any(error => error > 1e-3) ? 0 : held.Length, held.DefaultIfEmpty().Max())
        );
    }

    private double[] Responses(Point point) =>
        [
            .. new[] { -2.9, -1.3, -0.45, 0.35, 1.1, 2.3 }
                .Select(place => Samples.Inside(Density.Support.At(point), place))
                .Distinct(),
        ];

    private IEnumerable<(Point Point, Totals Sums)> Integrals(Expr[] functions, Func<Point, bool>? isWanted = null)
    {
        bool isCostly = functions.Append(Density.Formula).Any(Density.HoldsSeries);
        return (isCostly ? Samples.Central(declaration) : samples.Concat(Samples.Mild(declaration)))
            .Where(point => Density.HasValuesAt(point) && isWanted?.Invoke(point) != false)
            .Select(point => (point, sums: Density.Integrate(point, functions, isCostly ? Tolerance / 5 : Accuracy)!))
            .Where(found => found.sums is not null);
    }

    private RefusalException Refusal(DiagnosticKind kind, string message) =>
        new(kind, declaration.FormulaRange, message);
}
