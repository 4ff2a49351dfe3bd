using System.Globalization;

namespace GlmDerive.Compiler;

internal enum TokenKind
{
    Name,
    Number,
    Mark,
    End,
}

internal readonly record struct Token(TokenKind Kind, string Text, TextRange Range)
{
    public string Shown =>
        Kind == TokenKind.End ? "the end of the statement"
        : Printable.IsSafe(Text[0]) ? Printable.Quote(Text)
        : "the character U+" + ((int)Text[0]).ToString("X4", CultureInfo.InvariantCulture);
}

/// <summary>A line that holds more than a comment.</summary>
internal sealed record Line(bool IsIndented, List<Token> Tokens);

/// <summary>Cuts a declaration into lines of tokens.</summary>
internal sealed class Lexer(string text)
{
    private int position;

    /// <summary>The comment above the first statement.</summary>
    public List<string> Heading { get; } = [];

    public List<Line> Read()
    {
        List<Line> lines = [];
        for (position = Peek(0) == '\uFEFF' ? 1 : 0; position < text.Length; position++)
        {
            var line = new Line(char.IsWhiteSpace(Peek(0)), []);
            while (position < text.Length && Peek(0) is not ('\n' or '\r'))
            {
                int start = position;
                if (Next() is { } kind)
                {
                    line.Tokens.Add(
                        new Token(kind, text.Substring(start, position - start), new TextRange(start, position))
                    );
                }
                else if (text[start] == '#' && lines.Count == 0 && line.Tokens.Count == 0)
                {
                    Heading.Add(Printable.Line(text.Substring(start, position - start)).TrimStart('#').Trim());
                }
            }

            lines.AddRange(line.Tokens.Count > 0 ? [line] : []);
        }

        return lines;
    }

    private static bool IsDigit(char letter) => letter is >= '0' and <= '9';

    /// <summary>Passes over a token, or over a space or a comment, which have no kind.</summary>
    private TokenKind? Next()
    {
        char first = Peek(0);
        if (first == '#')
        {
            SkipWhile(letter => letter is not ('\n' or '\r'));
            return null;
        }

        if (char.IsLetter(first) || first == '_')
        {
            SkipWhile(letter => char.IsLetter(letter) || IsDigit(letter) || letter == '_');
            return TokenKind.Name;
        }

        if (IsDigit(first) || (first == '.' && IsDigit(Peek(1))))
        {
            SkipWhile(IsDigit);
            position += Peek(0) == '.' ? 1 : 0;
            SkipWhile(IsDigit);
            position +=
                Peek(0) is not ('e' or 'E') ? 0
                : IsDigit(Peek(1)) ? 1
                : Peek(1) is '+' or '-' && IsDigit(Peek(2)) ? 2
                : 0;
            SkipWhile(IsDigit);
            return TokenKind.Number;
        }

        position += first == '*' && Peek(1) == '*' ? 2 : 1;
        return char.IsWhiteSpace(first) ? null : TokenKind.Mark;
    }

    private char Peek(int ahead) => position + ahead < text.Length ? text[position + ahead] : '\0';

    private void SkipWhile(Func<char, bool> test)
    {
        while (position < text.Length && test(text[position]))
        {
            position++;
        }
    }
}
