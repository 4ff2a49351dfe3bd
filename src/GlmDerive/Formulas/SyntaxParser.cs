using GlmDerive.Tables;

namespace GlmDerive.Formulas;

/// <summary>Parses formulas and expressions, with R's precedence.</summary>
internal sealed class SyntaxParser
{
    private const int NotPrecedence = 3;
    private const int SignPrecedence = 9;

    /// <summary>The most operands that definitions may bring in. Each can double the one before.</summary>
    private const int MostDefinedOperands = 100_000;

    /// <summary>Far more than a distribution's parameters and its parts for zeros.</summary>
    private const int MostParts = 100;

    private readonly IReadOnlyDictionary<string, Definition>? definitions;
    private readonly SourceText source;
    private readonly Lexer lexer;
    private Token token;
    private int depth;
    private int deepest;
    private int operands;
    private int definedOperands;

    private SyntaxParser(SourceText source, IReadOnlyDictionary<string, Definition>? definitions)
    {
        if (source.Text.Length > DataLimits.FormulaLength)
        {
            throw source.Refuse(
                0,
                $"It is longer than the limit of {CellText.Count(DataLimits.FormulaLength)} characters.",
                "too-large"
            );
        }

        (this.source, this.definitions) = (source, definitions);
        lexer = new Lexer(source);
        token = lexer.Next();
    }

    public static (Syntax? Response, List<PartSyntax> Parts) ParseFormula(
        SourceText source,
        IReadOnlyDictionary<string, Definition>? definitions
    )
    {
        var parser = new SyntaxParser(source, definitions);
        var response = parser.token.Is("~") || parser.token.Kind == TokenKind.End ? null : parser.Parse(0);
        if (parser.token.Kind == TokenKind.End || parser.token.Is("=") || parser.token.Is(";"))
        {
            throw source.Refuse(
                parser.token.Position,
                "A formula needs '~' between the response and the terms, as in y ~ a + b."
            );
        }

        if (!parser.Accept("~"))
        {
            throw parser.Unexpected();
        }

        List<PartSyntax> parts = [new(0, null, null, parser.Parse(0))];
        while (parser.Accept(";"))
        {
            parts.Add(parser.ParsePart(parts));
        }

        return parser.token.Kind == TokenKind.End ? (response, parts) : throw parser.Unexpected();
    }

    public static Syntax ParseExpression(
        SourceText source,
        IReadOnlyDictionary<string, Definition>? definitions = null
    ) => new SyntaxParser(source, definitions).ParseToEnd();

    public static Definition ParseDefinition(SourceText source, IReadOnlyDictionary<string, Definition> earlier)
    {
        var parser = new SyntaxParser(source, earlier);
        var name = parser.Take();
        var isName =
            name
            is { Kind: TokenKind.QuotedName, Text: not "" }
                or { Kind: TokenKind.Name, Text: not ("." or "Inf" or "TRUE" or "FALSE") };
        if (!isName || !parser.Accept("="))
        {
            throw source.Refuse(
                isName ? parser.token.Position : name.Position,
                "Write a name, = and an expression, as in bmi = weight/height^2. A name with spaces goes in backticks."
            );
        }

        var value = new Expression(source, parser.ParseToEnd());
        return new Definition(name.Text, value, parser.operands + parser.definedOperands, parser.deepest);
    }

    private static int PrecedenceOf(Token token) =>
        token.Kind != TokenKind.Symbol
            ? -1
            : token.Text switch
            {
                "|" => 1,
                "&" => 2,
                "<" or ">" or "<=" or ">=" or "==" or "!=" => 4,
                "+" or "-" => 5,
                "*" or "/" => 6,
                "%in%" or "%%" or "%/%" => 7,
                ":" => 8,
                "^" => 10,
                _ => -1,
            };

    private Syntax ParseToEnd()
    {
        var result = Parse(0);
        return token.Kind == TokenKind.End ? result : throw Unexpected();
    }

    /// <summary>Reads <c>name ~ terms</c> or <c>link(name) ~ terms</c>. A link's name may hold hyphens.</summary>
    private PartSyntax ParsePart(List<PartSyntax> earlier)
    {
        var position = token.Position;
        var (name, link) = (TakeName(), (string?)null);
        while (Accept("-"))
        {
            name += "-" + TakeName();
        }

        if (Accept("("))
        {
            (link, name) = (name, TakeName());
            Require(")");
        }

        Require("~");
        if (earlier.Exists(part => part.Name == name))
        {
            throw source.Refuse(position, $"{CellText.Quote(name)} has two parts. Join their terms with +.");
        }

        return earlier.Count < MostParts
            ? new PartSyntax(position, name, link, Parse(0))
            : throw source.Refuse(position, $"It has more than the limit of {MostParts} parts.", "too-large");

        string TakeName() => token.Kind is TokenKind.Name or TokenKind.QuotedName ? Take().Text : throw Malformed();

        void Require(string symbol)
        {
            if (!Accept(symbol))
            {
                throw Malformed();
            }
        }

        GlmInputException Malformed() =>
            source.Refuse(
                token.Position,
                "After ';' comes a further part: a name, perhaps inside a link, then '~' and its terms, as "
                    + "in y ~ x; phi ~ z. Terms are joined by +."
            );
    }

    private void NoteDepth(int reached, int position)
    {
        deepest =
            reached <= DataLimits.FormulaDepth
                ? Math.Max(deepest, reached)
                : throw source.Refuse(
                    position,
                    $"It nests deeper than the limit of {DataLimits.FormulaDepth}.",
                    "too-large"
                );
    }

    /// <summary>A name before = is an argument's, and never a definition's.</summary>
    private Syntax NameOrDefinition(Token name)
    {
        if (definitions is null || token.Is("=") || !definitions.TryGetValue(name.Text, out var definition))
        {
            return new NameSyntax(name.Position, name.Text);
        }

        NoteDepth(depth + definition.Depth, name.Position);
        definedOperands += definition.Size;
        return definedOperands <= MostDefinedOperands
            ? new DefinedSyntax(name.Position, definition)
            : throw source.Refuse(
                name.Position,
                "With its definitions written out it has more than the limit of "
                    + $"{CellText.Count(MostDefinedOperands)} operands. Compute some of the columns in the data.",
                "too-large"
            );
    }

    /// <summary>Reads an expression whose operators all bind tighter than <paramref name="floor"/>.</summary>
    private Syntax Parse(int floor)
    {
        NoteDepth(++depth, token.Position);
        var left = ParseOperand();
        while (PrecedenceOf(token) is var precedence && precedence > floor)
        {
            var steps = new List<ChainStep>();
            while (PrecedenceOf(token) == precedence)
            {
                var symbol = Take();
                if (symbol.Text == "|" && token.Is("|") && token.Position == symbol.Position + 1)
                {
                    symbol = Take() with { Text = "||", Position = symbol.Position };
                }

                if (symbol.Text is "<" or ">" or "<=" or ">=" or "==" or "!=" && steps.Count > 0)
                {
                    throw source.Refuse(symbol.Position, "Comparisons cannot be chained. Write 0 < x & x < 1.");
                }

                // A power groups to the right.
                steps.Add(
                    new ChainStep(symbol.Position, symbol.Text, Parse(symbol.Text == "^" ? SignPrecedence : precedence))
                );
            }

            left = new ChainSyntax(left, steps);
        }

        depth--;
        return left;
    }

    private Syntax ParseOperand()
    {
        var first = Take();
        operands++;
        switch (first.Kind)
        {
            case TokenKind.Number:
                return NumberText.TryReadPlain(first.Text.AsSpan().TrimEnd('L'), out var value)
                    ? new NumberSyntax(first.Position, value, first.Text.EndsWith('L') && double.IsInteger(value))
                    : throw source.Refuse(
                        first.Position,
                        $"{CellText.Quote(first.Text)} is not a number that can be held."
                    );
            case TokenKind.Text:
                return new TextSyntax(first.Position, first.Text);
            case TokenKind.QuotedName:
                return NameOrDefinition(first);
            case TokenKind.Name when token.Is("("):
                return ParseCall(first);
            case TokenKind.Name:
                return first.Text switch
                {
                    "." => new DotSyntax(first.Position),
                    "Inf" => new NumberSyntax(first.Position, double.PositiveInfinity),
                    "TRUE" or "FALSE" => new LogicalSyntax(first.Position, first.Text),
                    _ => NameOrDefinition(first),
                };
            case TokenKind.Symbol when first.Text is "-" or "+" or "!":
                return new UnarySyntax(
                    first.Position,
                    first.Text,
                    Parse(first.Text == "!" ? NotPrecedence : SignPrecedence)
                );
            case TokenKind.Symbol when first.Text == "(":
                var inner = Parse(0);
                Close(first);
                return new BracketSyntax(first.Position, inner);
            case TokenKind.Symbol
                when first.Text is "&" or "|" && first.Position > 0 && source.Text[first.Position - 1] == first.Text[0]:
                throw source.Refuse(first.Position, $"Write a single {first.Text}.");
            default:
                throw source.Refuse(
                    first.Position,
                    first.Kind == TokenKind.End
                        ? "It ends where a name or a number should follow."
                        : $"A name or a number should come before '{first.Text}'."
                );
        }
    }

    private CallSyntax ParseCall(Token function)
    {
        var open = Take();
        var arguments = new List<Argument>();
        if (!token.Is(")"))
        {
            do
            {
                var position = token.Position;
                var value = Parse(0);
                arguments.Add(
                    value is NameSyntax name && Accept("=")
                        ? new Argument(position, name.Name, ParseValueOf(name.Name))
                        : new Argument(position, null, value)
                );
            } while (Accept(","));
        }

        Close(open);
        return new CallSyntax(function.Position, function.Text, arguments);
    }

    /// <summary>As the value of an option, T and F are TRUE and FALSE even where a column has that name.</summary>
    private Syntax ParseValueOf(string parameter) =>
        Parse(0) switch
        {
            NameSyntax { Name: "T" or "F" } flag
                when parameter
                    is not ("x" or "y" or "test" or "yes" or "no" or "time" or "time2" or "event" or "object") =>
                new LogicalSyntax(flag.Position, flag.Name),
            var value => value,
        };

    private void Close(Token open)
    {
        if (!Accept(")"))
        {
            throw token.Kind == TokenKind.End
                ? source.Refuse(open.Position, "This bracket is never closed.")
                : Unexpected();
        }
    }

    private GlmInputException Unexpected() =>
        source.Refuse(
            token.Position,
            token switch
            {
                { Kind: not TokenKind.Symbol } =>
                    $"An operator such as + should come before {CellText.Quote(token.Text)}. "
                        + "A name with spaces goes in backticks: `odd name`.",
                { Text: ")" } => "This bracket was never opened.",
                { Text: "~" } =>
                    "'~' may stand only once, between the response and the terms. A further part follows a ';'.",
                { Text: "," } => "Terms are joined by +, not by commas.",
                { Text: "=" } => "Write == to compare.",
                { Text: "(" } => "An operator such as + should come before this bracket. "
                    + "A name with brackets goes in backticks: `cost (net)`.",
                _ => $"'{token.Text}' is not expected here.",
            }
        );

    private bool Accept(string symbol)
    {
        var found = token.Is(symbol);
        token = found ? lexer.Next() : token;
        return found;
    }

    private Token Take()
    {
        var taken = token;
        token = lexer.Next();
        return taken;
    }
}
