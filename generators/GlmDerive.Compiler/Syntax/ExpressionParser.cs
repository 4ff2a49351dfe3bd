using System.Globalization;
using System.Numerics;
using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>
/// Reads expressions from a statement whose names are resolved, by recursive descent. Factors side by side are a
/// product; where they touch and could be grouped in two ways, both readings are reported.
/// </summary>
internal sealed partial class ExpressionParser(Statement tokens, Vocabulary vocabulary, Refusals refusals)
{
    public const int DeepestNesting = 50;

    private const int MostDigits = 300;

    private static readonly string[] Words = ["in", "where", "and", "or", "for", "otherwise"];

    private int depth;

    /// <summary>Inside plain bars, a bar after a factor closes them.</summary>
    private bool isInsideBars;

    /// <summary>Where a formula has <c>!!</c>, which its author may have meant as the double factorial.</summary>
    public TextRange? RepeatedFactorial { get; private set; }

    /// <summary>An expression that ends its statement.</summary>
    public ExpressionSyntax ReadToEnd()
    {
        ExpressionSyntax expression = Sum();
        ExpectEnd();
        return expression;
    }

    /// <summary>Expressions with <c>=</c> between them, which end their statement.</summary>
    public List<ExpressionSyntax> ReadForms()
    {
        List<ExpressionSyntax> forms = [Sum()];
        while (tokens.Take("="))
        {
            forms.Add(Sum());
        }

        ExpectEnd();
        return forms;
    }

    /// <summary>Comparisons joined by <c>and</c> and <c>or</c>, or a plain expression.</summary>
    public ExpressionSyntax Condition() => Joined("or", Relation.Or, () => Joined("and", Relation.And, Comparison));

    public ExpressionSyntax Sum()
    {
        List<ExpressionSyntax> terms = [Product()];
        List<bool> subtracted = [false];
        while (tokens.Take("+") || tokens.Take("-"))
        {
            subtracted.Add(tokens.Previous.Text == "-");
            terms.Add(Product());
        }

        return Chain(isSum: true, terms, subtracted);
    }

    private static ExpressionSyntax Chain(bool isSum, List<ExpressionSyntax> operands, List<bool> inverted) =>
        operands.Count == 1
            ? operands[0]
            : new ChainSyntax(operands[0].Range.To(operands[^1].Range), isSum, operands, inverted);

    private static CallSyntax Call(string function, TextRange range, params ExpressionSyntax[] arguments) =>
        new(range, new Token(TokenKind.Name, function, range), arguments);

    private static Rational ValueOf(Token number)
    {
        string[] parts = number.Text.Split('e', 'E'),
            digits = parts[0].Split('.');
        int exponent = 0;
        if (
            parts[0].Length > MostDigits
            || (
                parts.Length > 1
                && (
                    !int.TryParse(parts[1], NumberStyles.Integer, CultureInfo.InvariantCulture, out exponent)
                    || exponent is > MostDigits or < -MostDigits
                )
            )
        )
        {
            throw new RefusalException(
                DiagnosticKind.TooLarge,
                number.Range,
                $"A number may have {MostDigits} digits, and an exponent of that size. Rescale the formula."
            );
        }

        return BigInteger.Parse(string.Concat(digits), CultureInfo.InvariantCulture)
            * ((Rational)10).Pow(exponent - (digits.Length > 1 ? digits[1].Length : 0));
    }

    /// <summary>The full stop or comma of the sentence that a formula came from may follow it.</summary>
    private void ExpectEnd()
    {
        if (tokens.Next.Text is "=" or "∝")
        {
            throw new RefusalException(
                DiagnosticKind.Syntax,
                tokens.Next.Range,
                $"A formula has no {tokens.Next.Shown}. Write only its right-hand side."
            );
        }

        if (DefinedAhead() is { } name)
        {
            throw new RefusalException(
                DiagnosticKind.Syntax,
                tokens.Next.Range,
                $"A formula cannot define {name.Shown} after its end. "
                    + $"Write that as a statement of its own: 'let {name.Text} = …'."
            );
        }

        if (tokens.Next.Text is "." or "," && tokens.Ahead(1).Kind == TokenKind.End)
        {
            tokens.Take();
        }

        tokens.ExpectEnd();
    }

    /// <summary>The undeclared z of a trailing <c>, where z = …</c>.</summary>
    private Token? DefinedAhead()
    {
        Token[] clause = [.. tokens.Rest.Select(next => next.Token).TakeWhile(token => token.Text != "=")];
        return
            tokens.Ahead(clause.Length).Text == "="
            && clause is [{ Text: "," or ";" or "." or "where" or "for" }, .., { Kind: TokenKind.Name } name]
            && !vocabulary.Declares(name.Text)
            ? name
            : null;
    }

    private ExpressionSyntax Joined(string word, Relation relation, Func<ExpressionSyntax> operand)
    {
        ExpressionSyntax joined = operand();
        for (int count = 1; tokens.Take(word); count++)
        {
            RefuseDepth(depth + count);
            joined = new ConditionSyntax(joined, relation, operand());
        }

        return joined;
    }

    /// <summary>a &lt; x &lt; b is two comparisons.</summary>
    private ExpressionSyntax Comparison()
    {
        ExpressionSyntax left = Sum();
        ExpressionSyntax? all = null;
        for (int count = 1; tokens.Next.Text is "==" or "=" or "!=" or "<" or "<=" or ">" or ">="; count++)
        {
            RefuseDepth(depth + count);
            (string mark, ExpressionSyntax right) = (tokens.Take().Text, Sum());
            Relation relation = mark switch
            {
                "==" or "=" => Relation.Equal,
                "!=" => Relation.NotEqual,
                "<" or ">" => Relation.Less,
                _ => Relation.LessOrEqual,
            };
            ConditionSyntax one = mark[0] == '>' ? new(right, relation, left) : new(left, relation, right);
            (all, left) = (all is null ? one : new ConditionSyntax(all, Relation.And, one), right);
        }

        return all ?? left;
    }

    private ExpressionSyntax Product()
    {
        List<ExpressionSyntax> factors = [Signed()];
        List<bool> divides = [false];
        while (tokens.Next.Text is "*" or "/" || StartsFactor())
        {
            bool isBeside = !tokens.Take("*") && !tokens.Take("/"),
                touches = isBeside && tokens.Previous.Touches(tokens.Next);
            if (
                isBeside
                && tokens.Next.Kind == TokenKind.Number
                && factors[^1] is NumberSyntax or ChainSyntax { Children: [NumberSyntax] }
                && tokens.Previous.Kind == TokenKind.Number
            )
            {
                throw new RefusalException(
                    DiagnosticKind.MissingTimes,
                    tokens.Next.Range,
                    $"Nothing joins {tokens.Next.Shown} to the number before it. To multiply, put '*' between them."
                );
            }

            divides.Add(tokens.Previous.Text == "/");
            factors.Add(Signed());
            if (touches && divides[^2])
            {
                (string top, string divisor, string last) = (
                    Shown(factors[^3]),
                    Shown(factors[^2]),
                    Shown(factors[^1])
                );
                RefuseBoth(
                    factors[^2].Range.To(factors[^1].Range),
                    $"{top}/({divisor}*{last})",
                    $"({top}/{divisor})*{last}"
                );
            }
        }

        return Chain(isSum: false, factors, divides);
    }

    private bool StartsFactor() =>
        tokens.Next switch
        {
            { Kind: TokenKind.Name, Text: var name } => !Words.Contains(name) || vocabulary.Declares(name),
            { Kind: TokenKind.Command, Text: var command } => command
                is not (@"\over" or @"\end" or @"\\" or @"\rfloor")
                && !IsChooseBetween(),
            { Text: "|" } => !isInsideBars,
            var other => other.Kind == TokenKind.Number
                || other.Nesting > 0
                || other.Text is "√" or "½" or LatexTokens.OpeningBar,
        };

    private ExpressionSyntax Signed()
    {
        RefuseDepth(depth++);
        TextRange start = tokens.Next.Range;
        ExpressionSyntax value;
        if (tokens.Take("-") || tokens.Take("+"))
        {
            (bool isNegated, ExpressionSyntax operand) = (tokens.Previous.Text == "-", Signed());
            value = new ChainSyntax(start.To(operand.Range), IsSum: true, [operand], [isNegated]);
        }
        else
        {
            value = Raised(Atom(), start);
        }

        depth--;
        return value;
    }

    /// <summary>Adds the factorials and exponents that follow a value.</summary>
    private ExpressionSyntax Raised(ExpressionSyntax value, TextRange start)
    {
        for (int count = 1; tokens.Next.Text == "!" || tokens.Next is { Text: "^", WasRaised: true }; count++)
        {
            RefuseDepth(depth + count);
            RepeatedFactorial ??=
                tokens.Previous.Text == "!" && tokens.Next.Text == "!"
                    ? tokens.Previous.Range.To(tokens.Next.Range)
                    : null;
            value =
                tokens.Take().Text == "!"
                    ? Call("factorial", start.To(tokens.Previous.Range), value)
                    : new PowerSyntax(value, Atom());
        }

        if (!tokens.Take("^"))
        {
            return value;
        }

        ExpressionSyntax exponent = Signed();
        if (
            !tokens.IsLatex
            || (
                tokens.Previous is { Kind: TokenKind.Name, WasCommand: false }
                && tokens.Next is { Kind: TokenKind.Name, WasCommand: false }
            )
        )
        {
            RefuseIfRunsOn(start, exponent, inner => $"{Shown(value)}^{inner}");
        }

        return new PowerSyntax(value, exponent) { Range = start.To(tokens.Previous.Range) };
    }

    private ExpressionSyntax Atom()
    {
        bool isBar = tokens.Next.Text is "|" or LatexTokens.OpeningBar;
        if (!isBar && !StartsFactor())
        {
            throw tokens.Unexpected("a number, a name or '('");
        }

        Token first = tokens.Take();
        return first switch
        {
            { Kind: TokenKind.Number } => new NumberSyntax(first.Range, ValueOf(first)),
            { Kind: TokenKind.Name } => new NameSyntax(first.Range, first.Text),
            { Kind: TokenKind.Command } => Command(first),
            { Text: "½" } => new NumberSyntax(first.Range, new Rational(1, 2)),
            { Text: "√" } => Applied(
                "sqrt",
                first,
                tokens.Next.Nesting > 0 ? Bracketed(tokens.Take(), isList: false) : [Bare(first)]
            ),
            _ when isBar => Applied("abs", first, Bracketed(first, isList: false)),
            _ => Group(first),
        };
    }

    private ExpressionSyntax Group(Token open)
    {
        ExpressionSyntax inside = Bracketed(open, isList: false)[0];
        return inside is NameSyntax ? inside : inside with { Range = open.Range.To(tokens.Previous.Range) };
    }

    /// <summary>What stands between a bracket, which has been taken, and its partner.</summary>
    private List<ExpressionSyntax> Bracketed(Token open, bool isList)
    {
        bool wasInsideBars = isInsideBars;
        isInsideBars = open.Text == "|";
        List<ExpressionSyntax> inside = [Infix(Condition())];
        while (isList && tokens.Take(","))
        {
            inside.Add(Condition());
        }

        string close = open.Text switch
        {
            "(" => ")",
            "[" => "]",
            "{" => "}",
            "|" => "|",
            _ => LatexTokens.ClosingBar,
        };
        if (!tokens.Take(close))
        {
            throw tokens.Next.Kind == TokenKind.End
                ? new RefusalException(
                    DiagnosticKind.Syntax,
                    open.Range,
                    $"This bracket is never closed. Add a '{close[0]}'."
                )
                : tokens.Unexpected($"'{close[0]}'");
        }

        isInsideBars = wasInsideBars;
        return inside;
    }

    private CallSyntax Applied(string function, Token name, List<ExpressionSyntax> arguments) =>
        new(name.Range.To(tokens.Previous.Range), name with { Text = function }, arguments);

    /// <summary>The argument of ln x or √x: one factor, with its exponent.</summary>
    private ExpressionSyntax Bare(Token function)
    {
        ExpressionSyntax argument = Signed();
        RefuseIfRunsOn(function.Range, argument, inner =>
            tokens.Written(function.Range) + (inner[0] == '(' ? inner : $"({inner})")
        );
        return argument;
    }

    /// <summary>In e^2x, √2π and ln 2x nothing shows where the exponent or the argument ends.</summary>
    private void RefuseIfRunsOn(TextRange start, ExpressionSyntax operand, Func<string, string> around)
    {
        bool isClosed = tokens.Previous.Nesting < 0 && !tokens.Previous.WasRaised;
        if (
            !isClosed
            && tokens.Previous.Text is not ("|" or LatexTokens.ClosingBar)
            && tokens.Previous.Touches(tokens.Next)
            && StartsFactor()
        )
        {
            string next = tokens.Written(tokens.Next.Range) + (tokens.Next.Nesting > 0 ? "…)" : "");
            RefuseBoth(
                start.To(tokens.Next.Range),
                around($"({Shown(operand)}*{next})"),
                $"{around(Shown(operand))}*{next}"
            );
        }
    }

    private void RefuseBoth(TextRange range, string one, string other) =>
        refusals.Add(
            DiagnosticKind.Ambiguous,
            range,
            $"This can be read as {Printable.Quote(one)} or as {Printable.Quote(other)}. Write the one that you mean."
        );

    private string Shown(ExpressionSyntax syntax) => tokens.Written(syntax.Range);

    private void RefuseDepth(int reached)
    {
        if (reached > DeepestNesting)
        {
            throw new RefusalException(
                DiagnosticKind.TooLarge,
                tokens.Next.Range,
                $"Brackets, signs, powers and conditions may nest {DeepestNesting} deep. Flatten the formula."
            );
        }
    }
}
