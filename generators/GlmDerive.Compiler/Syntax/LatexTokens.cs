using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>
/// Takes out of pasted LaTeX what only sets type: spacing, sizes and fonts. Letters, signs and subscripts get their
/// plain spelling. Commands that have arguments, such as <c>\frac</c>, stay for the parser.
/// </summary>
internal static class LatexTokens
{
    /// <summary>
    /// The bars of <c>\left|</c> and <c>\right|</c>, which unlike plain ones show which way they face.
    /// </summary>
    public const string OpeningBar = "(|",
        ClosingBar = "|)";

    private static readonly string[] Ignored =
        @"\, \; \: \! \> \quad \qquad \displaystyle \textstyle \limits \nolimits \rm \it".Split(' ');
    private static readonly string[] Sizes =
        @"\left \right \big \Big \bigg \Bigg \bigl \bigr \Bigl \Bigr \biggl \biggr \Biggl \Biggr".Split(' ');
    private static readonly string[] Fonts =
        @"\mathrm \operatorname \text \textrm \mbox \mathit \mathbf \mathbb \mathcal \mathsf \boldsymbol".Split(' ');

    private static readonly Dictionary<string, string> Marks = new()
    {
        [@"\cdot"] = "*",
        [@"\times"] = "*",
        [@"\ast"] = "*",
        [@"\div"] = "/",
        [@"\le"] = "<=",
        [@"\leq"] = "<=",
        [@"\leqslant"] = "<=",
        [@"\ge"] = ">=",
        [@"\geq"] = ">=",
        [@"\geqslant"] = ">=",
        [@"\lt"] = "<",
        [@"\gt"] = ">",
        [@"\ne"] = "!=",
        [@"\neq"] = "!=",
        [@"\propto"] = "∝",
        [@"\dots"] = "...",
        [@"\ldots"] = "...",
        [@"\cdots"] = "...",
        [@"\dotsc"] = "...",
        [@"\{"] = "{",
        [@"\}"] = "}",
        [@"\lbrace"] = "{",
        [@"\rbrace"] = "}",
        [@"\lbrack"] = "[",
        [@"\rbrack"] = "]",
        [@"\vert"] = "|",
        [@"\mid"] = "|",
        [@"\lvert"] = OpeningBar,
        [@"\rvert"] = ClosingBar,
    };

    private static readonly Dictionary<string, string> Names = new()
    {
        ["infty"] = "inf",
        ["in"] = "in",
        ["Beta"] = "B",
        ["Pr"] = "P",
        ["varphi"] = "φ",
        ["varepsilon"] = "ε",
        ["vartheta"] = "ϑ",
        ["varrho"] = "ρ",
        ["ell"] = "ℓ",
        ["land"] = "and",
        ["lor"] = "or",
    };

    public static List<Token> Plain(List<Token> tokens) =>
        WithSubscripts(WithoutIdleBraces(WithoutEmptyGroups(WithoutFonts(WithoutSizes(tokens)))));

    /// <summary>The <c>{}</c> that gives a sign its spacing where a formula is broken across lines.</summary>
    private static List<Token> WithoutEmptyGroups(List<Token> tokens)
    {
        return [.. tokens.Where((_, index) => !OpensEmptyGroup(index) && !OpensEmptyGroup(index - 1))];

        bool OpensEmptyGroup(int index) =>
            TextAt(tokens, index) == "{"
            && TextAt(tokens, index + 1) == "}"
            && tokens[index - 1] is { Kind: not TokenKind.Command, Text: not "^" }
            && (IsSign(index - 1) || IsSign(index + 2));

        bool IsSign(int index) => TextAt(tokens, index) is "+" or "-" or "*" or "=";
    }

    /// <summary>Braces around all that follows the keyword, around a word, or around a function's letter.</summary>
    private static List<Token> WithoutIdleBraces(List<Token> tokens)
    {
        int depth = 0;
        bool isWrapped =
            TextAt(tokens, 1) == "{"
            && tokens[^1].Text == "}"
            && tokens
                .Skip(1)
                .Take(tokens.Count - 2)
                .All(token =>
                    (
                        depth +=
                            token.Text == "{" ? 1
                            : token.Text == "}" ? -1
                            : 0
                    ) > 0
                )
            && tokens.Exists(token => token.Text is "=" or "in" or "<" or ">" or "<=" or ">=");
        List<Token> inside = isWrapped ? [tokens[0], .. tokens.GetRange(2, tokens.Count - 3)] : tokens,
            plain = [];
        for (int index = 0; index < inside.Count; index++)
        {
            bool isFunction =
                TextAt(inside, index + 1) is "B" or "Γ"
                && TextAt(inside, index + 3) == "("
                && TextAt(inside, index - 1) is not ("^" or "}");
            bool isIdle =
                inside[index].Text == "{"
                && TextAt(inside, index + 2) == "}"
                && (isFunction || TextAt(inside, index + 1) is "if" or "for" or "otherwise" or "and" or "or");
            plain.Add(
                isIdle
                    ? inside[index + 1] with
                    {
                        Range = inside[index].Range.To(inside[index += 2].Range),
                    }
                    : inside[index]
            );
        }

        return plain;
    }

    private static List<Token> WithoutSizes(List<Token> tokens)
    {
        List<Token> plain = [];
        for (int index = 0; index < tokens.Count; index++)
        {
            Token token = tokens[index];
            if (Sizes.Contains(token.Text) && index + 1 < tokens.Count)
            {
                Token fence = Spelt(tokens[++index]);
                string text =
                    fence.Text != "|" ? fence.Text
                    : token.Text == @"\left" || token.Text[^1] == 'l' ? OpeningBar
                    : token.Text == @"\right" || token.Text[^1] == 'r' ? ClosingBar
                    : "|";
                plain.Add(fence with { Text = text, Range = token.Range.To(fence.Range) });
            }
            else if (!Ignored.Contains(token.Text) && token.Text is not (@"\ " or "~" or "$"))
            {
                plain.Add(Spelt(token));
            }
        }

        return plain;
    }

    private static Token Spelt(Token token) =>
        token.Kind != TokenKind.Command ? token
        : Marks.TryGetValue(token.Text, out string? mark) ? Token.Mark(mark, token.Range)
        : token.Text.Substring(1) is var name
        && (
            Names.TryGetValue(name, out string? known)
                ? known
                : Letters.LetterOf(name)?.ToString() ?? (name != "sum" && FunctionNames.IsFunction(name) ? name : null)
        )
            is { } spelling
            ? new Token(TokenKind.Name, spelling, token.Range) { WasCommand = true }
        : token;

    /// <summary><c>\mathrm{B}</c> is <c>B</c>.</summary>
    private static List<Token> WithoutFonts(List<Token> tokens)
    {
        List<Token> plain = [];
        for (int index = 0; index < tokens.Count; index++)
        {
            if (!Fonts.Contains(tokens[index].Text))
            {
                plain.Add(tokens[index]);
            }
            else if (SimpleGroup(tokens, index + 1, token => token.Nesting == 0) is { } inside)
            {
                TextRange whole = tokens[index].Range.To(tokens[index += inside.Count + 2].Range);
                plain.AddRange(inside is [var only] ? [only with { Range = whole }] : inside);
            }
        }

        return plain;
    }

    /// <summary><c>x_{m}</c> and <c>\mu_1</c> become one name each.</summary>
    private static List<Token> WithSubscripts(List<Token> tokens)
    {
        List<Token> joined = [];
        for (int index = 0; index < tokens.Count; index++)
        {
            Token token = tokens[index];
            if (
                token.Kind == TokenKind.Name
                && index + 1 < tokens.Count
                && tokens[index + 1] is { Kind: TokenKind.Name, Text: ['_', ..] } lowered
                && (
                    token.Touches(lowered)
                    || token.WasCommand
                    || lowered.Text == "_" && TextAt(tokens, index + 2) == "{"
                )
            )
            {
                token = token with { Text = token.Text + lowered.Text, Range = token.Range.To(tokens[++index].Range) };
            }

            if (
                token is { Kind: TokenKind.Name, Text: [_, .., '_'] }
                && index + 1 < tokens.Count
                && token.Touches(tokens[index + 1])
            )
            {
                List<Token>? group = SimpleGroup(tokens, index + 1, part =>
                    part.Kind is TokenKind.Name or TokenKind.Number && !part.Text.Contains(".")
                );
                if ((group ?? (tokens[index + 1].Kind == TokenKind.Name ? [tokens[index + 1]] : null)) is { } parts)
                {
                    index += group is null ? 1 : group.Count + 2;
                    token = token with
                    {
                        Text = token.Text + string.Concat(parts.Select(part => part.Text)),
                        Range = token.Range.To(tokens[index].Range),
                    };
                }
            }

            joined.Add(token);
        }

        return joined;
    }

    private static string? TextAt(List<Token> tokens, int index) =>
        index >= 0 && index < tokens.Count ? tokens[index].Text : null;

    /// <summary>What stands in the braces that open at a place, if all of it passes a test.</summary>
    private static List<Token>? SimpleGroup(List<Token> tokens, int open, Func<Token, bool> test)
    {
        int close = open + 1;
        while (TextAt(tokens, open) == "{" && close < tokens.Count && test(tokens[close]))
        {
            close++;
        }

        return TextAt(tokens, open) == "{" && TextAt(tokens, close) == "}"
            ? tokens.GetRange(open + 1, close - open - 1)
            : null;
    }
}
