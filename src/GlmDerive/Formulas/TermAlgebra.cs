using GlmDerive.Tables;

namespace GlmDerive.Formulas;

/// <summary>
/// Wilkinson and Rogers' operators on lists of terms. A term is the ascending indices of its variables.
/// </summary>
internal sealed class TermAlgebra(Formula formula, FormulaPart part)
{
    private const int MostTerms = 2 * DataLimits.Columns;
    private const long MostProducts = 2_000_000;

    private bool removing;
    private long products;

    public bool HasIntercept { get; private set; } = true;

    public List<int[]> Expand(Syntax syntax)
    {
        switch (syntax)
        {
            case NumberSyntax { Value: 0 or 1 } number:
                HasIntercept = (number.Value == 1) != removing;
                return [];
            case DotSyntax dot:
                return part.ExpandDot(dot);
            case CallSyntax { Function: "offset" } when removing:
                throw formula.Source.Refuse(
                    syntax.Position,
                    "An offset cannot be subtracted: R would add it all the same. Leave it out, or write + offset(-x)."
                );
            case BracketSyntax { Inner: ChainSyntax { Steps: [{ Operator: "|" or "||" }, ..] } }:
            case NameSyntax or DefinedSyntax or CallSyntax or UnarySyntax { Operator: "!" }:
                return
                [
                    [part.VariableOf(syntax)],
                ];
            case BracketSyntax bracket:
                return Expand(bracket.Inner);
            case UnarySyntax { Operator: "+", Operand: NumberSyntax } plus:
                return Expand(plus.Operand);
            case UnarySyntax { Operator: "+" }:
                throw formula.Source.Refuse(
                    syntax.Position,
                    "A term is missing before this +. If it was a name in backticks, the shell took it: put "
                        + "the formula in single quotes."
                );
            case UnarySyntax minus:
                ExpandRemoved(minus.Operand);
                return [];
            case ChainSyntax { Steps: [{ Operator: "|" or "||" } bar, ..] }:
                throw formula.Source.Refuse(bar.Position, "Put each random effect in brackets of its own.");
            case ChainSyntax { Steps: [{ Operator: "+" or "-" }, ..] } sum:
                return ExpandSum(sum);
            case ChainSyntax
            {
                Steps: [{ Operator: "*" or "/" or ":" or "^" }, ..]
                    or [{ Operator: "%in%", Operand: not (CallSyntax { Function: "c" } or TextSyntax) }, ..]
            } chain:
                return chain.First is NumberSyntax
                    ? throw NotArithmetic(chain.Steps[0])
                    : chain.Steps.Aggregate(Expand(chain.First), Apply);
            case ChainSyntax:
                return
                [
                    [part.VariableOf(syntax)],
                ];
            case TextSyntax text:
                throw formula.Source.Refuse(
                    text.Position,
                    $"Quotes make text, not a column. Write {CellText.Printable(FormulaName.Of(text.Value))}."
                );
            default:
                throw formula.Source.Refuse(
                    syntax.Position,
                    "A constant is not a term; only 0 and 1 are, for the intercept. "
                        + "Put arithmetic inside I(), as in I(2 * x)."
                );
        }
    }

    private static int[] Join(IEnumerable<int[]> terms) => [.. terms.SelectMany(term => term).Distinct().Order()];

    private List<int[]> ExpandRemoved(Syntax syntax)
    {
        removing = !removing;
        var terms = Expand(syntax);
        removing = !removing;
        return terms;
    }

    private List<int[]> ExpandSum(ChainSyntax sum)
    {
        var terms = Expand(sum.First);
        var present = new HashSet<int[]>(terms, TermComparer.Instance);
        foreach (var step in sum.Steps)
        {
            if (step.Operator == "+")
            {
                foreach (var term in Expand(step.Operand))
                {
                    Add(terms, present, term, step);
                }
            }
            else
            {
                var before = present.Count;
                present.ExceptWith(ExpandRemoved(step.Operand));
                if (present.Count < before)
                {
                    terms.RemoveAll(term => !present.Contains(term));
                }
            }
        }

        return terms;
    }

    private List<int[]> Apply(List<int[]> left, ChainStep step)
    {
        if (step.Operator == "^")
        {
            return Power(left, step);
        }

        if (step.Operand is NumberSyntax || step.Operator is "%%" or "%/%")
        {
            throw NotArithmetic(step);
        }

        var right = Expand(step.Operand);
        return Distinct(
            step,
            step.Operator switch
            {
                "*" => left.Concat(right).Concat(Interact(left, right, step)),
                "/" => left.Concat(Interact([Join(left)], right, step)),
                "%in%" => Interact(left, [Join(right)], step),
                _ => Interact(left, right, step),
            }
        );
    }

    private List<int[]> Power(List<int[]> terms, ChainStep step)
    {
        if (step.Operand is not NumberSyntax { Value: >= 1 and var power } || !double.IsInteger(power))
        {
            throw formula.Source.Refuse(
                step.Position,
                "Between terms, '^' takes a whole number, the highest order of interaction. "
                    + "For a power of a column write I(x^0.5)."
            );
        }

        if (terms is [[var only]] && power > 1)
        {
            var label = CellText.Printable(part.Variables[only].Label);
            var raised = $"{label}^{RText.Number(power)}";
            formula.Warnings.Add(
                new GlmWarning(
                    "power-of-term",
                    $"Between terms '^' crosses them, so {raised} is just {label}, as in R. "
                        + $"For its power write I({raised})."
                )
            );
        }

        var result = terms;
        for (var order = 1; order < Math.Min(power, DataLimits.InteractionOrder + 1); order++)
        {
            result = Distinct(step, Interact(terms, result, step));
        }

        return result;
    }

    private IEnumerable<int[]> Interact(List<int[]> left, List<int[]> right, ChainStep step)
    {
        products += (long)left.Count * right.Count;
        return products > MostProducts
            ? throw TooMany(step)
            : left.SelectMany(a => right.Select(b => TermComparer.Union(a, b)));
    }

    private List<int[]> Distinct(ChainStep step, IEnumerable<int[]> terms)
    {
        var result = new List<int[]>();
        var present = new HashSet<int[]>(TermComparer.Instance);
        foreach (var term in terms)
        {
            Add(result, present, term, step);
        }

        return result;
    }

    private void Add(List<int[]> terms, HashSet<int[]> present, int[] term, ChainStep step)
    {
        if (term.Length > DataLimits.InteractionOrder)
        {
            throw formula.Source.Refuse(
                step.Position,
                $"This makes an interaction of more than {DataLimits.InteractionOrder} variables, which is "
                    + "the limit. Keep the lower orders, as in (a + b + c)^2.",
                "too-large"
            );
        }

        if (present.Add(term))
        {
            terms.Add(terms.Count < MostTerms ? term : throw TooMany(step));
        }
    }

    private GlmInputException NotArithmetic(ChainStep step) =>
        formula.Source.Refuse(
            step.Position,
            $"Between terms, '{step.Operator}' is not arithmetic. "
                + "Put arithmetic inside I(), as in I(2 * x) or I(1 / x)."
        );

    private GlmInputException TooMany(ChainStep step) =>
        formula.Source.Refuse(
            step.Position,
            $"These interactions come to more than the limit of {CellText.Count(DataLimits.Coefficients)} "
                + "coefficients. Cross fewer terms, or to a lower order.",
            "too-large"
        );
}
