using GlmDerive.Families;
using static GlmDerive.Compiler.CSharpText;

namespace GlmDerive.Compiler;

/// <summary>What the library's list of built-in declarations needs of one of them.</summary>
/// <param name="Name">The declared name.</param>
/// <param name="IsLink">A link, and not a family.</param>
/// <param name="Aliases">Its other names, with a space between them.</param>
/// <param name="RequiredSymbols">The arguments that its constructor must have.</param>
public sealed record CatalogueEntry(string Name, bool IsLink, string Aliases, int RequiredSymbols)
{
    /// <summary>A distribution, and not a family.</summary>
    public bool IsDistribution { get; init; }

    public string ClassName => Name + Kind;

    internal static CatalogueEntry Of(DistributionDeclaration declared) =>
        new(
            declared.Name,
            IsLink: false,
            string.Join(" ", declared.Aliases),
            declared.Known.Count(symbol => symbol.Default is null)
        )
        {
            IsDistribution = true,
        };

    /// <summary>The library's base class.</summary>
    internal string Kind =>
        IsLink ? "Link"
        : IsDistribution ? "Distribution"
        : "Family";
}

/// <summary>
/// Writes the library's own look-up by name, which creates only what is asked for and needs no reflection.
/// </summary>
public static class CatalogueEmitter
{
    public static string Source(IEnumerable<CatalogueEntry> entries) =>
        CSharpText.File([
            Braced(
                "namespace GlmDerive.Families",
                [
                    Braced(
                        "internal static partial class BuiltIn",
                        [
                            .. new[] { "Family", "Distribution", "Link" }.SelectMany(kind =>
                                Members(kind, entries.Where(entry => entry.Kind == kind))
                            ),
                        ],
                        "\n\n"
                    ),
                ]
            ) + "\n",
        ]);

    private static string[] Members(string kind, IEnumerable<CatalogueEntry> entries)
    {
        CatalogueEntry[] sorted = [.. entries.OrderBy(entry => NameKey.Of(entry.Name), StringComparer.Ordinal)];
        IEnumerable<string> arms = sorted.Select(entry =>
            $"{string.Join(" or ", $"{entry.Name} {entry.Aliases}".Trim().Split(' ').Select(NameKey.Of).Distinct().Select(Literal))} "
            + $"=> new {entry.ClassName}({string.Join(", ", Enumerable.Repeat("null", entry.RequiredSymbols))}),"
        );
        return
        [
            $"private static string[] {kind}Keys => "
                + $"[{string.Join(", ", sorted.Select(entry => Literal(NameKey.Of(entry.Name))))}];",
            Braced($"private static {kind}? New{kind}(string key) => key switch", [.. arms, "_ => null,"]) + ";",
        ];
    }
}
