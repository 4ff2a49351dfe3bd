namespace GlmDerive.Compiler;

/// <summary>Reads functions, and the LaTeX commands that have arguments.</summary>
internal sealed partial class ExpressionParser
{
    private ExpressionSyntax Command(Token command) =>
        command.Text.Substring(1) switch
        {
            "frac" or "tfrac" or "dfrac" or "cfrac" when tokens.Next.Text != "(" => Quotient(
                command.Range,
                Argument(),
                Argument()
            ),
            "binom" or "tbinom" or "dbinom" when tokens.Next.Text != "(" => Applied(
                "choose",
                command,
                [Argument(), Argument()]
            ),
            "sqrt" when tokens.IsLatex && tokens.Take("[") => Root(command, Group(tokens.Previous), Argument()),
            "sqrt" when tokens.IsLatex && tokens.Next.Text != "(" => Applied("sqrt", command, [Argument()]),
            "sum" when tokens.Take("_") => SumOver(command),
            "begin" => Cases(command),
            "lfloor" => Floor(command),
            "I_" or "K_" => WithOrder(command, Argument()),
            var name when tokens.Next.Text == "(" || FunctionNames.IsFunction(name) => Function(command, name),
            _ => throw new RefusalException(
                DiagnosticKind.Syntax,
                command.Range,
                command.Text is @"\int" or @"\prod"
                    ? $"A formula cannot hold {command.Shown}. For a normaliser, write 'proportional to' in its place."
                    : $"The LaTeX command {command.Shown} has no meaning in a formula here. "
                        + "Write that part with the plain functions."
            ),
        };

    /// <summary>ln(x), exp{x}, ln x and sin²(x).</summary>
    private ExpressionSyntax Function(Token function, string name)
    {
        ExpressionSyntax? exponent = tokens.Take("^") ? Argument() : null;
        if (exponent is not (null or NumberSyntax or NameSyntax))
        {
            string power = tokens.Written(function.Range.To(exponent.Range));
            RefuseBoth(
                function.Range.To(exponent.Range),
                $"{name}(x)^{Shown(exponent)}",
                $"the inverse function, {power}"
            );
        }

        CallSyntax call = Applied(
            name,
            function,
            tokens.Next.Nesting > 0 ? Bracketed(tokens.Take(), isList: true) : [Bare(function)]
        );
        return exponent is null ? call : new PowerSyntax(call, exponent) { Range = call.Range };
    }

    /// <summary>
    /// I with an order is Bessel's function of one argument, and the incomplete beta function of two.
    /// </summary>
    private CallSyntax WithOrder(Token letter, ExpressionSyntax order)
    {
        List<ExpressionSyntax> arguments =
            tokens.Next.Nesting > 0
                ? Bracketed(tokens.Take(), isList: true)
                : throw tokens.Unexpected("'(' and the function's argument");
        return letter.Text == @"\K_" ? Applied("besselk", letter, [order, .. arguments])
            : arguments.Count == 2 ? Applied("betainc", letter, [.. arguments, order])
            : Applied("besseli", letter, [order, .. arguments]);
    }

    /// <summary>A command's argument: a group in braces, or one token.</summary>
    private ExpressionSyntax Argument()
    {
        RefuseDepth(depth++);
        ExpressionSyntax argument =
            tokens.Next.Kind == TokenKind.Number && tokens.TakeDigit() is var digit
                ? new NumberSyntax(digit.Range, ValueOf(digit))
                : Atom();
        depth--;
        return argument;
    }

    private ChainSyntax Quotient(TextRange start, ExpressionSyntax top, ExpressionSyntax bottom) =>
        new(start.To(tokens.Previous.Range), IsSum: false, [top, bottom], [false, true]);

    private PowerSyntax Root(Token command, ExpressionSyntax degree, ExpressionSyntax radicand) =>
        new(radicand, new ChainSyntax(degree.Range, IsSum: false, [degree], [true]))
        {
            Range = command.Range.To(tokens.Previous.Range),
        };

    private CallSyntax Floor(Token open)
    {
        ExpressionSyntax inside = Sum();
        tokens.Expect(@"\rfloor", @"\lfloor k \rfloor");
        return Applied("floor", open, [inside]);
    }

    private bool IsChooseBetween() => tokens.Written(tokens.Next.Range) == @"\choose";

    /// <summary>{a \over b} and {n \choose k}.</summary>
    private ExpressionSyntax Infix(ExpressionSyntax left) =>
        tokens.Take(@"\over") ? Quotient(left.Range, left, Sum())
        : IsChooseBetween() ? Applied("choose", tokens.Take() with { Range = left.Range }, [left, Sum()])
        : left;

    /// <summary>\sum_{j=0}^{n}, whose term runs to the next plus or minus.</summary>
    private CallSyntax SumOver(Token command)
    {
        const string Example = @"\sum_{j=0}^{\infty}";
        tokens.Expect("{", Example);
        Token index = tokens.ExpectName(Example);
        tokens.Expect("=", Example);
        ExpressionSyntax lower = Sum();
        tokens.Expect("}", Example);
        tokens.Expect("^", Example);
        ExpressionSyntax upper = Argument();
        return Applied("sum", command, [Product(), new NameSyntax(index.Range, index.Text), lower, upper]);
    }

    /// <summary>\begin{cases} value &amp; condition \\ … \end{cases}, which is 0 where no row applies.</summary>
    private ExpressionSyntax Cases(Token begin)
    {
        List<(ExpressionSyntax Value, ExpressionSyntax? Test)> rows = [];
        ExpectEnvironment();
        do
        {
            RefuseDepth(depth + rows.Count);
            SkipNameOfValue();
            ExpressionSyntax value = Sum();
            SkipPunctuation();
            tokens.Expect("&", @"x & x > 0 \\ 0 & \text{otherwise}");
            _ = tokens.Take(@"\if") || tokens.Take("for");
            rows.Add((value, tokens.Take("otherwise") ? null : Condition()));
            SkipPunctuation();
        } while (tokens.Take(@"\\") && PastRowSpacing() && tokens.Next.Text != @"\end");

        tokens.Expect(@"\end", @"\end{cases}");
        ExpectEnvironment();
        TextRange whole = begin.Range.To(tokens.Previous.Range);
        return rows.AsEnumerable()
            .Reverse()
            .Aggregate((ExpressionSyntax)new NumberSyntax(whole, 0), (rest, row) =>
                row.Test is null ? row.Value : Call("if", whole, row.Test, row.Value, rest)
            );

        void ExpectEnvironment()
        {
            tokens.Expect("{", @"\begin{cases}");
            tokens.Expect("cases", @"\begin{cases}");
            tokens.Expect("}", @"\begin{cases}");
        }

        // As in q = 1 - p.
        void SkipNameOfValue()
        {
            if (
                tokens.Next.Kind == TokenKind.Name
                && !vocabulary.Declares(tokens.Next.Text)
                && tokens.Ahead(1).Text == "="
            )
            {
                tokens.Take();
                tokens.Take();
            }
        }

        void SkipPunctuation() => _ = tokens.Take(",") || tokens.Take(".") || tokens.Take(";");

        // As in \\[4pt].
        bool PastRowSpacing()
        {
            bool isSpacing = tokens.Next.Text == "[" && tokens.Previous.Touches(tokens.Next);
            while (isSpacing && tokens.Next.Kind != TokenKind.End)
            {
                isSpacing = tokens.Take().Text != "]";
            }

            return true;
        }
    }
}
