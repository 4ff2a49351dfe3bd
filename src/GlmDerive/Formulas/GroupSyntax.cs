namespace GlmDerive.Formulas;

/// <summary>Reads what stands after a bar: the factors that are absorbed, or that group random effects.</summary>
internal static class GroupSyntax
{
    private const int MostGroupings = 1000;

    /// <summary>Each grouping, as the factors whose combinations are its levels. <c>a/b</c> is a and a:b.</summary>
    public static List<Syntax[]> Expand(Syntax syntax, SourceText source)
    {
        switch (syntax)
        {
            case BracketSyntax bracket:
                return Expand(bracket.Inner, source);
            case ChainSyntax chain when chain.Steps.TrueForAll(step => step.Operator == "+"):
                return [.. chain.Children.SelectMany(child => Expand(child, source))];
            case ChainSyntax chain when chain.Steps.TrueForAll(step => step.Operator is ":" or "^" or "/"):
                var groups = Expand(chain.First, source);
                foreach (var step in chain.Steps)
                {
                    bool isNested = step.Operator == "/";
                    List<Syntax[]> outer = isNested
                            ?
                            [
                                [.. groups.SelectMany(group => group).Distinct()],
                            ]
                            : groups,
                        inner = Expand(step.Operand, source),
                        crossed = [.. outer.SelectMany(_ => inner, (a, b) => (Syntax[])[.. a, .. b])];
                    groups = isNested ? [.. groups, .. crossed] : crossed;
                    if (groups.Count > MostGroupings)
                    {
                        throw source.Refuse(
                            step.Position,
                            $"This makes more than {MostGroupings} groupings. Cross fewer factors.",
                            "too-large"
                        );
                    }
                }

                return groups;
            case NameSyntax or DefinedSyntax or CallSyntax { Function: not ("offset" or "s" or "te") }:
                return
                [
                    [syntax],
                ];
            default:
                throw source.Refuse(
                    syntax.Position,
                    "After | come the columns that group the rows, as in (1 | site), (1 | school/class) or "
                        + "y ~ x | firm + year. Other terms and offsets go before it. For 'or', write I(a | b)."
                );
        }
    }

    /// <summary>The bar and what follows it, if this is an expression with one.</summary>
    public static ChainStep? BarOf(Syntax syntax, SourceText source) =>
        syntax switch
        {
            ChainSyntax { Steps: [{ Operator: "|" or "||" } bar] } => bar,
            ChainSyntax { Steps: [{ Operator: "|" or "||" }, var second, ..] } => throw source.Refuse(
                second.Position,
                "One | is enough. Join absorbed factors with +, and put each random effect in brackets of its own."
            ),
            _ => null,
        };
}
