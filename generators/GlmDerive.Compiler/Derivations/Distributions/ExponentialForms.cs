using GlmDerive.Algebra;
using Point = System.Collections.Generic.Dictionary<GlmDerive.Algebra.Symbol, double>;

namespace GlmDerive.Compiler;

/// <summary>
/// Writes a log density as Σ Tᵢ(y)·θᵢ − A + c(y). Terms are merged for as long as one statistic is a constant plus a
/// combination of the others, or one natural parameter is, which leaves as few as can be.
/// </summary>
internal sealed class ExponentialForms
{
    /// <summary>Enough to tell a dozen functions apart.</summary>
    private const int Trials = 24;

    private const int LargestDenominator = 1000;

    private readonly DistributionDerivation derived;
    private readonly Symbol y;
    private readonly Simplifier simplifier;
    private readonly IReadOnlyList<Point> samples;
    private readonly List<Pair> mixed = [];
    private readonly List<Expr> inY = [],
        inParameters = [];

    private ExponentialForms(DistributionDerivation derived, IReadOnlyList<Point> samples) =>
        (this.derived, this.samples, y, simplifier) = (
            derived,
            samples,
            derived.Declaration.Response.Symbol,
            derived.Simplifier
        );

    private IReadOnlyList<DeclaredSymbol> Parameters => derived.Declaration.Parameters;

    public static ExponentialForm? Of(DistributionDerivation derived, IReadOnlyList<Point> samples) =>
        new ExponentialForms(derived, samples).From(derived.LogDensity)
        ?? new ExponentialForms(derived, samples).From(derived.Simplifier.Split(derived.LogDensity))
        ?? (ByCases(derived) is { } cases ? new ExponentialForms(derived, samples).From(cases) : null);

    /// <summary>
    /// The log density with a case for each value of y that the formula singles out, as if(y == 0, w, 0) + (1 − w)·g(y)
    /// does. Null if there is none.
    /// </summary>
    private static Expr? ByCases(DistributionDerivation derived)
    {
        Symbol y = derived.Declaration.Response.Symbol;
        Expr? ValueIn(Expr part) =>
            part is not Condition { Relation: Relation.Equal or Relation.NotEqual } test ? null
            : test.Left == y && !test.Right.Has(y) ? test.Right
            : test.Right == y && !test.Left.Has(y) ? test.Left
            : null;
        Expr[] values = [.. derived.LogDensity.Parts().Select(ValueIn).OfType<Expr>().Distinct()];
        if (values.Length == 0)
        {
            return null;
        }

        Expr elsewhere = derived.LogDensity.Rewrite(part =>
            ValueIn(part) is null ? part
            : ((Condition)part).Relation == Relation.Equal ? Number.Zero
            : Number.One
        );
        return values.Aggregate(
            derived.Simplifier.Split(elsewhere),
            (rest, value) => Conditional.Of(Condition.Equal(y, value), derived.LogDensity.Replace(y, value), rest)
        );
    }

    private ExponentialForm? From(Expr logDensity)
    {
        var terms = new MixedTerms(y, [.. Parameters.Select(parameter => parameter.Symbol)], simplifier);
        if ((terms.Of(logDensity) ?? OnFewValues(logDensity)) is not { } pairs)
        {
            return null;
        }

        foreach (Pair pair in pairs)
        {
            foreach ((Expr yTimes, Expr statistic) in Expansion.Collect(pair.Y, factor => factor.Has(y)))
            {
                foreach ((Expr pTimes, Expr natural) in Expansion.Collect(pair.P, terms.HasParameter))
                {
                    Add(new Pair(statistic, Product.Of([yTimes, pTimes, natural])), terms.HasParameter(natural));
                }
            }
        }

        while (Merge(alongY: true) || Merge(alongY: false))
        {
            Work.Spend(1);
        }

        var form = new ExponentialForm(
            [.. mixed.Select(pair => pair.Y)],
            [.. mixed.Select(pair => Tidied(pair.P))],
            Tidied(-Sum.Of(inParameters)),
            Sum.Of(inY)
        );
        Expr whole =
            Sum.Of(form.Statistics.Zip(form.NaturalParameters, (statistic, natural) => statistic * natural))
            - form.LogPartition
            + form.BaseMeasure;
        double[] errors =
        [
            .. samples
                .Take(4)
                .SelectMany(point =>
                    Responses(point).Take(4).Select(Evaluator.Compile(whole - derived.LogDensity, y, point))
                )
                .Where(error => !double.IsNaN(error)),
        ];
        return mixed.Count > 0 && errors.Length > 0 && errors.All(error => Math.Abs(error) < 1e-6) ? form : null;
    }

    /// <summary>On no more values than parameters and one, every density is exponential in their indicators.</summary>
    private List<Pair>? OnFewValues(Expr logDensity) =>
        derived.Support is { Step: Number step } set
        && set.Count(upper: false) is Number first
        && set.Count(upper: true) is Number last
        && (last.Value - first.Value).ToDouble() is var gaps
        && gaps <= Parameters.Count
            ?
            [
                .. Enumerable
                    .Range(0, (int)gaps + 1)
                    .Select(index => (first + index) * step)
                    .Select(value => new Pair(
                        Conditional.Of(Condition.Equal(y, value), 1, 0),
                        logDensity.Replace(y, value)
                    )),
            ]
            : null;

    private Expr Tidied(Expr formula) =>
        BookForm.Of(
            Work.Attempt(100_000, () => simplifier.Simplify(formula)) is { } simple && simple.Size <= formula.Size
                ? simple
                : formula,
            simplifier.Assumptions
        );

    private void Add(Pair pair, bool hasParameter)
    {
        int same = mixed.FindIndex(other => other.Y == pair.Y);
        if (!hasParameter || !pair.Y.Has(y))
        {
            (hasParameter ? inParameters : inY).Add(pair.Y * pair.P);
        }
        else if (same < 0)
        {
            mixed.Add(pair);
        }
        else
        {
            mixed[same] = pair with { P = mixed[same].P + pair.P };
        }
    }

    private IEnumerable<double> Responses(Point point) =>
        derived
            .Declaration.Masses.Select(mass => mass.At.At(point))
            .Concat(
                derived.Support.At(point) is { Step: > 0 } counts && counts.Lower.IsFinite()
                    ? Enumerable
                        .Range(0, Trials)
                        .Select(index => Math.Min(counts.Lower + (index * counts.Step), counts.Upper))
                    : Samples.Across(derived.Support.At(point), Trials, 2.5)
            )
            .Distinct();

    /// <summary>The values of a function at many responses, or at many values of the parameters.</summary>
    private double[] Values(Expr function, bool alongY, Point point) =>
        alongY
            ? [.. Responses(point).Select(Evaluator.Compile(function, y, point))]
            :
            [
                .. Enumerable
                    .Range(1, Trials)
                    .Select(trial =>
                        function.At(
                            Parameters
                                .Select(
                                    (parameter, index) =>
                                        (
                                            parameter,
                                            Place: 1.3 * Math.Sin(trial * (1.1 + Math.Sqrt(index + 0.3)) + index)
                                        )
                                )
                                .Aggregate(
                                    point,
                                    (moved, next) =>
                                        moved.With(
                                            next.parameter.Symbol,
                                            Samples.Inside(next.parameter.Set.At(point), next.Place)
                                        )
                                )
                        )
                    ),
            ];

    /// <summary>Removes the first term whose part on one side follows from those before it.</summary>
    private bool Merge(bool alongY)
    {
        Pair Turned(Pair pair) => alongY ? pair : new(pair.P, pair.Y);
        Expr[] parts = [.. mixed.Select(pair => Turned(pair).Y)];

        // A known count may leave few values at one sample, where any functions would seem dependent.
        double[][][] trials =
        [
            .. samples
                .OrderByDescending(point => Responses(point).Count())
                .Take(2)
                .Select(point => parts.Select(part => Values(part, alongY, point)).ToArray()),
        ];
        for (int index = 0; index < parts.Length; index++)
        {
            if (
                LinearDependence.Of(trials[0], index) is not { } weights
                || LinearDependence.Of(trials[1], index) is not { } again
                || Symbolic(weights, again, parts, index, alongY) is not { } ratios
            )
            {
                continue;
            }

            Pair dropped = Turned(mixed[index]);
            (alongY ? inParameters : inY).Add(
                Fixed(dropped.Y - Sum.Of(ratios.Select((ratio, earlier) => ratio * parts[earlier])), alongY) * dropped.P
            );
            for (int earlier = 0; earlier < index; earlier++)
            {
                mixed[earlier] = Turned(
                    Turned(mixed[earlier]) with
                    {
                        P = Turned(mixed[earlier]).P + (ratios[earlier] * dropped.P),
                    }
                );
            }

            mixed.RemoveAt(index);
            return true;
        }

        return false;
    }

    /// <summary>The weights as fractions or, for a single one that holds known symbols, as a ratio of slopes.</summary>
    private Expr[]? Symbolic(double[] weights, double[] again, Expr[] parts, int index, bool alongY)
    {
        Rational?[] fractions =
        [
            .. weights.Select(
                (weight, earlier) =>
                    Samples.Close(weight, again[earlier], 1e-6) ? Samples.AsFraction(weight, LargestDenominator) : null
            ),
        ];
        if (!fractions.Contains(null))
        {
            return [.. fractions.Select(fraction => new Number(fraction!.Value))];
        }

        if (
            Enumerable.Range(0, index).Where(earlier => fractions[earlier] is not { Sign: 0 }).ToArray()
            is not [var only]
        )
        {
            return null;
        }

        Symbol x = alongY ? y : Parameters.Select(parameter => parameter.Symbol).First(parts[only].Has);
        return
        [
            .. weights.Select(
                (_, earlier) =>
                    earlier == only ? Fixed(parts[index].Derivative(x) / parts[only].Derivative(x), alongY) : 0
            ),
        ];
    }

    /// <summary>What does not vary on one side, without that side's symbols; any values of them will do.</summary>
    private Expr Fixed(Expr steady, bool alongY) =>
        simplifier.Simplify(
            (alongY ? [derived.Declaration.Response] : Parameters).Aggregate(
                simplifier.Simplify(steady),
                (rest, symbol) => rest.Replace(symbol.Symbol, symbol.Set.Inner)
            )
        );
}
