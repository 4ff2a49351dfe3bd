using System.Text;

namespace GlmDerive.Compilation;

/// <summary>
/// A declaration before it is compiled. Unlike the compiler's own record, using it does not load the compiler.
/// </summary>
/// <param name="Path">What diagnostics call it. Its ending tells a family from a link.</param>
/// <param name="Text">The declaration.</param>
/// <param name="Links">
/// The user's links that a <c>links</c> statement may name; null for a saved family, whose links may be gone.
/// </param>
internal sealed record DeclarationText(string Path, string Text, IReadOnlyList<DeclarationText>? Links)
{
    public const string FamilyEnding = ".family";
    public const string LinkEnding = ".link";

    /// <summary>Far above the compiler's own limit, which refuses what is read of a longer file.</summary>
    private const int MaxCharactersRead = 1 << 22;

    public bool IsLink => HasEnding(Path, LinkEnding);

    /// <summary>All that decides the compiled class. The path is no part of it.</summary>
    public string Key
    {
        get
        {
            string kind =
                IsLink ? "link"
                : Links is null ? "saved"
                : "family";
            return kind
                + string.Concat((Links ?? []).Prepend(this).Select(file => $"\n{file.Text.Length}\n{file.Text}"));
        }
    }

    public static bool HasEnding(string path, string ending) =>
        path.EndsWith(ending, StringComparison.OrdinalIgnoreCase);

    /// <summary>Reads a file and, if it is a family, the links beside it.</summary>
    public static DeclarationText Read(string path) =>
        new(path, TextOf(path), HasEnding(path, LinkEnding) ? [] : LinksBeside(path));

    private static List<DeclarationText> LinksBeside(string path)
    {
        string folder = System.IO.Path.GetDirectoryName(path)!;
        var search = new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive };
        List<DeclarationText> links = [];
        foreach (
            string found in Directory
                .EnumerateFiles(folder == "" ? "." : folder, "*" + LinkEnding, search)
                .Order(StringComparer.Ordinal)
        )
        {
            try
            {
                links.Add(Read(System.IO.Path.Combine(folder, System.IO.Path.GetFileName(found))));
            }
            catch (GlmInputException)
            {
                // It matters only if the family names it, and then the compiler says that there is no such link.
            }
        }

        return links;
    }

    private static string TextOf(string path)
    {
        try
        {
            using var reader = new StreamReader(path, Encoding.UTF8, detectEncodingFromByteOrderMarks: true);
            var text = new StringBuilder();
            Span<char> buffer = stackalloc char[4096];
            while (text.Length < MaxCharactersRead && reader.Read(buffer) is > 0 and var count)
            {
                text.Append(buffer[..count]);
            }

            return text.ToString();
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            string reason =
                Directory.Exists(path) ? "It is a folder."
                : cause is UnauthorizedAccessException ? "Permission was denied."
                : cause.Message;
            throw new GlmInputException("unreadable-file", $"Cannot read {path}. {reason}", cause: cause);
        }
    }
}
