using System.Globalization;
using System.Numerics;
using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>Reads one expression from a statement, by recursive descent.</summary>
internal sealed class ExpressionParser
{
    public const int DeepestNesting = 50;

    private const int MostDigits = 300;

    private readonly Statement tokens;

    private ExpressionParser(Statement tokens) => this.tokens = tokens;

    public static ExpressionSyntax Read(Statement tokens) => new ExpressionParser(tokens).Sum(0);

    /// <summary>An expression that ends its statement.</summary>
    public static ExpressionSyntax ReadToEnd(Statement tokens)
    {
        ExpressionSyntax expression = Read(tokens);
        if (tokens.Next.Text == "=")
        {
            throw new RefusalException(
                DiagnosticKind.Syntax,
                tokens.Next.Range,
                "A formula has no '='. Write only its right-hand side."
            );
        }

        tokens.ExpectEnd();
        return expression;
    }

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

    private ExpressionSyntax Sum(int depth) =>
        Chain(isSum: true, "+", "-", () => Chain(isSum: false, "*", "/", () => Signed(depth)));

    private ExpressionSyntax Chain(bool isSum, string plain, string inverse, Func<ExpressionSyntax> operand)
    {
        List<ExpressionSyntax> operands = [operand()];
        List<bool> inverted = [false];
        while (tokens.Take(plain) || tokens.Take(inverse))
        {
            inverted.Add(tokens.Previous.Text == inverse);
            operands.Add(operand());
        }

        return operands.Count == 1
            ? operands[0]
            : new ChainSyntax(operands[0].Range.To(operands[^1].Range), isSum, operands, inverted);
    }

    private ExpressionSyntax Signed(int depth)
    {
        TextRange start = tokens.Next.Range;
        RefuseDepth(depth);
        if (tokens.Take("-") || tokens.Take("+"))
        {
            bool negated = tokens.Previous.Text == "-";
            ExpressionSyntax operand = Signed(depth + 1);
            return new ChainSyntax(start.To(operand.Range), IsSum: true, [operand], [negated]);
        }

        ExpressionSyntax value = Atom(depth);
        while (tokens.Take("!"))
        {
            RefuseDepth(++depth);
            value = new CallSyntax(
                start.To(tokens.Previous.Range),
                tokens.Previous with
                {
                    Text = "factorial",
                },
                [value]
            );
        }

        if (tokens.Next.Kind is TokenKind.Name or TokenKind.Number || tokens.Next.Text == "(")
        {
            throw new RefusalException(
                DiagnosticKind.MissingTimes,
                tokens.Next.Range,
                $"Nothing joins {tokens.Next.Shown} to what stands before it. To multiply, put '*' between them"
                    + (
                        tokens.Previous.Kind == TokenKind.Number
                        && tokens.Previous.Range == start
                        && tokens.Next.Kind == TokenKind.Name
                            ? $", as in '{tokens.Previous.Text}*{tokens.Next.Text}'."
                            : "."
                    )
            );
        }

        return tokens.Take("^") || tokens.Take("**") ? new PowerSyntax(value, Signed(depth + 1)) : value;
    }

    private ExpressionSyntax Atom(int depth)
    {
        if (tokens.Next.Kind is not (TokenKind.Name or TokenKind.Number) && tokens.Next.Text != "(")
        {
            throw tokens.Unexpected("a number, a name or '('");
        }

        Token first = tokens.Take();
        if (first.Kind == TokenKind.Number)
        {
            return new NumberSyntax(first.Range, ValueOf(first));
        }

        if (first.Kind == TokenKind.Name && !tokens.Take("("))
        {
            return new NameSyntax(first.Range, first.Text);
        }

        Token open = tokens.Previous;
        List<ExpressionSyntax> inside = [Sum(depth + 1)];
        while (first.Kind == TokenKind.Name && tokens.Take(","))
        {
            inside.Add(Sum(depth + 1));
        }

        if (!tokens.Take(")"))
        {
            throw tokens.Next.Kind == TokenKind.End
                ? new RefusalException(DiagnosticKind.Syntax, open.Range, "This bracket is never closed. Add a ')'.")
                : tokens.Unexpected("')'");
        }

        TextRange whole = first.Range.To(tokens.Previous.Range);
        return first.Kind == TokenKind.Name ? new CallSyntax(whole, first, inside)
            : inside[0] is NameSyntax ? inside[0]
            : inside[0] with { Range = whole };
    }

    private void RefuseDepth(int depth)
    {
        if (depth > DeepestNesting)
        {
            throw new RefusalException(
                DiagnosticKind.TooLarge,
                tokens.Next.Range,
                $"Brackets, signs and powers may nest {DeepestNesting} deep. Flatten the formula."
            );
        }
    }
}
