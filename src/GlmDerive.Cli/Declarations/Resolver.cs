using GlmDerive.Cli.Terminals;
using GlmDerive.Families;
using GlmDerive.IO.Models;
using GlmDerive.Tables;

namespace GlmDerive.Cli.Declarations;

/// <summary>
/// Turns what a user typed, or what a model file holds, into a family or a link. A declaration's warnings go to the
/// terminal.
/// </summary>
internal static class Resolver
{
    public const string FamilyHelp = "A .family file, or the name of a built-in family.";

    /// <summary>A built-in family or a <c>.family</c> file. Its known symbols are unset.</summary>
    public static Family Family(string nameOrPath, Terminal terminal) =>
        FindFamily(nameOrPath) ?? (Family)UserDeclarations.Load(FamilyFile(nameOrPath), terminal);

    /// <summary>
    /// A built-in link, a <c>.link</c> file or <c>canonical</c>; or a link around the parameter, as in
    /// <c>log(scale)</c>.
    /// </summary>
    public static Link Link(string nameOrPath, Terminal terminal)
    {
        string text = nameOrPath.Trim();
        return text.EndsWith(')') && text.LastIndexOf('(') is > 0 and var open
            ? PlainLink(text[..open].TrimEnd(), terminal).Around(text[(open + 1)..^1].Trim())
            : PlainLink(text, terminal);
    }

    /// <summary>The family that a model file declares.</summary>
    public static Family SavedFamily(SavedDeclaration saved, string modelPath, Terminal terminal) =>
        BuiltInDeclarations.FindFamily(saved)
        ?? (Family)
            UserDeclarations.Load(
                new DeclarationText($"{modelPath}#saved{DeclarationText.FamilyEnding}", saved.Text, null),
                terminal
            );

    /// <summary>The link that a model file declares, as it applies to the mean.</summary>
    public static Link SavedLink(SavedDeclaration saved, string modelPath, Terminal terminal) =>
        BuiltInDeclarations.FindLink(saved)
        ?? (Link)
            UserDeclarations.Load(
                new DeclarationText($"{modelPath}#saved{DeclarationText.LinkEnding}", saved.Text, []),
                terminal
            );

    /// <summary>The text of a family or a link, built in or not.</summary>
    public static DeclarationText Declaration(string nameOrPath) =>
        FindFamily(nameOrPath) is { } family ? new(family.Name + DeclarationText.FamilyEnding, family.Declaration, [])
        : FindLink(nameOrPath) is { Declaration: { } text } link ? new(link.Name + DeclarationText.LinkEnding, text, [])
        : DeclarationText.HasEnding(nameOrPath, DeclarationText.LinkEnding) ? LinkFile(nameOrPath)
        : FamilyFile(nameOrPath);

    private static Link PlainLink(string nameOrPath, Terminal terminal) =>
        FindLink(nameOrPath) ?? (Link)UserDeclarations.Load(LinkFile(nameOrPath), terminal);

    private static Family? FindFamily(string name) =>
        DeclarationText.HasEnding(name, DeclarationText.FamilyEnding) ? null : BuiltIn.FindFamily(name);

    private static Link? FindLink(string name) =>
        DeclarationText.HasEnding(name, DeclarationText.LinkEnding) ? null : BuiltIn.FindLink(name);

    private static DeclarationText FamilyFile(string path) =>
        FileOf(path, DeclarationText.FamilyEnding, FamilyAdvice.For, "`glmderive families` lists the built-in ones");

    private static DeclarationText LinkFile(string path)
    {
        string[] names = [.. BuiltIn.Links.Select(link => link.Name), GlmDerive.Link.Canonical.Name];
        return FileOf(
            path,
            DeclarationText.LinkEnding,
            typed => Suggestion(Spelling.Nearest(typed, names)),
            $"The built-in ones are {string.Join(", ", names)}"
        );
    }

    /// <summary>Reads a declaration's file, or says what may have been meant.</summary>
    private static DeclarationText FileOf(
        string path,
        string ending,
        Func<string, string?> adviceOnBuiltIn,
        string listing
    )
    {
        string kind = ending[1..];
        if (DeclarationText.HasEnding(path, ending))
        {
            return Path.Exists(path)
                ? DeclarationText.Read(path)
                : throw Refusal(
                    $"There is no file {path}.",
                    Suggestion(NearestFile(path, ending)) ?? adviceOnBuiltIn(Path.GetFileNameWithoutExtension(path))
                );
        }

        throw File.Exists(path)
            ? Refusal($"{path} is not a {kind}: the name of a {kind}'s file ends in {ending}.")
            : Refusal(
                $"There is no {kind} {CellText.Quote(path)}.",
                File.Exists(path + ending)
                    ? Suggestion(path + ending)
                    : adviceOnBuiltIn(path) ?? Suggestion(NearestFile(path + ending, ending)),
                $"{listing}; for one of your own, give the path of its {ending} file."
            );
    }

    private static GlmInputException Refusal(params string?[] sentences) =>
        new(string.Join(' ', sentences.OfType<string>()));

    private static string? NearestFile(string path, string ending)
    {
        string folder = Path.GetDirectoryName(path)!,
            searched = folder == "" ? "." : folder;
        IEnumerable<string> stems = Directory.Exists(searched)
            ? Directory
                .EnumerateFiles(searched, "*" + ending, new EnumerationOptions())
                .Select(file => Path.GetFileNameWithoutExtension(file))
            : [];
        return Spelling.Nearest(Path.GetFileNameWithoutExtension(path), stems) is { } stem
            ? Path.Combine(folder, stem + ending)
            : null;
    }

    private static string? Suggestion(string? nearest) => nearest is null ? null : $"Did you mean {nearest}?";
}
