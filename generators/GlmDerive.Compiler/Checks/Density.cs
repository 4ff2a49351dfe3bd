using GlmDerive.Algebra;
using Point = System.Collections.Generic.Dictionary<GlmDerive.Algebra.Symbol, double>;

namespace GlmDerive.Compiler;

/// <summary>A density on its support, with its masses, to be integrated numerically.</summary>
internal sealed record Density(Symbol Y, Expr Formula, DeclaredSet Support)
{
    private const int StepsOfOneIntegral = 150_000;

    /// <summary>A density that holds a series costs that series at every node.</summary>
    private const int StepsOfOneNestedIntegral = 600_000;

    /// <summary>Some thousands of evaluations, for each node of the integrands.</summary>
    private const int StepsOfOneNode = 600;

    /// <summary>How far beside a count of 0 a function that is 0·ln 0 there is taken.</summary>
    private const double Nudge = 1e-200;

    /// <summary>Where the density is this small, an integrand may be 0/0 from underflow, and adds nothing.</summary>
    private const double NoMass = 1e-60;

    public IReadOnlyList<Expr> Breaks { get; init; } = [];

    public IReadOnlyList<PointMass> Masses { get; init; } = [];

    public bool IsDiscrete => Support.Step is not null;

    public bool IsNested => HoldsSeries(Formula);

    public bool HasValuesAt(Point point) =>
        Support.At(point) is var (lower, upper, step) && (step == 0 ? lower < upper : lower <= upper);

    /// <summary>
    /// The integrals of some functions of y against the density, over the values up to a bound. Null if they take more
    /// than a share of the budget.
    /// </summary>
    public Totals? Integrate(Point point, Expr[] functions, double tolerance, double upTo = double.PositiveInfinity)
    {
        var evaluation = new Evaluation(Y, point);
        Func<double, (double Log, double Sign)> density = evaluation.LogOf(Formula);
        Func<double, double>[] compiled = [.. functions.Select(evaluation.Of)];
        return Work.Attempt(
            Math.Max(
                functions.Append(Formula).Any(HoldsSeries) ? StepsOfOneNestedIntegral : StepsOfOneIntegral,
                StepsOfOneNode * evaluation.Size
            ),
            () => Total(point, density, compiled, evaluation.Size, tolerance, upTo)
        );
    }

    /// <summary>
    /// The end of the support towards which the mass of each further decade does not shrink, if there is one. Far out
    /// a difference of log gammas is noise, and nearer in a peak may be still to come, so both must show it.
    /// </summary>
    public double? DivergentEnd(Point point)
    {
        const double Slack = 1e-3;
        (double lower, double upper, _) = Support.At(point);
        Func<double, (double Log, double Sign)> density = Evaluator.CompileLog(Formula, Y, point);
        return new[] { (End: lower, Inward: 1), (End: upper, Inward: -1) }
            .Where(side => !(IsDiscrete && side.End.IsFinite()))
            .Where(side =>
            {
                double Mass(double scale) =>
                    side.End.IsFinite()
                        ? density(side.End + (side.Inward / scale)).Log - Math.Log(scale)
                        : density(-side.Inward * scale).Log + Math.Log(scale);
                bool reachesFarther = side.End == 0 || !side.End.IsFinite();
                return Mass(1e7) > Mass(1e5) - Slack
                    && Mass(1e9) > Mass(1e7) - Slack
                    && !(reachesFarther && !(Mass(1e120) >= Mass(1e60) - Slack) && !double.IsNaN(Mass(1e120)));
            })
            .Select(side => (double?)side.End)
            .FirstOrDefault();
    }

    /// <summary>Whether a function holds a sum or an integral that must be found anew for each y.</summary>
    public bool HoldsSeries(Expr function) => function.Parts().Exists(part => part is Accumulation && part.Has(Y));

    private Totals Total(
        Point point,
        Func<double, (double Log, double Sign)> density,
        Func<double, double>[] functions,
        int size,
        double tolerance,
        double upTo
    )
    {
        (double lower, double upper, double step) = Support.At(point);
        upper = Math.Min(upper, upTo);
        double[] ends =
        [
            lower,
            .. Breaks
                .Select(place => place.At(point))
                .Where(place => step == 0 && place > lower && place < upper)
                .Distinct()
                .OrderBy(place => place),
            upper,
        ];
        bool overflows = false;
        var all = new Totals(new double[functions.Length], new double[functions.Length]);
        foreach (
            Totals piece in ends.Zip(
                ends.Skip(1),
                (from, to) => Integration.Over(functions.Length, Integrands, Log, (from, to, step), tolerance)
            )
        )
        {
            for (int index = 0; index < functions.Length; index++)
            {
                all.Values[index] += piece.Values[index];
                all.Errors[index] += piece.Errors[index];
            }
        }

        foreach (PointMass mass in Masses.Where(mass => mass.At.At(point) <= upTo))
        {
            for (int index = 0; index < functions.Length; index++)
            {
                all.Values[index] += mass.Probability.At(point) * functions[index](mass.At.At(point));
            }
        }

        (all.Values[0], all.Errors[0]) = overflows ? (double.PositiveInfinity, 0) : (all.Values[0], all.Errors[0]);
        return all;

        void Integrands(double y, double[] values)
        {
            Evaluator.Spend(1, size);
            double mass = Math.Exp(Log(y));
            for (int index = 0; index < functions.Length; index++)
            {
                double value = mass == 0 ? 0 : functions[index](y);
                values[index] = mass * (double.IsNaN(value) && IsDiscrete && y == 0 ? functions[index](Nudge) : value);
                values[index] = mass < NoMass && !values[index].IsFinite() ? 0 : values[index];
            }
        }

        double Log(double y)
        {
            // At the edge of a support a formula may be 0·ln 0.
            double log = density(y).Log;
            log =
                double.IsNaN(log) && IsDiscrete
                    ? new[] { 1e-13, -1e-13 }.Select(shift => density(y + shift).Log).Max()
                    : log;
            overflows |= log.IsFinite() && log > 1000 && Math.Abs(y) < 1e9;
            return log;
        }
    }
}
