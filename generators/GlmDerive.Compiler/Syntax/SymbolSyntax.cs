namespace GlmDerive.Compiler;

/// <summary><c>NAME in SET</c>, perhaps with <c>= DEFAULT</c>.</summary>
internal sealed record SymbolSyntax(
    Statement Statement,
    Token Name,
    bool IsIntegers,
    bool IncludesLower,
    ExpressionSyntax Lower,
    ExpressionSyntax Upper,
    bool IncludesUpper
)
{
    public ExpressionSyntax? Divisor { get; private init; }

    public ExpressionSyntax? Default { get; private init; }

    public IEnumerable<ExpressionSyntax> SetParts => Divisor is null ? [Lower, Upper] : [Lower, Upper, Divisor];

    public static SymbolSyntax Read(Statement tokens)
    {
        string example = $"{tokens.Keyword} x in (0, inf)";
        Token name = tokens.ExpectName(example);
        tokens.Expect("in", example);
        bool isIntegers = tokens.Take("integers"),
            includesLower = tokens.Take("[");
        if (!includesLower && !tokens.Take("("))
        {
            throw tokens.Unexpected("a set, such as '(0, inf)' or 'integers [0, inf)'");
        }

        ExpressionSyntax lower = ExpressionParser.Read(tokens);
        tokens.Expect(",", example);
        ExpressionSyntax upper = ExpressionParser.Read(tokens);
        bool includesUpper = tokens.Take("]");
        if (!includesUpper && !tokens.Take(")"))
        {
            throw tokens.Unexpected("')' or ']' to close the set");
        }

        var symbol = new SymbolSyntax(tokens, name, isIntegers, includesLower, lower, upper, includesUpper)
        {
            Divisor = isIntegers && tokens.Take("/") ? ExpressionParser.Read(tokens) : null,
            Default = tokens.Take("=") ? ExpressionParser.Read(tokens) : null,
        };
        tokens.ExpectEnd();
        return symbol.Default is null || tokens.Keyword == "known"
            ? symbol
            : throw new RefusalException(
                DiagnosticKind.BadSet,
                symbol.Default.Range,
                $"Only a known symbol can have a default. Remove it, or declare '{name.Text}' as 'known'."
            );
    }
}
