using System.Text;
using GlmDerive.Tables;

namespace GlmDerive.Formulas;

internal enum TokenKind
{
    End,
    Number,
    Name,
    QuotedName,
    Text,
    Symbol,
}

internal readonly record struct Token(TokenKind Kind, int Position, string Text)
{
    public bool Is(string symbol) => Kind == TokenKind.Symbol && Text == symbol;
}

/// <summary>Cuts R's syntax into tokens.</summary>
internal sealed class Lexer(SourceText source)
{
    private static readonly string[] Symbols =
    [
        "~",
        ";",
        "+",
        "-",
        "(",
        ")",
        ",",
        ":",
        "**",
        "*",
        "/",
        "^",
        "<=",
        ">=",
        "==",
        "!=",
        "<",
        ">",
        "=",
        "!",
        "&",
        "|",
        "%in%",
        "%%",
        "%/%",
    ];

    private readonly string text = source.Text;

    private int Position { get; set; }

    public Token Next()
    {
        while (Position < text.Length && char.IsWhiteSpace(text[Position]))
        {
            Position++;
        }

        var start = Position;
        if (start == text.Length)
        {
            return new Token(TokenKind.End, start, "");
        }

        var c = text[start];
        if (char.IsAsciiDigit(c) || (c == '.' && char.IsAsciiDigit(At(start + 1))))
        {
            return ReadNumber(start);
        }

        if (FormulaName.IsNamePart(c))
        {
            // A function may be written with its package, as in splines::ns.
            while (
                FormulaName.IsNamePart(At(Position))
                || (
                    At(Position) == ':'
                    && At(Position + 1) == ':'
                    && text.AsSpan(start..Position) is "splines" or "survival" or "stats" or "base"
                )
            )
            {
                Position += At(Position) == ':' ? 2 : 1;
            }

            return new Token(TokenKind.Name, start, text[start..Position]);
        }

        return c is '`' or '"' or '\'' ? ReadQuoted(start) : ReadSymbol(start);
    }

    private char At(int index) => index < text.Length ? text[index] : default;

    private Token ReadSymbol(int start)
    {
        foreach (var symbol in Symbols)
        {
            if (text.AsSpan(start).StartsWith(symbol))
            {
                Position += symbol.Length;
                return new Token(TokenKind.Symbol, start, symbol == "**" ? "^" : symbol);
            }
        }

        if (text[start] == '−')
        {
            Position++;
            return new Token(TokenKind.Symbol, start, "-");
        }

        var advice = text[start] switch
        {
            '“' or '”' or '‘' or '’' => "Use straight quotes.",
            '$' => "Name the column alone, as x and not data$x; a name that holds a $ goes in backticks.",
            _ => "If it is part of a name, put the name in backticks: `odd name`.",
        };
        throw source.Refuse(start, $"{CellText.Quote(text[start].ToString())} has no meaning here. {advice}");
    }

    private Token ReadNumber(int start)
    {
        while (char.IsAsciiDigit(At(Position)) || At(Position) == '.')
        {
            Position++;
        }

        var exponent = Position + (At(Position + 1) is '+' or '-' ? 2 : 1);
        if (At(Position) is 'e' or 'E' && char.IsAsciiDigit(At(exponent)))
        {
            for (Position = exponent; char.IsAsciiDigit(At(Position));)
            {
                Position++;
            }
        }

        Position += At(Position) == 'L' ? 1 : 0;
        return FormulaName.IsNamePart(At(Position))
            ? throw source.Refuse(
                start,
                "A number runs into a name. Write 2*x for a product, and "
                    + "put a name that starts with a digit in backticks: `2nd`."
            )
            : new Token(TokenKind.Number, start, text[start..Position]);
    }

    private Token ReadQuoted(int start)
    {
        var quote = text[start];
        var content = new StringBuilder();
        for (Position++; Position < text.Length; Position++)
        {
            if (text[Position] == quote)
            {
                Position++;
                return new Token(quote == '`' ? TokenKind.QuotedName : TokenKind.Text, start, content.ToString());
            }

            Position += text[Position] == '\\' && At(Position + 1) is '\\' or '"' or '\'' or '`' ? 1 : 0;
            content.Append(text[Position]);
        }

        throw source.Refuse(start, $"This {quote} is never closed.");
    }
}
