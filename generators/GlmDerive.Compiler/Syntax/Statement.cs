namespace GlmDerive.Compiler;

/// <summary>A statement's tokens, read from left to right.</summary>
/// <param name="tokens">The keyword first.</param>
/// <param name="text">The whole file.</param>
internal sealed class Statement(List<Token> tokens, string text)
{
    private int position = 1;

    public string Keyword => tokens[0].Text;

    public TextRange Range { get; } = tokens[0].Range.To(tokens[^1].Range);

    /// <summary>It holds LaTeX, where an exponent without braces is one token.</summary>
    public bool IsLatex { get; init; }

    public Token Next => Ahead(0);

    public Token Previous => tokens[position - 1];

    /// <summary>What has not been read, each with the number of brackets that are open around it.</summary>
    public IEnumerable<(Token Token, int Depth)> Rest
    {
        get
        {
            int depth = 0;
            foreach (Token token in tokens.Skip(position))
            {
                depth += token.Nesting;
                yield return (token, token.Nesting > 0 ? depth - 1 : depth);
            }
        }
    }

    public Token Ahead(int count) =>
        position + count < tokens.Count
            ? tokens[position + count]
            : new Token(TokenKind.End, "", new TextRange(Range.End, Range.End));

    /// <summary>The file's own text in a range, in plain letters.</summary>
    public string Written(TextRange range) =>
        Lexer.InPlainLetters(text.Substring(range.Start, range.End - range.Start));

    public Token Take() => tokens[position++];

    public bool Take(string text)
    {
        bool found = Next.Text == text;
        position += found ? 1 : 0;
        return found;
    }

    /// <summary>Takes one digit of a number, as the argument of a LaTeX command does.</summary>
    public Token TakeDigit()
    {
        Token number = Next;
        if (number.Text.Length > 1 && number.Text.All(char.IsDigit))
        {
            tokens.Insert(
                position + 1,
                number with
                {
                    Text = number.Text.Substring(1),
                    Range = number.Range with { Start = number.Range.Start + 1 },
                }
            );
            tokens[position] = number with
            {
                Text = number.Text.Substring(0, 1),
                Range = number.Range with { End = number.Range.Start + 1 },
            };
        }

        return Take();
    }

    /// <summary>Passes over some tokens, and reads the rest by the declared names.</summary>
    public void Resolve(Vocabulary vocabulary, int skipped = 0)
    {
        position += skipped;
        List<Token> resolved = vocabulary.Resolve(tokens.GetRange(position, tokens.Count - position));
        tokens.RemoveRange(position, tokens.Count - position);
        tokens.AddRange(resolved);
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
            throw Next.Nesting < 0
                ? new RefusalException(
                    DiagnosticKind.Syntax,
                    Next.Range,
                    "This bracket closes nothing. Remove it, or add the one that opens it."
                )
                : Unexpected("the end of the statement");
        }
    }

    /// <summary>Names such as <c>inverse-squared</c> and <c>quasi.poisson</c>, whose tokens touch.</summary>
    public Token ExpectJoinedName(string example)
    {
        Token name = ExpectName(example);
        while (name.Touches(Next) && (Next.Kind is TokenKind.Name or TokenKind.Number || Next.Text is "-" or "."))
        {
            name = name with { Text = name.Text + Next.Text, Range = name.Range.To(Take().Range) };
        }

        return name;
    }

    public RefusalException Unexpected(string expected) =>
        new(DiagnosticKind.Syntax, Next.Range, $"Expected {expected}, but found {Next.Shown}.{Advice()}");

    private string Advice() =>
        Next.Text switch
        {
            "," or ";" or "for" or "where" when Keyword is "pdf" or "pmf" or "logpdf" or "logpmf" =>
                " The support goes in the 'response' statement, and a parameter's set in its own.",
            "," or ";" or "for" or "where" when Keyword is "variance" or "cdf" or "function" or "inverse" =>
                " A symbol's set or value goes in the statement that declares it.",
            "=" when Keyword is "pdf" or "pmf" or "logpdf" or "logpmf" or "cdf" => " Keep only one side of it.",
            "∫" or @"\int" => " A formula cannot hold an integral. For a normaliser, write 'proportional to'.",
            "∏" or @"\prod" => " Write a product as 'exp(sum(ln(term), j, 1, n))'.",
            "'" or "′" => " A name cannot hold a prime.",
            _ => "",
        };
}
