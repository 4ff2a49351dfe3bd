using GlmDerive.Algebra;
using Point = System.Collections.Generic.Dictionary<GlmDerive.Algebra.Symbol, double>;

namespace GlmDerive.Compiler;

/// <summary>Finds a link's inverse, or the link from its inverse, and checks that it is monotone.</summary>
internal sealed class LinkDeriver
{
    private static readonly Symbol Eta = LinkDeclaration.Eta;

    private readonly LinkDeclaration link;
    private readonly Symbol mu;
    private readonly Assumptions assumptions;
    private readonly (double Lower, double Upper, double Step) means;
    private readonly Point[] samples;

    private LinkDeriver(LinkDeclaration link)
    {
        (this.link, mu, means) = (link, link.Mean.Symbol, link.Mean.Set.At(new Point()));
        assumptions = new Assumptions().With(mu, link.Mean.Set.Lower, link.Mean.Set.Upper);
        samples = [.. Samples.Across(means, 9, 2.5).Select(value => new Point { [mu] = value })];
    }

    public static LinkDerivation Derive(LinkDeclaration link)
    {
        // A mean that is itself called eta would be taken for the predictor.
        var mean = new Symbol("mu");
        return new LinkDeriver(
            link.Mean.Symbol == Eta
                ? link with
                {
                    Mean = link.Mean with { Symbol = mean },
                    Function = link.Function!.Replace(Eta, mean),
                }
                : link
        ).Derive();
    }

    /// <summary>Null if it is monotone; otherwise a place where it turns, stands still or has no value.</summary>
    private static double? FaultOf(Expr function, Symbol x, (double Lower, double Upper, double Step) set)
    {
        double[] places = Samples.Across(set, 801, 9);
        Func<double, double> value = Evaluator.Compile(function, x, new Point()),
            slope = Evaluator.Compile(function.Derivative(x), x, new Point());
        Evaluator.Spend(places.Length, function.Size);
        double[] values = [.. places.Select(value)];
        int middle = places.Length / 2;
        double way = Math.Sign(double.IsNaN(slope(places[middle])) ? 0 : slope(places[middle]));
        foreach (int index in Enumerable.Range(1, places.Length - 1).OrderBy(index => Math.Abs(index - middle)))
        {
            // Far out, a formula may overflow on its way to a limit.
            double rise = way * (values[index] - values[index - 1]);
            if (
                way == 0
                || rise < -1e-9 * (1e-3 + Math.Abs(values[index]))
                || (double.IsNaN(values[index]) && Math.Abs(places[index]) < 100)
            )
            {
                return places[index];
            }
        }

        return null;
    }

    private LinkDerivation Derive()
    {
        Expr? function =
            link.Function
            ?? Work.Attempt(
                300_000,
                () =>
                    Equations
                        .Solve(link.Inverse!, Eta, mu)
                        .Take(16)
                        .FirstOrDefault(root =>
                            Undoes(link.Inverse!.Replace(Eta, root)) && FaultOf(root, mu, means) is null
                        )
            );
        if (function is null)
        {
            return FromInverseAlone(link.Inverse!);
        }

        if (FaultOf(function, mu, means) is { } fault)
        {
            string what = double.IsNaN(function.At(new Point { [mu] = fault }))
                ? "has no real value"
                : "turns back or stands still";
            throw NotMonotone(
                $"A link must be monotone over {link.Mean.Set}, but this one {what} near {mu} = "
                    + $"{Printable.Number(fault, 3)}. Narrow the set of '{mu}', or correct the formula."
            );
        }

        bool falls = function.At(samples[0]) > function.At(samples[^1]);
        (Expr atLower, Expr atUpper) = (End(function, upper: false, falls), End(function, upper: true, falls));
        var simplifier = new Simplifier(assumptions.With(Eta, falls ? atUpper : atLower, falls ? atLower : atUpper));
        function = simplifier.Simplify(function);
        if (link.Inverse is { } declared && !Undoes(declared.Replace(Eta, function)))
        {
            throw NotMonotone("'inverse' does not undo 'function'. Correct one of them, or leave one out.");
        }

        return new LinkDerivation(
            link,
            function,
            link.Inverse ?? Inversion.Of(function, mu, link.Mean.Set, Eta, simplifier, samples),
            simplifier
        )
        {
            Predictors = (atLower.Value(), atUpper.Value()),
        };
    }

    private bool Undoes(Expr roundTrip) => samples.All(point => Samples.Close(roundTrip.At(point), point[mu]));

    private Expr End(Expr function, bool upper, bool falls) =>
        Limits.AtEnd(function, mu, link.Mean.Set.End(upper), upper, assumptions)
        ?? (
            function.At(new Point { [mu] = upper ? means.Upper : means.Lower }).IsFinite()
                ? function.Replace(mu, Ranges.Held.Of(link.Mean.Set.End(upper)))
                : (upper != falls ? 1 : -1) * Constant.Infinity
        );

    /// <summary>
    /// η runs over the whole line or one half of it, whichever is the first to cover the mean's set one way.
    /// </summary>
    private LinkDerivation FromInverseAlone(Expr inverse)
    {
        foreach (
            DeclaredSet domain in new DeclaredSet[]
            {
                new(-Constant.Infinity, Constant.Infinity),
                new(0, Constant.Infinity),
                new(-Constant.Infinity, 0),
            }
        )
        {
            (double Lower, double Upper, double Step) line = domain.At(new Point());
            Assumptions within = assumptions.With(Eta, domain.Lower, domain.Upper);
            Func<double, double> mean = Evaluator.Compile(inverse, Eta, new Point());
            double[] reach =
            [
                .. new[] { false, true }.Select(upper =>
                    Limits.AtEnd(inverse, Eta, domain.End(upper), upper, within)?.Value()
                    ?? mean(Samples.Inside(line, upper ? 30 : -30))
                ),
            ];
            if (
                FaultOf(inverse, Eta, line) is null
                && Predictor(means.Lower) is { } atLower
                && Predictor(means.Upper) is { } atUpper
            )
            {
                return new LinkDerivation(link, null, inverse, new Simplifier(within))
                {
                    Predictors = (atLower, atUpper),
                };
            }

            double? Predictor(double end) =>
                Samples.Close(end, reach[0], 1e-9) ? line.Lower
                : Samples.Close(end, reach[1], 1e-9) ? line.Upper
                : end > reach.Min() && end < reach.Max()
                    ? Bisect(place => mean(Samples.Inside(line, place)) < end == reach[0] < reach[1], line)
                : null;
        }

        throw NotMonotone(
            $"An inverse link must be monotone in eta and reach every mean in {link.Mean.Set}, and this one "
                + $"does not. Correct the formula or the set of '{mu}'."
        );
    }

    private static double Bisect(Func<double, bool> liesBelow, (double Lower, double Upper, double Step) line)
    {
        double low = -40,
            high = 40;
        for (int step = 0; step < 100; step++)
        {
            (low, high) = liesBelow((low + high) / 2) ? ((low + high) / 2, high) : (low, (low + high) / 2);
        }

        return Samples.Inside(line, (low + high) / 2);
    }

    private RefusalException NotMonotone(string message) => new(DiagnosticKind.NotMonotone, link.FormulaRange, message);
}
