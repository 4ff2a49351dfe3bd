using System.Text;
using GlmDerive.Families;
using GlmDerive.Foundation;

namespace GlmDerive.Models;

/// <summary>
/// What a declaration says, apart from its comments, its layout, the order of its statements, its aliases and usual
/// links, and a cdf, which only restates the density.
/// </summary>
internal static class Wording
{
    public static bool Agree(string? first, string? second) =>
        first == second
        || (first is not null && second is not null && Statements(first).SequenceEqual(Statements(second)));

    /// <summary>The links say the same, and apply to the same thing.</summary>
    public static bool Agree(Link? first, Link? second) =>
        (first is null) == (second is null)
        && Agree(first?.Declaration, second?.Declaration)
        && first?.Parameter == second?.Parameter;

    public static ulong Digest(string declaration) => Hashing.Of(string.Join('\n', Statements(declaration)));

    /// <summary>A statement of the first declaration that the second lacks; null if there is none.</summary>
    public static string? FirstMissing(string first, string second) =>
        Statements(first).Except(Statements(second)).FirstOrDefault();

    private static List<string> Statements(string declaration)
    {
        List<string> statements = [];
        string[]? keywords = null;
        foreach (string line in declaration.TrimStart('\uFEFF').Split('\n', '\r'))
        {
            string code = line.Split('#')[0],
                word = string.Concat(code.TrimStart().TakeWhile(IsWordPart));
            if (string.IsNullOrWhiteSpace(code))
            {
                continue;
            }

            keywords ??= word switch
            {
                "link" => StatementKeywords.Link,
                "distribution" => [.. StatementKeywords.Family, "mass", "cdf"],
                _ => StatementKeywords.Family,
            };
            if (statements.Count > 0 && char.IsWhiteSpace(code[0]) && !keywords.Contains(word))
            {
                statements[^1] += " " + code;
            }
            else
            {
                statements.Add(code);
            }
        }

        statements = statements.ConvertAll(Squeeze);
        statements.RemoveAll(statement =>
            statement.StartsWith("aliases ", StringComparison.Ordinal)
            || statement.StartsWith("links ", StringComparison.Ordinal)
            || statement.StartsWith("cdf ", StringComparison.Ordinal)
        );
        statements.Sort(StringComparer.Ordinal);
        return statements;
    }

    /// <summary>Keeps one space after the keyword and between two words, and no other.</summary>
    private static string Squeeze(string statement)
    {
        var squeezed = new StringBuilder();
        foreach (
            string piece in statement
                .Replace("**", "^", StringComparison.Ordinal)
                .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
        )
        {
            squeezed
                .Append(squeezed.Length > 0 && IsWordPart(squeezed[^1]) && IsWordPart(piece[0]) ? " " : "")
                .Append(piece);
        }

        string text = squeezed.ToString();
        int keyword = text.TakeWhile(IsWordPart).Count();
        return $"{text[..keyword]} {text[keyword..].TrimStart()}";
    }

    private static bool IsWordPart(char c) => char.IsLetterOrDigit(c) || c is '_' or '.';
}
