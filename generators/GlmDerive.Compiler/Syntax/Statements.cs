using GlmDerive.Families;

namespace GlmDerive.Compiler;

/// <summary>A declaration's statements, with continued lines joined.</summary>
internal sealed class Statements
{
    public const int MostCharacters = 50_000;

    private static readonly string[] Declaring = ["response", "parameter", "nuisance", "known", "let"];

    /// <summary>A declared name wins over these where it starts an indented line.</summary>
    private static readonly string[] YieldingKeywords = ["distribution", "mass", "cdf"];

    private readonly List<Statement> all = [];
    private readonly bool skipsLines;

    public Statements(DeclarationFile file)
    {
        if (file.Text.Length > MostCharacters)
        {
            throw new RefusalException(
                DiagnosticKind.TooLarge,
                default,
                $"The file has {file.Text.Length} characters, and a declaration may have {MostCharacters}. "
                    + "Shorten it with 'let'."
            );
        }

        string[] keywords = file.IsLink ? StatementKeywords.Link : [.. StatementKeywords.Family, .. YieldingKeywords];
        string[] openers = file.IsLink ? ["link"] : ["family", "distribution"];
        var lexer = new Lexer(file.Text);
        List<Line> lines = lexer.Read();
        string[] shadowed =
        [
            .. YieldingKeywords.Where(word =>
                lines.Exists(line =>
                    line.Tokens is [var keyword, var name, ..] && Declaring.Contains(keyword.Text) && name.Text == word
                )
            ),
        ];
        List<List<Token>> joined = [];
        foreach ((bool isIndented, List<Token> tokens) in lines)
        {
            Token first = tokens[0];
            bool yields =
                joined.Count > 0
                && (
                    shadowed.Contains(first.Text)
                    || (YieldingKeywords.Contains(first.Text) && joined[^1][^1].Text == ",")
                );
            if (isIndented && joined.Count > 0 && (yields || !keywords.Contains(first.Text)))
            {
                joined[^1].AddRange(tokens);
                continue;
            }

            // A misspelt keyword is read as it was meant, so that what it declares is not reported as well.
            string? keyword = keywords.Contains(first.Text) ? first.Text : Printable.Nearest(first.Text, keywords);
            if (keyword != first.Text)
            {
                Refusals.Add(
                    DiagnosticKind.UnknownStatement,
                    first.Range,
                    $"No statement starts with {first.Shown}."
                        + (
                            keyword is null
                                ? $" A statement starts with one of {string.Join(", ", keywords)}; indent a "
                                    + "line to continue the one above."
                                : $" Did you mean '{keyword}'?"
                        )
                );
            }

            skipsLines |= keyword is null;
            joined.Add([first with { Text = keyword ?? "" }, .. tokens.Skip(1)]);
        }

        all.AddRange(
            joined
                .Where(tokens => tokens[0].Text.Length > 0)
                .SelectMany(tokens =>
                    SymbolSyntax
                        .OneForEachSymbol(LatexTokens.Plain(tokens))
                        .Select(one => new Statement(one, file.Text) { IsLatex = HoldsLatex(tokens) })
                )
        );
        if (all.Count == 0 || !openers.Contains(all[0].Keyword))
        {
            Lacks(
                all.FirstOrDefault()?.Range ?? default,
                "The first statement must be "
                    + $"{string.Join(" or ", openers.Select(opener => $"'{opener} NAME'"))}. Add it."
            );
            Refusals.ThrowIfAny();
        }

        Statement opening = AtMostOne(openers)!;
        Name = Refusals.Try(() => (Token[])[opening.ExpectName($"{opening.Keyword} MyName")])?[0] ?? default;
        if (Name.Text is not null && opening.Next.Kind != TokenKind.End)
        {
            Refusals.Add(
                DiagnosticKind.Syntax,
                opening.Next.Range,
                $"Expected the end of the statement, but found {opening.Next.Shown}. "
                    + "A name is one word, such as 'MyName'."
            );
        }

        Summary = string.Join(" ", lexer.Heading.Where(line => line.Length > 0));
    }

    public Refusals Refusals { get; } = new();

    public bool IsDistribution => all[0].Keyword == "distribution";

    /// <summary>Its text is null if the first statement has none.</summary>
    public Token Name { get; }

    public string Summary { get; }

    public IEnumerable<Statement> Every(params string[] keywords) =>
        all.Where(statement => keywords.Contains(statement.Keyword));

    public Statement? AtMostOne(params string[] keywords)
    {
        Statement? first = Every(keywords).FirstOrDefault();
        foreach (Statement again in Every(keywords).Skip(1))
        {
            Refusals.Add(
                DiagnosticKind.RepeatedStatement,
                again.Range,
                $"There is already a '{first!.Keyword}' statement, and there may be only one. "
                    + first.Keyword switch
                    {
                        "parameter" => $"Declare {again.Next.Shown} as 'nuisance' to estimate it, or as 'known' to "
                            + "supply it; or start the file with 'distribution', which may have several.",
                        "nuisance" => $"Declare {again.Next.Shown} as 'known'; or start the file with 'distribution', "
                            + "and make both parameters.",
                        _ => "Remove one of them.",
                    }
            );
        }

        return first;
    }

    /// <summary>Null, with an error, if there is none.</summary>
    public Statement? One(string example, params string[] keywords)
    {
        Require(example, keywords);
        return AtMostOne(keywords);
    }

    public void Require(string example, params string[] keywords)
    {
        if (!Every(keywords).Any())
        {
            string others =
                keywords.Length > 1
                    ? string.Join(", ", keywords.Take(keywords.Length - 1).Select(Printable.Quote)) + " or "
                    : "";
            Lacks(all[0].Range, $"There is no {others}'{keywords[^1]}' statement. Add one, such as '{example}'.");
        }
    }

    private static bool HoldsLatex(List<Token> tokens) =>
        tokens.Exists(token => token.Kind == TokenKind.Command && token.Range.End > token.Range.Start + 1)
        || tokens.Zip(tokens.Skip(1), (first, second) => first.Text == "^" && second.Text == "{").Contains(true);

    /// <summary>A line that could not be read may be the one that seems to be missing.</summary>
    private void Lacks(TextRange range, string message)
    {
        if (!skipsLines)
        {
            Refusals.Add(DiagnosticKind.MissingStatement, range, message);
        }
    }
}
