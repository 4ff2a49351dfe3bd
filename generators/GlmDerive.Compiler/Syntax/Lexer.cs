using System.Text;
using System.Text.RegularExpressions;

namespace GlmDerive.Compiler;

/// <summary>A line that holds more than a comment.</summary>
internal sealed record Line(bool IsIndented, List<Token> Tokens);

/// <summary>Cuts a declaration into lines of tokens.</summary>
internal sealed class Lexer(string text)
{
    private const string LoweredDigits = "₀₁₂₃₄₅₆₇₈₉";

    /// <summary>Characters of no width, which come along when a formula is copied from a web page.</summary>
    private const string Invisible = "\u200B\u2060\u2061\u2062";

    private static readonly string[] LongMarks = ["**", "==", "!=", "<=", ">=", "..."];

    /// <summary>The italic, bold and other letters of a word processor's equations. Each is two UTF-16 units.</summary>
    private static readonly Regex StyledLetter = new("\uD835[\uDC00-\uDFCB]");

    /// <summary>The tags around a formula in a wiki's source.</summary>
    private static readonly Regex MathTag = new("""\G</?math( +\w+="?\w+"?)*>""");

    private int position;

    /// <summary>The comment above the first statement.</summary>
    public List<string> Heading { get; } = [];

    public static string InPlainLetters(string written) =>
        StyledLetter.Replace(written, letter => letter.Value.Normalize(NormalizationForm.FormKC));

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
                        Usual(
                            kind,
                            InPlainLetters(text.Substring(start, position - start)),
                            new TextRange(start, position)
                        )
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

    private static bool IsLowered(char letter) => LoweredDigits.IndexOf(letter) >= 0;

    private static Token Usual(TokenKind kind, string written, TextRange range) =>
        written switch
        {
            "∞" => new(TokenKind.Name, "inf", range),
            "∈" => new(TokenKind.Name, "in", range),
            "∑" => new(TokenKind.Command, @"\sum", range),
            "⌊" => new(TokenKind.Command, @"\lfloor", range),
            "⌋" => new(TokenKind.Command, @"\rfloor", range),
            "−" or "–" => Token.Mark("-", range),
            "×" or "·" or "⋅" or "∗" or "∙" => Token.Mark("*", range),
            "÷" or "⁄" or "∕" => Token.Mark("/", range),
            "**" => Token.Mark("^", range),
            "≤" or "⩽" => Token.Mark("<=", range),
            "≥" or "⩾" => Token.Mark(">=", range),
            "≠" => Token.Mark("!=", range),
            "…" or "⋯" => Token.Mark("...", range),
            "∣" => Token.Mark("|", range),
            _ when kind == TokenKind.Name && written.Any(IsLowered) => new(
                kind,
                string.Concat(
                    written.Select(
                        (letter, index) =>
                            !IsLowered(letter)
                                ? letter.ToString()
                                : (IsLowered(written[index - 1]) ? "" : "_")
                                    + (char)('0' + LoweredDigits.IndexOf(letter))
                    )
                ),
                range
            ),
            _ => new(kind, written, range),
        };

    /// <summary>Passes over a token, or over a space or a comment, which have no kind.</summary>
    private TokenKind? Next()
    {
        char first = Peek(0);
        if (first == '#')
        {
            SkipWhile(letter => letter is not ('\n' or '\r'));
            return null;
        }

        if (first == '<' && MathTag.Match(text, position) is { Success: true } tag)
        {
            position += tag.Length;
            return null;
        }

        if (char.IsLetter(first) || first == '_' || IsAtStyledLetter())
        {
            do
            {
                position += IsAtStyledLetter() ? 2 : 0;
                SkipWhile(letter => char.IsLetter(letter) || IsDigit(letter) || IsLowered(letter) || letter == '_');
            } while (IsAtStyledLetter());

            return TokenKind.Name;
        }

        if (IsDigit(first) || (first == '.' && IsDigit(Peek(1))))
        {
            SkipWhile(IsDigit);
            position += Peek(0) == '.' && Peek(1) != '.' ? 1 : 0;
            SkipWhile(IsDigit);
            position +=
                Peek(0) is not ('e' or 'E') ? 0
                : IsDigit(Peek(1)) ? 1
                : Peek(1) is '+' or '-' && IsDigit(Peek(2)) ? 2
                : 0;
            SkipWhile(IsDigit);
            return TokenKind.Number;
        }

        if (first == '\\' && Peek(1) is not ('\n' or '\r' or '\0'))
        {
            int name = ++position;
            SkipWhile(letter => letter is (>= 'a' and <= 'z') or (>= 'A' and <= 'Z'));
            position += position == name ? 1 : 0;
            return TokenKind.Command;
        }

        position += Array
            .Find(LongMarks, mark => string.CompareOrdinal(text, position, mark, 0, mark.Length) == 0)
            ?.Length
            ?? (char.IsSurrogatePair(first, Peek(1)) ? 2 : 1);

        // A backslash at a line's end is LaTeX's space, whose blank was trimmed.
        return char.IsWhiteSpace(first) || first == '\\' || Invisible.IndexOf(first) >= 0 ? null : TokenKind.Mark;
    }

    private bool IsAtStyledLetter() =>
        char.IsSurrogatePair(Peek(0), Peek(1))
        && char.IsLetter(text, position)
        && StyledLetter.IsMatch(text.Substring(position, 2));

    private char Peek(int ahead) => position + ahead < text.Length ? text[position + ahead] : '\0';

    private void SkipWhile(Func<char, bool> test)
    {
        while (position < text.Length && test(text[position]))
        {
            position++;
        }
    }
}
