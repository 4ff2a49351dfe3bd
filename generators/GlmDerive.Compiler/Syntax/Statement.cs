namespace GlmDerive.Compiler;

/// <summary>A statement's tokens, read from left to right.</summary>
internal sealed class Statement(List<Token> tokens)
{
    private int position = 1;

    public string Keyword => tokens[0].Text;

    public TextRange Range => tokens[0].Range.To(tokens[^1].Range);

    public Token Next =>
        position < tokens.Count ? tokens[position] : new Token(TokenKind.End, "", new TextRange(Range.End, Range.End));

    public Token Previous => tokens[position - 1];

    public Token Take() => tokens[position++];

    public bool Take(string text)
    {
        bool found = Next.Text == text;
        position += found ? 1 : 0;
        return found;
    }

    public void Expect(string text, string example)
    {
        if (!Take(text))
        {
            throw Unexpected($"'{text}', as in '{example}'");
        }
    }

    public Token ExpectName(string example) =>
        Next.Kind == TokenKind.Name ? Take() : throw Unexpected($"a name, as in '{example}'");

    public void ExpectEnd()
    {
        if (Next.Kind != TokenKind.End)
        {
            throw Next.Text == ")"
                ? new RefusalException(
                    DiagnosticKind.Syntax,
                    Next.Range,
                    "This bracket closes nothing. Remove it, or add its '('."
                )
                : Unexpected("the end of the statement");
        }
    }

    /// <summary>Names such as <c>inverse-squared</c> and <c>quasi.poisson</c>, whose tokens touch.</summary>
    public Token ExpectJoinedName(string example)
    {
        Token name = ExpectName(example);
        while (
            Next.Range.Start == name.Range.End
            && (Next.Kind is TokenKind.Name or TokenKind.Number || Next.Text is "-" or ".")
        )
        {
            name = name with { Text = name.Text + Next.Text, Range = name.Range.To(Take().Range) };
        }

        return name;
    }

    public RefusalException Unexpected(string expected) =>
        new(DiagnosticKind.Syntax, Next.Range, $"Expected {expected}, but found {Next.Shown}.{Advice(Next.Text)}");

    private static string Advice(string found) =>
        found switch
        {
            "−" or "–" => " Write a minus sign as '-'.",
            "×" or "·" or "⋅" => " Write a product with '*'.",
            "²" or "³" => " Write a power with '^'.",
            "∞" => " Write it as 'inf'.",
            "√" => " Write it as 'sqrt(…)'.",
            "∈" => " Write it as 'in'.",
            "|" => " Write an absolute value as 'abs(…)'.",
            "{" or "}" or "[" or "]" =>
                " Group with round brackets, and write a set as '(0, inf)' or 'integers [0, 1]'.",
            _ => "",
        };
}
