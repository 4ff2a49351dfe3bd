using static GlmDerive.Algebra.Notation;

namespace GlmDerive.Algebra;

/// <summary>Prints in the syntax of a declaration, so that parsing gives the same expression back.</summary>
public sealed class SyntaxPrinter
{
    /// <summary>In the order of <see cref="Relation"/>.</summary>
    private static readonly string[] Marks = ["==", "!=", "<", "<=", "and", "or"];

    private readonly bool piIsTaken;

    private SyntaxPrinter(bool piIsTaken) => this.piIsTaken = piIsTaken;

    /// <summary>
    /// Prints an expression. Where a symbol named <c>pi</c> is declared, the constant is spelt another way.
    /// </summary>
    public static string Print(Expr expr, bool piIsTaken = false) =>
        new SyntaxPrinter(piIsTaken).Text(new Layout([], keepsStructure: true).Of(expr));

    /// <summary>The same value in what a declaration can write; null if that takes an integral.</summary>
    public static Expr? Writable(Expr expr)
    {
        Expr named = expr.Rewrite(part =>
            part is Invocation { Function: var function } && !MathFunction.ByName.ContainsKey(function.Name)
                ? (function.Definition ?? function.Representation)!(part.Operands)
            : part is Series { Lower: var lower } series && lower == -Constant.Infinity ? Upwards(series)
            : part
        );
        return named.Parts().Exists(part => part is Integral) ? null : named;
    }

    /// <summary>A sum from −∞ as sums that each have a first term.</summary>
    private static Expr Upwards(Series series) =>
        series.Body.Replace(series.Index, -series.Index) is var mirrored && series.Upper == Constant.Infinity
            ? Series.Of(series.Body, series.Index, 0, Constant.Infinity)
                + Series.Of(mirrored, series.Index, 1, Constant.Infinity)
            : Series.Of(mirrored, series.Index, -series.Upper, Constant.Infinity);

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
            Related related => $"{Side(related.Left)} {Marks[(int)related.Relation]} {Side(related.Right)}",
            Cases cases => $"if({Text(cases.Test)}, {Text(cases.Then)}, {Text(cases.Otherwise)})",
            Accumulated over => $"{(over.IsSum ? "sum" : "integral")}({Text(over.Body)}, {Text(over.Index)}, "
                + $"{Text(over.Lower)}, {Text(over.Upper)})",
            _ => throw new ArgumentOutOfRangeException(nameof(notation)),
        };

    private string Side(Notation notation) =>
        notation is Related { Relation: Relation.Or } ? $"({Text(notation)})" : Text(notation);

    private string Factor(Notation notation) => notation is Terms ? $"({Text(notation)})" : Text(notation);

    private string Atom(Notation notation) =>
        notation is Terms or Factors or Fraction or Raised ? $"({Text(notation)})" : Text(notation);
}
