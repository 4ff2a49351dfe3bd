using GlmDerive.Algebra;
using static GlmDerive.Compiler.CSharpText;

namespace GlmDerive.Compiler;

/// <summary>The constructor of a family or a distribution, with a typed, named argument for each symbol.</summary>
internal static class Constructor
{
    public static string TypeOf(DeclaredSymbol symbol) => symbol.Set.Step == Number.One ? "long" : "double";

    /// <summary>The symbols that must be given come first.</summary>
    public static string Write(
        string className,
        string summary,
        string definition,
        IReadOnlyList<DeclaredSymbol> symbols,
        Func<DeclaredSymbol, bool> isEstimated
    )
    {
        DeclaredSymbol[] ordered = [.. symbols.OrderBy(symbol => isEstimated(symbol) || symbol.Default is not null)];
        IEnumerable<string> docs = ordered.Select(symbol =>
            $"/// <param name=\"{symbol.Name}\">In {Doc(symbol.Set.ToString())}. "
            + $"{(isEstimated(symbol) ? "A fit estimates it if it is null." : "Null if a column gives it.")}</param>\n"
        );
        IEnumerable<string> arguments = ordered.Select(symbol =>
            $"{TypeOf(symbol)}? {Identifier(symbol.Name)}{(isEstimated(symbol) ? " = null" : Default(symbol))}"
        );
        return $$"""
            /// <summary>{{summary}}.</summary>
            {{string.Concat(docs)}}{{Wrapped($"public {className}({string.Join(", ", arguments)})")}}
                : base({{definition}}, [{{string.Join(", ", symbols.Select(symbol => Identifier(symbol.Name)))}}])
            {
            }
            """;
    }

    private static string Default(DeclaredSymbol symbol) =>
        symbol.Default is null
            ? ""
            : $" = {(TypeOf(symbol) == "long" ? symbol.Default : Literal(symbol.Default.Value()))}";
}
