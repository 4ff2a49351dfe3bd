using GlmDerive.Algebra;
using Point = System.Collections.Generic.Dictionary<GlmDerive.Algebra.Symbol, double>;

namespace GlmDerive.Compiler;

/// <summary>
/// Tests a declaration and its derivation against the density as written. A wrong normaliser derives a plausible b, and
/// only this can see it.
/// </summary>
internal sealed class DensityChecks(FamilyDeclaration family, IReadOnlyList<Point> samples)
{
    private const double Tolerance = 1e-7;
    private const int StepsOfOneIntegral = 150_000;

    private readonly Symbol y = family.Response.Symbol,
        p = family.Parameter.Symbol;

    public List<CheckResult> Results { get; } = [];

    public void RequireNoNegative()
    {
        Point[] points = [.. samples, .. Samples.Far(family)];
        (DeclaredSymbol along, Expr formula, string what) = family.IsQuasi
            ? (family.Parameter, family.Formula, "variance")
            : (family.Response, family.Density, "density");
        foreach (Point point in points)
        {
            Func<double, (double Log, double Sign)> at = Evaluator.CompileLog(formula, along.Symbol, point);
            (double lower, double upper, double step) = along.Set.At(point);
            double[] values =
                step == 0
                    ? Samples.Across((lower, upper, 0))
                    :
                    [
                        .. Samples
                            .Across((lower, upper, step))
                            .Concat(new[] { lower, upper }.Where(end => end.IsFinite())),
                    ];
            Evaluator.Spend(2 * values.Length, formula.Size);
            foreach (double value in values.OrderBy(Math.Abs))
            {
                // Rounding may spoil a point far out, or alone among its neighbours.
                bool isOrdinary = Math.Abs(value) < 30 && samples.Contains(point);
                double[] around = step == 0 ? [value, value * (1 - 1e-6), value * (1 + 1e-6)] : [value];
                if (
                    around.All(near =>
                        at(near) is { Sign: < 0, Log: > double.NegativeInfinity and < double.PositiveInfinity }
                    ) || (family.IsQuasi && isOrdinary && at(value).Log == double.NegativeInfinity)
                )
                {
                    throw Refusal(
                        DiagnosticKind.Negative,
                        $"The {what} is {(at(value).Sign < 0 ? "negative" : "0")} at "
                            + $"{Printable.Point(point.With(along.Symbol, value))}. Correct the formula, or "
                            + "narrow the sets so that they leave such values out."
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
                        $"The {what} has no real value at "
                            + $"{Printable.Point(point.With(along.Symbol, value))}: it takes the logarithm "
                            + "or the root of a negative number. Correct the formula, or narrow the sets."
                    );
                }
            }
        }

        Results.Add(new CheckResult(Claim.NotNegative, points.Length, 0));
    }

    public void RequireTotalOne()
    {
        (Point Point, double Total)[] totals =
        [
            .. Integrals([Number.One])
                .Where(found => found.sums.Errors[0] <= Math.Max(Tolerance, 0.01 * Math.Abs(found.sums.Values[0] - 1)))
                .Take(samples.Count)
                .Select(found => (found.point, found.sums.Values[0])),
        ];
        (Point Point, double Total)[] wrong = [.. totals.Where(found => !(Math.Abs(found.Total - 1) <= 3 * Tolerance))];
        if (wrong.Length > 1 || wrong.Any(found => Math.Abs(found.Total - 1) > 1e-4))
        {
            (Point point, double total) = wrong[0];
            string amount = Printable.Number(total, Math.Abs(total - 1) < 1e-4 ? 10 : 6);
            string advice =
                total.IsFinite()
                && total > 0
                && Array.TrueForAll(totals, other => Samples.Close(other.Total, total, 1e-6))
                    ? "Divide it by that constant, or correct the support."
                : family.IsDiscrete
                    ? "Correct its normalising factor or the support; a mass function takes no Jacobian."
                : "Correct its normalising factor or the support. "
                    + "If it is for counts, the support is 'integers [0, inf)'.";
            throw Refusal(
                DiagnosticKind.WrongTotal,
                $"The density must total 1 over its support, but totals {amount} at {Printable.Point(point)}. {advice}"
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

    /// <summary>The moments of T and of the score, against the derived mean and variance.</summary>
    public void RequireMoments(FamilyDerivation derived)
    {
        Expr score = derived.LogDensity!.Derivative(p),
            variance = derived.Scale * derived.VarianceOfParameter,
            centred = derived.Statistic - derived.Mean;
        Expr[] functions = [Number.One, centred, centred.Pow(2), score, score.Pow(2), score.Derivative(p)];
        (double[] Totals, double Variance)[] found =
        [
            .. Integrals(functions)
                .Where(pair => pair.sums.Errors.All(doubt => doubt <= Tolerance))
                .Take(4)
                .Select(pair => (pair.sums.Values, variance.At(pair.point))),
        ];
        Judge(Claim.MeanOfStatistic, found.Select(at => at.Totals[1] / Math.Sqrt(at.Variance)));
        Judge(Claim.VarianceOfStatistic, found.Select(at => (at.Totals[2] / at.Variance) - 1));
        Judge(Claim.ScoreHasMeanZero, found.Select(at => at.Totals[3] / Math.Sqrt(at.Totals[4])));
        Judge(Claim.InformationIdentity, found.Select(at => (at.Totals[5] / at.Totals[4]) + 1));
    }

    /// <summary>Every formula that code is made from, against the density and against the others.</summary>
    public void RequireAgreement(FamilyDerivation derived)
    {
        if (!family.IsQuasi)
        {
            Expr form =
                (((derived.Statistic * derived.NaturalParameter!) - derived.InParameter.Cumulant!) / derived.Scale)
                + derived.BaseMeasure!;
            Judge(
                Claim.FormIsDensity,
                samples
                    .Select(
                        (point, index) =>
                            point.With(y, Samples.Inside(family.Response.Set.At(point), 0.9 - (0.3 * index)))
                    )
                    .Select(point =>
                        Difference(form.At(point), Evaluator.CompileLog(family.Density, null, point)(0).Log)
                    )
            );
        }

        Judge(
            Claim.LinkUndoesMean,
            samples.Select(point =>
            {
                Coordinate exact = derived.InParameter;
                Point all = point
                    .With(derived.Mu, exact.Mean.At(point))
                    .With(derived.Theta, exact.Theta?.At(point) ?? 0);
                return new[] { derived.InMean, derived.InTheta }
                    .OfType<Coordinate>()
                    .SelectMany(other =>
                        new[]
                        {
                            (other.Theta, exact.Theta),
                            (other.Cumulant, exact.Cumulant),
                            (other.Mean, exact.Mean),
                            (other.MeanSlope / other.ThetaSlope, derived.VarianceOfParameter),
                        }
                    )
                    .Select(pair => pair.Item1 is null ? 0 : Difference(pair.Item1.At(all), pair.Item2!.At(all)))
                    .Aggregate(0.0, Math.Max);
            })
        );
    }

    /// <summary>NaN where either overflows.</summary>
    private static double Difference(double a, double b) =>
        (a - b).IsFinite() ? Math.Abs(a - b) / (1 + Math.Abs(b)) : double.NaN;

    /// <summary>A mistake shows at most points, and rounding at a few.</summary>
    private void Judge(Claim claim, IEnumerable<double> outcomes)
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

    /// <summary>
    /// The expectations of some functions of y, at each sample where they can be had for a share of the budget.
    /// </summary>
    private IEnumerable<(Point point, Totals sums)> Integrals(Expr[] functions) =>
        samples
            .Concat(Samples.Mild(family))
            .Select(point => (point, sums: Work.Attempt(StepsOfOneIntegral, () => Integrate(point, functions))!))
            .Where(found => found.sums is not null);

    private Totals Integrate(Point point, Expr[] functions)
    {
        Func<double, (double Log, double Sign)> density = Evaluator.CompileLog(family.Density, y, point);
        Func<double, double>[] compiled = [.. functions.Select(function => Evaluator.Compile(function, y, point))];
        int size = family.Density.Size + functions.Sum(function => function.Size);
        bool overflows = false;
        Totals sums = Integration.Over(
            compiled.Length,
            (value, results) =>
            {
                Evaluator.Spend(1, size);
                double mass = Math.Exp(Log(value));
                for (int index = 0; index < compiled.Length; index++)
                {
                    results[index] = mass == 0 ? 0 : mass * compiled[index](value);
                }
            },
            Log,
            family.Response.Set.At(point),
            1e-10
        );
        (sums.Values[0], sums.Errors[0]) = overflows ? (double.PositiveInfinity, 0) : (sums.Values[0], sums.Errors[0]);
        return sums;

        double Log(double value)
        {
            // At the edge of a support a formula may be 0·ln 0.
            double log = density(value).Log;
            log =
                double.IsNaN(log) && family.IsDiscrete
                    ? new[] { 1e-13, -1e-13 }.Select(shift => density(value + shift).Log).Max()
                    : log;
            overflows |= log.IsFinite() && log > 1000 && Math.Abs(value) < 1e9;
            return log;
        }
    }

    private RefusalException Refusal(DiagnosticKind kind, string message) => new(kind, family.FormulaRange, message);
}
