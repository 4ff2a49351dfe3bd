using System.Globalization;

namespace GlmDerive.Compiler;

internal enum TokenKind
{
    Name,
    Number,
    Mark,

    /// <summary>A LaTeX command, with its backslash.</summary>
    Command,
    End,
}

/// <summary>
/// A token. Its text is the usual spelling of what the file has in its range: '-' for '−', 'θ' for '\theta'.
/// </summary>
internal readonly record struct Token(TokenKind Kind, string Text, TextRange Range)
{
    /// <summary>It was written as a LaTeX command.</summary>
    public bool WasCommand { get; init; }

    /// <summary>It stands for a raised character, as in x².</summary>
    public bool WasRaised { get; init; }

    public string Shown =>
        Kind == TokenKind.End ? "the end of the statement"
        : Printable.IsSafe(Text[0]) ? Printable.Quote(Text)
        : "the character U+" + CodePoint.ToString("X4", CultureInfo.InvariantCulture);

    /// <summary>1 for a bracket that opens, −1 for one that closes, and otherwise 0.</summary>
    public int Nesting =>
        Text switch
        {
            "(" or "[" or "{" => 1,
            ")" or "]" or "}" => -1,
            _ => 0,
        };

    private int CodePoint => char.IsSurrogatePair(Text, 0) ? char.ConvertToUtf32(Text, 0) : Text[0];

    public static Token Mark(string text, TextRange range) => new(TokenKind.Mark, text, range);

    public bool Touches(Token next) => Range.End == next.Range.Start;
}
