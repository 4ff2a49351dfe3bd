using System.Text.RegularExpressions;

namespace GlmDerive.Compiler;

/// <summary>The names in a formula in the order that they are written, which the tree of its terms has lost.</summary>
internal static class FormulaNames
{
    /// <summary>
    /// A name in backticks; a text, or the name of a function or an argument, which is passed over; a name.
    /// </summary>
    private const string Token =
        """`(?<name>(?:\\.|[^`\\])*)`|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|(?>[\w.]+)\s*(?:\(|=(?!=))|(?<name>[\w.]+)""";

    /// <summary>Those after the response. The first use of a definition is followed by its own names.</summary>
    public static IEnumerable<string> Of(string formula, string[] definitions)
    {
        List<string> unused = [.. definitions];
        return Expanded(formula, '~');

        IEnumerable<string> Expanded(string text, char after)
        {
            foreach (string name in In(text.Substring(text.IndexOf(after) + 1)))
            {
                yield return name;
                if (unused.Find(each => In(each.Split('=')[0]).Contains(name)) is { } definition)
                {
                    unused.Remove(definition);
                    foreach (string inner in Expanded(definition, '='))
                    {
                        yield return inner;
                    }
                }
            }
        }
    }

    private static IEnumerable<string> In(string text) =>
        Regex
            .Matches(text, Token)
            .Cast<Match>()
            .Where(token => token.Groups["name"].Success)
            .Select(token => Regex.Replace(token.Groups["name"].Value, @"\\(.)", "$1"));
}
