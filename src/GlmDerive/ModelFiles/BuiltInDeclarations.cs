using GlmDerive.Families;
using GlmDerive.Models;

namespace GlmDerive.ModelFiles;

/// <summary>
/// Finds the built-in family, distribution or link that a saved declaration states: in today's words, or in those of
/// any release.
/// </summary>
internal static class BuiltInDeclarations
{
    public static Family? FindFamily(SavedDeclaration saved) =>
        BuiltIn.FindFamily(saved.Name) is { } family && States(saved, family.Name, family.Declaration, Released)
            ? family
            : null;

    public static Distribution? FindDistribution(SavedDeclaration saved) =>
        BuiltIn.FindDistribution(saved.Name) is { } distribution
        && States(saved, distribution.Name, distribution.Declaration, Released)
            ? distribution
            : null;

    public static Link? FindLink(SavedDeclaration saved) =>
        BuiltIn.FindLink(saved.Name) is { Declaration: { } text } link && States(saved, link.Name, text, Released)
            ? link
            : null;

    /// <summary>The line of ReleasedWordings.txt that vouches for a wording.</summary>
    public static string Entry(string name, string declaration) =>
        $"{Checksum.Hex(Wording.Digest(declaration))} {name}";

    public static string[] Released()
    {
        using var reader = new StreamReader(
            typeof(BuiltInDeclarations).Assembly.GetManifestResourceStream("ReleasedWordings.txt")!
        );
        return Array.FindAll(
            reader.ReadToEnd().Split('\n', StringSplitOptions.TrimEntries),
            line => line is [not '#', ..]
        );
    }

    public static bool States(SavedDeclaration saved, string name, string current, Func<string[]> released) =>
        Wording.Agree(saved.Text, current) || released().Contains(Entry(name, saved.Text));
}
