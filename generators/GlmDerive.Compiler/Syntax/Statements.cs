namespace GlmDerive.Compiler;

/// <summary>A declaration's statements, with continued lines joined.</summary>
internal sealed class Statements
{
    public const int MostCharacters = 50_000;

    private readonly List<Statement> all = [];

    /// <summary>Reads a declaration whose first statement has the first of these keywords.</summary>
    public Statements(string text, string[] keywords)
    {
        if (text.Length > MostCharacters)
        {
            throw new RefusalException(
                DiagnosticKind.TooLarge,
                default,
                $"The file has {text.Length} characters, and a declaration may have {MostCharacters}. "
                    + "Shorten it with 'let'."
            );
        }

        var lexer = new Lexer(text);
        List<Token>? current = null;
        foreach ((bool isIndented, List<Token> tokens) in lexer.Read())
        {
            if (keywords.Contains(tokens[0].Text))
            {
                all.Add(new Statement(current = tokens));
            }
            else if (isIndented && current is not null)
            {
                current.AddRange(tokens);
            }
            else
            {
                string advice = Printable.Suggestion(tokens[0].Text, keywords) is { Length: > 0 } nearest
                    ? nearest
                    : $" A statement starts with one of {string.Join(", ", keywords)}; "
                        + "indent a line to continue the one above.";
                throw new RefusalException(
                    DiagnosticKind.UnknownStatement,
                    tokens[0].Range,
                    $"No statement starts with {tokens[0].Shown}.{advice}"
                );
            }
        }

        if (all.Count == 0 || all[0].Keyword != keywords[0])
        {
            throw new RefusalException(
                DiagnosticKind.MissingStatement,
                all.FirstOrDefault()?.Range ?? default,
                $"The first statement must be '{keywords[0]} NAME'. Add it."
            );
        }

        Name = AtMostOne(keywords[0])!.ExpectName($"{keywords[0]} MyName");
        all[0].ExpectEnd();
        Summary = string.Join(" ", lexer.Heading.Where(line => line.Length > 0));
    }

    public Token Name { get; }

    public string Summary { get; }

    public IEnumerable<Statement> Every(params string[] keywords) =>
        all.Where(statement => keywords.Contains(statement.Keyword));

    public Statement? AtMostOne(params string[] keywords) =>
        Every(keywords).Take(2).ToArray() switch
        {
            [var first, var second] => throw new RefusalException(
                DiagnosticKind.RepeatedStatement,
                second.Range,
                $"There is already a '{first.Keyword}' statement, and there may be only one. "
                    + first.Keyword switch
                    {
                        "parameter" =>
                            $"Declare {second.Next.Shown} as 'nuisance' to estimate it, or as 'known' to supply it.",
                        "nuisance" => $"Declare {second.Next.Shown} as 'known'.",
                        _ => "Remove one of them.",
                    }
            ),
            var found => found.FirstOrDefault(),
        };

    public Statement One(string example, params string[] keywords) =>
        AtMostOne(keywords) ?? throw Missing(example, keywords);

    public RefusalException Missing(string example, params string[] keywords) =>
        new(
            DiagnosticKind.MissingStatement,
            all[0].Range,
            "There is no "
                + (
                    keywords.Length > 1
                        ? string.Join(", ", keywords.Take(keywords.Length - 1).Select(Printable.Quote)) + " or "
                        : ""
                )
                + "'"
                + $"{keywords[^1]}' statement. Add one, such as '{example}'."
        );
}
