using static GlmDerive.Algebra.Notation;

namespace GlmDerive.Algebra;

/// <summary>Prints in the syntax of a declaration, so that parsing gives the same expression back.</summary>
public sealed class SyntaxPrinter
{
    private readonly bool piIsTaken;

    private SyntaxPrinter(bool piIsTaken) => this.piIsTaken = piIsTaken;

    /// <summary>
    /// Prints an expression. Where a symbol named <c>pi</c> is declared, the constant is spelt another way.
    /// </summary>
    public static string Print(Expr expr, bool piIsTaken = false) =>
        new SyntaxPrinter(piIsTaken).Text(new Layout([], keepsStructure: true).Of(expr));

    private string Text(Notation notation) =>
        notation switch
        {
            Numeral numeral => numeral.Digits,
            Name name => name.Text,
            NamedConstant { Value: var constant } => constant == Constant.E ? "exp(1)"
            : constant == Constant.Pi && piIsTaken ? "(4*arctan(1))"
            : constant.Name,
            Terms terms => string.Concat(
                terms.Items.Select(
                    (item, index) =>
                        (
                            index > 0 ? (item.IsNegative ? " - " : " + ")
                            : item.IsNegative ? "-"
                            : ""
                        ) + Factor(item.Term)
                )
            ),
            Factors factors => string.Join("*", factors.Items.Select(Factor)),
            Fraction fraction =>
                $"{Factor(fraction.Top)}/{(fraction.Bottom is Raised ? Text(fraction.Bottom) : Atom(fraction.Bottom))}",
            Raised raised => $"{Atom(raised.Base)}^{Atom(raised.Exponent)}",
            Exponential exponential => $"exp({Text(exponential.Exponent)})",
            Root root => $"sqrt({Text(root.Radicand)})",
            Applied { Function: "factorial" } applied => Atom(applied.Arguments[0]) + "!",
            Applied applied => $"{applied.Function}({string.Join(", ", applied.Arguments.Select(Text))})",
            _ => throw new ArgumentOutOfRangeException(nameof(notation)),
        };

    private string Factor(Notation notation) => notation is Terms ? $"({Text(notation)})" : Text(notation);

    private string Atom(Notation notation) =>
        notation is Terms or Factors or Fraction or Raised ? $"({Text(notation)})" : Text(notation);
}
