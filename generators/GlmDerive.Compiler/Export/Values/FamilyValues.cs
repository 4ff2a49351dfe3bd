using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>Moves between a family's θ, mean and declared parameter. What has no closed form is solved.</summary>
internal sealed class FamilyValues(FamilyDerivation family, FormulaValues formulas)
{
    /// <summary>A formula that takes longer to simplify will not come out shorter.</summary>
    private const int StepsToCompose = 100_000;

    private readonly DeclaredSymbol parameter = family.Declaration.Parameter;

    public Value MeanOfParameter(Value value) => formulas.At(family.InParameter.Mean, parameter.Symbol, value);

    public Value ParameterOfMean(Value mu) =>
        family.InMean is { } inMean
            ? formulas.At(inMean.Parameter, family.Mu, mu)
            : formulas.Root(family.InParameter.Mean, family.MeanFalls, parameter.Symbol, parameter.Set, mu);

    /// <summary>θ rises with the mean, and so falls with the parameter where the mean does.</summary>
    public Value ParameterOfTheta(Value theta) =>
        family.InTheta is { } inTheta
            ? formulas.At(inTheta.Parameter, family.Theta, theta)
            : formulas.Root(family.InParameter.Theta!, family.MeanFalls, parameter.Symbol, parameter.Set, theta);

    public Value MeanOfTheta(Value theta) =>
        family.InTheta is { } inTheta
            ? formulas.At(inTheta.Mean, family.Theta, theta)
            : MeanOfParameter(ParameterOfTheta(theta));

    /// <summary>
    /// A formula of the mean under a link around the parameter, in η itself, if that is no longer. It then has no
    /// cancellation that the link undoes, as 1 − p has under the logit.
    /// </summary>
    public Value? Through(LinkValues link, Expr formula, Value eta)
    {
        Symbol variable = new("eta#");
        var simplifier = new Simplifier(family.Simplifier.Assumptions);
        Expr? composed =
            link.Derivation.Inverse is not { } inverse || formula == parameter.Symbol
                ? null
                : Work.Attempt(StepsToCompose, () =>
                    simplifier.Simplify(
                        formula.Replace(parameter.Symbol, inverse.Replace(LinkDeclaration.Eta, variable))
                    )
                );
        return composed?.Size <= formula.Size ? formulas.At(composed!, variable, eta) : null;
    }
}
