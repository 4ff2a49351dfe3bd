using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>A link, its inverse and the inverse's slope as values. What has no closed form is solved.</summary>
internal sealed class LinkValues(LinkDerivation link)
{
    private static readonly Symbol Eta = LinkDeclaration.Eta;

    private readonly Simplifier simplifier = link.Simplifier;
    private readonly DeclaredSymbol mean = link.Declaration.Mean;
    private readonly FormulaValues formulas = new(link.Simplifier.Assumptions, _ => Value.Missing);

    public LinkDerivation Derivation => link;

    public bool Falls => link.Predictors.AtLower > link.Predictors.AtUpper;

    public (double Lower, double Upper) Means => (mean.Set.Lower.Value(), mean.Set.Upper.Value());

    public (double Lower, double Upper) Predictors =>
        Falls ? (link.Predictors.AtUpper, link.Predictors.AtLower) : link.Predictors;

    public Value Predictor(Value value)
    {
        if (link.Function is { } function)
        {
            return formulas.At(function, mean.Symbol, value);
        }

        Symbol lower = new("#lower"),
            upper = new("#upper");
        return formulas
            .With(lower, Predictors.Lower)
            .With(upper, Predictors.Upper)
            .Root(simplifier.Simplify(link.Inverse!), Falls, Eta, new(lower, upper), value);
    }

    public Value Inverse(Value eta) =>
        link.Inverse is { } inverse
            ? formulas.At(simplifier.Simplify(inverse), Eta, eta)
            : formulas.Root(link.Function!, Falls, mean.Symbol, mean.Set, eta);

    /// <summary>1 less the inverse, which keeps its digits where the inverse is near 1.</summary>
    public Value Complement(Value eta) =>
        link.Inverse is { } inverse ? formulas.At(simplifier.Simplify(1 - inverse), Eta, eta) : 1 - Inverse(eta);

    public Value Slope(Value eta) =>
        link.Inverse is { } inverse
            ? formulas.At(simplifier.Factor(simplifier.Simplify(inverse).Derivative(Eta)), Eta, eta)
            : 1 / formulas.At(simplifier.Simplify(link.Function!.Derivative(mean.Symbol)), mean.Symbol, Inverse(eta));
}
