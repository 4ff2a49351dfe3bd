using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Variables;

namespace GlmDerive.Designs.Trees;

/// <summary>
/// Tells whether two models mean the same by a variable. Its label cannot, since definitions and learnt constants
/// belong to each model.
/// </summary>
internal static class VariableTrees
{
    /// <summary>Constants learnt from the same rows, in other batches, differ by less than this share.</summary>
    private const double Rounding = 1e-14;

    /// <summary>They give every row the same numbers or the same label. Factors may have seen other levels.</summary>
    public static bool Agree(Variable first, Variable second) => Agree(TreeOf(first), TreeOf(second));

    /// <summary>The first model's variables and offsets whose label stands for something else in the second.</summary>
    public static Variable[] Redefined(DesignEncoding first, DesignEncoding second)
    {
        ILookup<(string, bool), Variable> others = second.Plan.Predictors.ToLookup(KeyOf);
        return
        [
            .. first.Plan.Predictors.Where(variable => others[KeyOf(variable)].Any(other => !Agree(variable, other))),
        ];
    }

    private static (string, bool) KeyOf(Variable variable) => (variable.Label, variable is Factor { IsRandom: true });

    private static TermNode TreeOf(Variable variable) =>
        variable is Factor factor ? new("factor", factor.DescribeLabels()) : ((NumberColumns)variable).Describe();

    private static bool Agree(TermNode first, TermNode second) =>
        first.Kind == second.Kind
        && first.Texts.SequenceEqual(second.Texts)
        && (first.Numbers.Length, first.Operands.Length) == (second.Numbers.Length, second.Operands.Length)
        && first.Numbers.Zip(second.Numbers, Agree).All(agrees => agrees)
        && first.Operands.Zip(second.Operands, Agree).All(agrees => agrees);

    private static bool Agree(double first, double second) =>
        first.Equals(second) || Math.Abs(first - second) < Rounding * Math.Abs(first);
}
