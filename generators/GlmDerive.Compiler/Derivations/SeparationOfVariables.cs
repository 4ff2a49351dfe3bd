using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>
/// Regroups a log density as T(y)·η(p) − K(p) + c(y). It multiplies out only what holds both y and p, and merges
/// products whose parts in either are proportional. That is how (y − m)² and ln y − ln(1 − y) come out whole.
/// </summary>
internal sealed class SeparationOfVariables
{
    private readonly Symbol y,
        p;
    private readonly Simplifier simplifier;
    private readonly List<Pair> mixed = [];
    private readonly List<Expr> inY = [],
        inP = [];

    private SeparationOfVariables(Symbol y, Symbol p, Simplifier simplifier) =>
        (this.y, this.p, this.simplifier) = (y, p, simplifier);

    /// <summary>Null unless exactly one mixed term remains.</summary>
    /// <param name="logDensity">With its logarithms split.</param>
    /// <param name="family">The declaration.</param>
    /// <param name="simplifier">Knows the symbols' sets.</param>
    /// <param name="sample">Values of the symbols, to choose the sign of T by.</param>
    /// <param name="thoroughly">Multiplies out everything, which finds more and reads worse.</param>
    public static SeparatedForm? Of(
        Expr logDensity,
        FamilyDeclaration family,
        Simplifier simplifier,
        Dictionary<Symbol, double> sample,
        bool thoroughly
    )
    {
        var separation = new SeparationOfVariables(family.Response.Symbol, family.Parameter.Symbol, simplifier);
        if (
            new MixedTerms(separation.y, [separation.p], simplifier).Of(
                thoroughly ? Expansion.Expand(logDensity) : logDensity
            )
            is not { } pairs
        )
        {
            return null;
        }

        pairs.ForEach(separation.Add);
        while (separation.MergeAlong(separation.y) || separation.MergeAlong(separation.p))
        {
            Work.Spend(1);
        }

        return separation.mixed is [var only]
            ? separation.Normalise(only, Samples.Across(family.Response.Set.At(sample), 7, 2), sample)
            : null;
    }

    private void Add(Pair pair)
    {
        if (!pair.Y.Has(y) || !pair.P.Has(p))
        {
            (pair.P.Has(p) ? inP : inY).Add(pair.Y * pair.P);
            return;
        }

        foreach ((Expr yTimes, Expr yPart) in Expansion.Collect(pair.Y, factor => factor.Has(y)))
        {
            foreach ((Expr pTimes, Expr pPart) in Expansion.Collect(pair.P, factor => factor.Has(p)))
            {
                var plain = new Pair(yPart, Product.Of([yTimes, pTimes, pPart]));
                if (yPart.Has(y) && pPart.Has(p))
                {
                    mixed.Add(plain);
                }
                else
                {
                    Add(plain);
                }
            }
        }
    }

    /// <summary>Merges two products whose parts in one variable differ only by a factor and a constant.</summary>
    private bool MergeAlong(Symbol along)
    {
        bool alongY = along == y;
        Func<Pair, Pair> turn = alongY ? pair => pair : pair => new(pair.P, pair.Y);
        for (int second = 1; second < mixed.Count; second++)
        {
            for (int first = 0; first < second; first++)
            {
                (Pair kept, Pair dropped) = (turn(mixed[first]), turn(mixed[second]));
                if (Affine(dropped.Y, kept.Y, along) is not var (ratio, offset))
                {
                    continue;
                }

                (alongY ? inP : inY).Add(offset * dropped.P);
                Expr other = kept.P + Sum.Of(dropped.P.Terms.Select(term => ratio * term));
                mixed.RemoveAt(second);
                mixed[first] = turn(kept with { P = other });
                if (simplifier.Factor(other) is var factored && !factored.Has(alongY ? p : y))
                {
                    mixed.RemoveAt(first);
                    Add(turn(kept with { P = factored }));
                }

                return true;
            }
        }

        return false;
    }

    /// <summary>The ratio and the offset for which one function is ratio × another + offset.</summary>
    private (Expr Ratio, Expr Offset)? Affine(Expr function, Expr other, Symbol x)
    {
        if (function == other)
        {
            return (1, 0);
        }

        Expr ratio = simplifier.Factor(function.Derivative(x) / other.Derivative(x));
        return !ratio.Has(x) && simplifier.Factor(function - (ratio * other)) is var offset && !offset.Has(x)
            ? (ratio, offset)
            : null;
    }

    /// <summary>Strips T of its factor, sign and added constant, and η of its added constant.</summary>
    private SeparatedForm? Normalise(Pair term, double[] responses, Dictionary<Symbol, double> sample)
    {
        Expr statistic = Plainest(WithoutConstant(term.Y, y), responses, sample);
        if (Affine(term.Y, statistic, y) is not var (ratio, offset))
        {
            return null;
        }

        Expr whole = simplifier.Simplify(Sum.Of(term.P.Terms.Select(part => ratio * part))),
            coefficient = simplifier.Simplify(WithoutConstant(whole, p));
        inP.Add(offset * term.P);
        inY.Add(statistic * simplifier.Simplify(whole - coefficient));
        Expr ofParameter = simplifier.Simplify(Sum.Of(inP)),
            varying = WithoutConstant(ofParameter, p);
        return new SeparatedForm(
            statistic,
            coefficient,
            simplifier.Simplify(-varying),
            Sum.Of(inY) + simplifier.Simplify(ofParameter - varying)
        );
    }

    /// <summary>Drops the terms that lack x, even one hidden as in (1 − p)/p.</summary>
    public static Expr WithoutConstant(Expr function, Symbol x)
    {
        Expr plain = Sum.Of(
            Expansion
                .Collect(function, factor => factor.Has(x))
                .Where(term => term.Part.Has(x))
                .Select(term => term.Coefficient * term.Part)
        );
        return
            plain.Factors.Any(factor => factor is Sum)
            && Expansion.Expand(plain).SplitTerms(x) is (var constant, not Sum and var rest)
            && constant != Number.Zero
            ? rest
            : plain;
    }

    private Expr Plainest(Expr statistic, double[] responses, Dictionary<Symbol, double> sample)
    {
        List<(Expr Coefficient, Expr Part)> terms = Expansion.Collect(statistic, factor => factor.Has(y));
        if (terms is [var (_, single)])
        {
            return Product.Of(
                single.Factors.Select(factor =>
                    factor.AsPower is (Sum sum, Number { Value.IsInteger: true } exponent)
                        ? Monic(sum).Pow(exponent)
                        : factor
                )
            );
        }

        // Dividing by a coefficient that holds symbols could turn the sign with them, so that is the last choice.
        Expr sum = terms
            .OrderBy(term => term.Coefficient.Size)
            .ThenBy(term => term.Coefficient.Coefficient.Magnitude.ToDouble())
            .Select(unit =>
                terms
                    .Select(term => (Coefficient: simplifier.Factor(term.Coefficient / unit.Coefficient), term.Part))
                    .ToArray()
            )
            .OrderBy(scaled =>
                scaled.Count(term =>
                    term.Coefficient.Factors.Any(factor => factor.AsPower.Exponent.Coefficient.Sign < 0)
                )
            )
            .Select(scaled => Sum.Of(scaled.Select(term => term.Coefficient * term.Part)))
            .First();
        if (Expansion.PolynomialIn(sum, y, 2) is [_, var linear, var square])
        {
            return (y + simplifier.Factor(linear / (2 * square))).Pow(2);
        }

        // Of two signs that read as well, the one that rises with y.
        Func<double, double> value = Evaluator.Compile(sum, y, sample);
        return
            sum.Terms.Any(term => term.Coefficient.Sign < 0)
            && responses
                .Skip(1)
                .Zip(responses, (later, earlier) => !(value(later) > value(earlier)))
                .All(falls => falls)
            ? -sum
            : sum;

        Expr Monic(Expr bracket)
        {
            Expr primitive = Factoring.TakeOutCommonFactors(bracket).SplitFactors(y).Dependent;
            return
                primitive is Sum
                && simplifier.Assumptions.SignOf(primitive) is var sign
                && (sign == 0 ? primitive.SplitTerms(y).Dependent.Coefficient.Sign : sign) < 0
                ? -primitive
                : primitive;
        }
    }
}
