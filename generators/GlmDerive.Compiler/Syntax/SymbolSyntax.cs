namespace GlmDerive.Compiler;

/// <summary>An interval, or the whole numbers in one. An end that is null is infinite.</summary>
internal sealed record SetSyntax(
    ExpressionSyntax? Lower,
    bool IncludesLower,
    ExpressionSyntax? Upper,
    bool IncludesUpper
)
{
    public bool IsIntegers { get; init; }

    public ExpressionSyntax? Divisor { get; init; }

    /// <summary>For a set in braces, its runs of members between the dots.</summary>
    public IReadOnlyList<IReadOnlyList<ExpressionSyntax>> Runs { get; init; } = [];

    public IEnumerable<ExpressionSyntax> Parts =>
        new[] { Lower, Upper, Divisor }.OfType<ExpressionSyntax>().Concat(Runs.SelectMany(run => run));
}

/// <summary>
/// <c>NAME in SET</c> or <c>a &lt; NAME &lt; b</c>, perhaps with <c>= DEFAULT</c> or <c>where CONDITION</c>.
/// </summary>
internal sealed record SymbolSyntax(
    Statement Statement,
    Token Name,
    SetSyntax Set,
    ExpressionSyntax? Default,
    ExpressionSyntax? Where
)
{
    /// <summary>The name that a statement declares, before the names are known by which to read the rest.</summary>
    public static Token? NameIn(Statement tokens)
    {
        (Token Token, int Depth)[] rest = [.. tokens.Rest];
        int[] marks =
        [
            .. Enumerable
                .Range(0, rest.Length)
                .TakeWhile(index => index == 0 || rest[index].Token.Text is not ("in" or "where" or "="))
                .Where(index => rest[index].Depth == 0 && IsInequality(rest[index].Token)),
        ];
        int place = marks is [] or [1] && tokens.Next.Kind == TokenKind.Name ? 0 : marks.FirstOrDefault() + 1;
        return place < rest.Length && rest[place].Token.Kind == TokenKind.Name && (place == 0 || marks.Length > 0)
                ? rest[place].Token
            : tokens.Next.Kind == TokenKind.Name && IsExponent(tokens.Ahead(1)) ? tokens.Next
            : null;
    }

    public static SymbolSyntax Read(Statement tokens, Vocabulary vocabulary, Refusals refusals)
    {
        string example = $"{tokens.Keyword} x in (0, inf)";
        Token name = NameIn(tokens) ?? throw tokens.Unexpected($"a name, as in '{example}'");
        RefusePower(tokens, name);
        var parser = new ExpressionParser(tokens, vocabulary, refusals);
        SetSyntax set;
        if (tokens.Next == name && !IsInequality(tokens.Ahead(1)))
        {
            tokens.Take();
            tokens.Expect("in", example);
            SkipNameOfListedSet(tokens);
            set = Named(tokens, vocabulary) ?? Bracketed(tokens, vocabulary, parser, example);
        }
        else
        {
            tokens.Resolve(vocabulary);
            set = Inequalities(tokens, parser, name);
        }

        ExpressionSyntax? value = tokens.Take("=") ? parser.Sum() : null,
            where = tokens.Take("where") ? parser.Condition() : null;
        tokens.ExpectEnd();
        return value is not null && tokens.Keyword != "known"
                ? throw new RefusalException(
                    DiagnosticKind.BadSet,
                    value.Range,
                    $"Only a known symbol can have a default. Remove it, or declare '{name.Text}' as 'known'."
                )
            : where is not null && tokens.Keyword != "response"
                ? throw new RefusalException(
                    DiagnosticKind.BadSet,
                    where.Range,
                    "Only the response can have a 'where'. Move the condition there."
                )
            : new SymbolSyntax(tokens, name, set, value, where);
    }

    /// <summary>
    /// A statement for each symbol of <c>a > 0, b in R</c> or of <c>a, b > 0</c>. Anything else stays whole, as
    /// <c>0 &lt; a, b &lt; 1</c> does, which has two readings.
    /// </summary>
    /// <param name="tokens">A statement, with its keyword first.</param>
    public static List<List<Token>> OneForEachSymbol(List<Token> tokens)
    {
        List<List<Token>> pieces =
        [
            [],
        ];
        int depth = 0;
        foreach (Token token in tokens.Skip(1))
        {
            depth += token.Nesting;
            if (depth == 0 && token.Text == ",")
            {
                pieces.Add([]);
            }
            else
            {
                pieces[^1].Add(token);
            }
        }

        for (int index = pieces.Count - 2; index >= 0; index--)
        {
            if (pieces[index] is [{ Kind: TokenKind.Name }] && StartsWithSymbol(pieces[index + 1]))
            {
                pieces[index].AddRange(pieces[index + 1].Skip(1));
            }
        }

        return
            tokens[0].Text is "parameter" or "nuisance" or "known"
            && pieces.TrueForAll(piece => StartsWithSymbol(piece) || piece.Count(IsInequality) == 2)
            ? pieces.ConvertAll(piece => (List<Token>)[tokens[0], .. piece])
            : [tokens];

        static bool StartsWithSymbol(List<Token> piece) =>
            piece is [{ Kind: TokenKind.Name }, var relation, ..]
            && (relation.Text == "in" || (IsInequality(relation) && piece.Count(IsInequality) == 1));
    }

    private static bool IsInequality(Token token) => token.Text is "<" or "<=" or ">" or ">=";

    private static bool IsExponent(Token token) =>
        token is { Kind: TokenKind.Mark, Text: [var mark] } && (mark == '^' || Vocabulary.IsRaised(mark));

    private static void RefusePower(Statement tokens, Token name)
    {
        if (IsExponent(tokens.Ahead(tokens.Rest.TakeWhile(next => next.Token != name).Count() + 1)))
        {
            throw new RefusalException(
                DiagnosticKind.Syntax,
                name.Range,
                $"A power cannot be declared. Declare '{name.Text}' itself, as in '{tokens.Keyword} {name.Text} > 0'; "
                    + "or declare a name such as 'variance', and write that for the power in the formula."
            );
        }
    }

    /// <summary>The name in <c>ℕ = {1, 2, ...}</c>.</summary>
    private static void SkipNameOfListedSet(Statement tokens)
    {
        int length = tokens.Rest.TakeWhile(next => next.Token.Text is not ("=" or "where")).Count();
        bool isListed =
            tokens.Next is { Kind: TokenKind.Name, Text: not "integers" }
            && tokens.Ahead(length).Text == "="
            && tokens.Ahead(length + 1).Text == "{"
            && tokens.Rest.Skip(length).Any(next => next.Token.Text == "...");
        for (int taken = 0; isListed && taken <= length; taken++)
        {
            tokens.Take();
        }
    }

    /// <summary>x > 0, 0 &lt; x and 0 &lt; x &lt;= 1.</summary>
    private static SetSyntax Inequalities(Statement tokens, ExpressionParser parser, Token name)
    {
        var set = new SetSyntax(null, false, null, false);
        if (tokens.Next.Range != name.Range)
        {
            Bound(parser.Sum(), IsInequality(tokens.Next) ? tokens.Take() : throw tokens.Unexpected("'<'"), '<');
        }

        tokens.Expect(name.Text, $"{tokens.Keyword} 0 < {name.Text} < 1");
        if (IsInequality(tokens.Next) && tokens.Take() is var mark)
        {
            Bound(parser.Sum(), mark, '>');
        }

        return set;

        void Bound(ExpressionSyntax end, Token sign, char ofLowerEnd)
        {
            bool isLower = sign.Text[0] == ofLowerEnd,
                isIncluded = sign.Text.Length > 1;
            set =
                (isLower ? set.Lower : set.Upper) is not null
                    ? throw new RefusalException(
                        DiagnosticKind.BadSet,
                        sign.Range,
                        $"Both signs bound '{name.Text}' on one side. Write it as 'a < {name.Text} < b'."
                    )
                : isLower ? set with { Lower = end, IncludesLower = isIncluded }
                : set with { Upper = end, IncludesUpper = isIncluded };
        }
    }

    /// <summary>R, R⁺, Z and N₀, in plain or double-struck letters.</summary>
    private static SetSyntax? Named(Statement tokens, Vocabulary vocabulary)
    {
        if (tokens.Next.Kind != TokenKind.Name || tokens.Next.Text == "integers")
        {
            return null;
        }

        Token[] written =
        [
            .. tokens.Rest.Select(next => next.Token).TakeWhile(token => token.Text is not ("=" or "where")),
        ];
        TextRange range = written.Length > 0 ? written[0].Range.To(written[^1].Range) : tokens.Next.Range;
        NumberSyntax zero = new(range, 0),
            one = new(range, 1);
        SetSyntax set = string.Concat(
            string.Concat(written.Select(token => token.Text))
                .Normalize(System.Text.NormalizationForm.FormKC)
                .Where(letter => letter is not ('^' or '_' or '{' or '}'))
        ) switch
        {
            "R" => new(null, false, null, false),
            "R+" or "R>0" or "R+*" or "R*+" => new(zero, false, null, false),
            "R>=0" => new(zero, true, null, false),
            "Z" => new(null, false, null, false) { IsIntegers = true },
            "N0" or "Z>=0" => new(zero, true, null, false) { IsIntegers = true },
            "N1" or "N*" or "N+" or "Z+" or "N>0" or "Z>0" => new(one, true, null, false) { IsIntegers = true },
            "N" => throw new RefusalException(
                DiagnosticKind.Ambiguous,
                range,
                "This can be read as '{0, 1, 2, ...}' or as '{1, 2, 3, ...}'. Write the one that you mean."
            ),
            _ => throw tokens.Unexpected("a set, such as '(0, inf)', 'R' or '{0, 1, 2, ...}'"),
        };
        tokens.Resolve(vocabulary, written.Length);
        return set;
    }

    private static SetSyntax Bracketed(Statement tokens, Vocabulary vocabulary, ExpressionParser parser, string example)
    {
        bool isIntegers = tokens.Take("integers");
        if (tokens.Next.Nesting <= 0)
        {
            throw tokens.Unexpected("a set, such as '(0, inf)' or 'integers [0, inf)'");
        }

        Token open = tokens.Take();
        tokens.Resolve(vocabulary);
        if (open.Text == "{")
        {
            return Listed(tokens, parser);
        }

        ExpressionSyntax lower = parser.Sum();
        tokens.Expect(tokens.Next.Text == ";" ? ";" : ",", example);
        ExpressionSyntax upper = parser.Sum();
        bool includesUpper = tokens.Take("]");
        return includesUpper || tokens.Take(")")
            ? new SetSyntax(lower, open.Text == "[", upper, includesUpper)
            {
                IsIntegers = isIntegers,
                Divisor = isIntegers && tokens.Take("/") ? parser.Sum() : null,
            }
            : throw tokens.Unexpected("')' or ']' to close the set");
    }

    private static SetSyntax Listed(Statement tokens, ExpressionParser parser)
    {
        List<List<ExpressionSyntax>> runs =
        [
            [],
        ];
        do
        {
            if (tokens.Take("..."))
            {
                runs.Add([]);
            }
            else
            {
                runs[^1].Add(parser.Sum());
            }
        } while (tokens.Take(",") || tokens.Next.Text == "...");

        tokens.Expect("}", "{0, 1, 2, ...}");
        return runs.Exists(run => run.Count > 0)
            ? new SetSyntax(runs[0].FirstOrDefault(), true, runs[^1].LastOrDefault(), true)
            {
                IsIntegers = true,
                Runs = runs,
            }
            : throw new RefusalException(
                DiagnosticKind.BadSet,
                tokens.Previous.Range,
                "The set has only dots. Give some members, as in '{0, 1, 2, ...}'."
            );
    }
}
