using System.Text;
using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>
/// A declaration's names, by which its formulas are read: θ is the declared <c>theta</c>, <c>θy</c> is two names, and
/// <c>Γ(</c> is the function unless Γ is declared.
/// </summary>
/// <param name="declared">The symbols, abbreviations and indices of sums.</param>
/// <param name="usesLatinPi">A formula holds <c>pi</c>. Where that is declared, π then stays the constant.</param>
/// <param name="refusals">Takes what can be read in two ways.</param>
internal sealed class Vocabulary(IReadOnlyCollection<string> declared, bool usesLatinPi, Refusals refusals)
{
    /// <summary>No book runs more letters together than this.</summary>
    private const int LongestRun = 40;

    private const string Raised = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᵝᵞᵟᶿᵠ";

    private static readonly string[] Reserved =
    [
        "inf",
        "pi",
        "e",
        "π",
        "in",
        "integers",
        "where",
        "and",
        "or",
        "for",
        "otherwise",
    ];

    private readonly HashSet<string> names = [.. declared];
    private readonly ILookup<string, string> bySpelling = declared.Distinct().ToLookup(Letters.SpeltOut);

    public static bool IsRaised(char letter) => Raised.IndexOf(letter) >= 0;

    public bool Declares(string name) => names.Contains(name);

    /// <summary>The declared name that is meant, however it is spelt; null if there is none.</summary>
    public string? Find(Token name) =>
        names.Contains(name.Text) ? name.Text
        : name.Text == "pi" || (name is { Text: "π", WasCommand: false } && usesLatinPi) ? null
        : bySpelling[Letters.SpeltOut(name.Text)].ToArray() is [var only] ? only
        : null;

    /// <summary>
    /// Gives each name its declared spelling, and parts those that were run together. A function becomes a command, so
    /// that a name before a bracket is a factor.
    /// </summary>
    public List<Token> Resolve(List<Token> written)
    {
        List<Token> tokens = WithExponents(written),
            resolved = [];
        for (int index = 0; index < tokens.Count; index++)
        {
            Token token = tokens[index],
                next = index + 1 < tokens.Count ? tokens[index + 1] : default;
            resolved.AddRange(
                token.Kind == TokenKind.Name
                    ? Meaning(token, next) ?? Parted(token, next) ?? [Unknown(token, next)]
                    : [token]
            );
        }

        return resolved;
    }

    private static Token Function(string name, TextRange range) => new(TokenKind.Command, '\\' + name, range);

    private static Token Unknown(Token name, Token next) => next.Text == "(" ? Function(name.Text, name.Range) : name;

    /// <summary>A stretch of a name. That of a command has no place of its own.</summary>
    private static Token Piece(Token name, int start, int end)
    {
        // A styled letter takes two places in the file.
        int written = name.Range.End - name.Range.Start,
            width = written == 2 * name.Text.Length ? 2 : 1;
        return name with
        {
            Text = name.Text.Substring(start, end - start),
            Range =
                written >= name.Text.Length
                    ? new TextRange(
                        name.Range.Start + (width * start),
                        end == name.Text.Length ? name.Range.End : name.Range.Start + (width * end)
                    )
                    : name.Range,
            WasCommand = false,
        };
    }

    /// <summary>x⁻¹ becomes x^{-1}.</summary>
    private List<Token> WithExponents(List<Token> written)
    {
        Token[] pieces =
        [
            .. written.SelectMany(token =>
                token.Kind == TokenKind.Name && Find(token) is null && token.Text.Any(IsRaised)
                    ? AtRaisedLetters(token)
                    : [token]
            ),
        ];
        List<Token> tokens = [];
        for (int index = 0; index < pieces.Length; index++)
        {
            int first = index;
            while (IsRaisedMark(index) && IsRaisedMark(index + 1) && pieces[index].Touches(pieces[index + 1]))
            {
                index++;
            }

            if (!IsRaisedMark(first))
            {
                tokens.Add(pieces[first]);
                continue;
            }

            TextRange range = pieces[first].Range.To(pieces[index].Range);
            string exponent = string.Concat(pieces.Skip(first).Take(index - first + 1).Select(piece => piece.Text))
                .Normalize(NormalizationForm.FormKC);
            tokens.AddRange(
                new Lexer($"^({exponent})")
                    .Read()[0]
                    .Tokens.Select(token => token with { Range = range, WasRaised = true })
            );
        }

        return tokens;

        bool IsRaisedMark(int index) =>
            index < pieces.Length && pieces[index] is { Kind: TokenKind.Mark, Text: [var letter] } && IsRaised(letter);
    }

    private static IEnumerable<Token> AtRaisedLetters(Token name)
    {
        for (int start = 0, end = 1; end <= name.Text.Length; end++)
        {
            if (end == name.Text.Length || IsRaised(name.Text[start]) || IsRaised(name.Text[end]))
            {
                yield return Piece(name, start, end) with
                {
                    Kind = IsRaised(name.Text[start]) ? TokenKind.Mark : TokenKind.Name,
                };
                start = end;
            }
        }
    }

    /// <summary>What a name stands for as a whole; null if nothing.</summary>
    private List<Token>? Meaning(Token name, Token next)
    {
        bool isCalled = next.Text is "(" or "[" or "{";
        if (
            FunctionNames.IsFunction(name.Text)
            && (
                next.Text == "("
                || name.WasCommand
                || (Find(name) is null && next.Text is not (null or ")" or "*" or "/" or "+" or ","))
            )
        )
        {
            return [Function(name.Text, name.Range)];
        }

        if (name.WasCommand && bySpelling[Letters.SpeltOut(name.Text)].ToArray() is [var first, var second, ..])
        {
            refusals.Add(
                DiagnosticKind.Ambiguous,
                name.Range,
                $"This can be read as '{first}' or as '{second}', since both are declared. Write the one that you mean."
            );
        }

        return Find(name) is { } symbol ? [name with { Text = symbol }]
            : Reserved.Contains(name.Text) ? [name]
            : FunctionNames.FromPrint(name.Text) is { } function && (isCalled || next.Text == "^")
                ? [Function(function, name.Range)]
            : isCalled && name.Text is ['I' or 'K', _, ..] ? WithOrder(name)
            : null;
    }

    /// <summary>I0, I_1 and K_p are a letter with an order in braces.</summary>
    private List<Token>? WithOrder(Token name)
    {
        string order = name.Text.Substring(name.Text[1] == '_' ? 2 : 1);
        Token function = Function(name.Text[0] == 'I' ? "I_" : "K_", name.Range),
            symbol = name with { Text = order };
        Token? index =
            order.All(letter => letter is >= '0' and <= '9') ? symbol with { Kind = TokenKind.Number }
            : name.Text[1] == '_' && Find(symbol) is { } found ? symbol with { Text = found }
            : null;
        return order.Length == 0 ? [function]
            : index is null ? null
            : [function, Token.Mark("{", name.Range), index.Value, Token.Mark("}", name.Range)];
    }

    /// <summary>
    /// The declared names that were run together, perhaps before a function; null if there are none such.
    /// </summary>
    private List<Token>? Parted(Token run, Token next)
    {
        if (run.Text.Length > LongestRun || (next.Text == "(" && FunctionNames.IsKnown(run.Text)))
        {
            return null;
        }

        // Two readings of each ending are enough to tell that there is more than one.
        var readings = new List<List<Token>>[run.Text.Length + 1];
        readings[run.Text.Length] =
        [
            [],
        ];
        for (int start = run.Text.Length - 1; start >= 0; start--)
        {
            readings[start] =
            [
                .. Enumerable
                    .Range(start + 1, run.Text.Length - start)
                    .Where(end => readings[end].Count > 0)
                    .SelectMany(end =>
                        Factor(start, end) is { } factor
                            ? readings[end].Select(rest => (List<Token>)[.. factor, .. rest])
                            : []
                    )
                    .Take(2),
            ];
        }

        if (readings[0] is [var one, var other])
        {
            refusals.Add(
                DiagnosticKind.Ambiguous,
                run.Range,
                $"{Printable.Quote(run.Text)} can be read as '{Spelt(one)}' or as '{Spelt(other)}'. "
                    + "Write the one that you mean."
            );
        }

        return readings[0].FirstOrDefault();

        List<Token>? Factor(int start, int end)
        {
            Token piece = Piece(run, start, end);

            // A Latin letter before a Latin name, as in 'asin', is more likely another function than a product.
            bool mayBeFunction =
                start > 0
                && end == run.Text.Length
                && next.Text is "(" or "[" or "{"
                && (piece.Text == "exp" || piece.Text[0] is < 'a' or > 'z' || run.Text[start - 1] > 'z');
            return mayBeFunction && Meaning(piece, next) is [{ Kind: TokenKind.Command }, ..] function ? function
                : Find(piece) is { } symbol ? [piece with { Text = symbol }]
                : piece.Text is "e" or "π" ? [piece]
                : null;
        }

        static string Spelt(List<Token> factors) =>
            string.Join("*", factors.Select(factor => factor.Text.TrimStart('\\')));
    }
}
