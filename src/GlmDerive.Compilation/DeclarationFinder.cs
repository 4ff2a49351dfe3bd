using GlmDerive.Families;
using GlmDerive.Foundation;
using GlmDerive.Tables;

namespace GlmDerive.Compilation;

/// <summary>Finds what a name or a path stands for, or says what may have been meant. It compiles nothing.</summary>
internal static class DeclarationFinder
{
    /// <summary>The text of a family or a link, built in or not.</summary>
    public static DeclarationText Find(string nameOrPath) =>
        BuiltInFamily(nameOrPath) is { } family
            ? new(family.Name + DeclarationText.FamilyEnding, family.Declaration, [])
        : BuiltInDistribution(nameOrPath) is { } distribution
            ? new(distribution.Name + DeclarationText.FamilyEnding, distribution.Declaration, [])
        : BuiltInLink(nameOrPath) is { } link ? TextOf(link)
        : DeclarationText.HasEnding(nameOrPath, DeclarationText.LinkEnding) ? LinkFile(nameOrPath)
        : FamilyFile(nameOrPath, FamilyAdvice.ForFamilyOrLink);

    public static DeclarationText TextOf(Link link) =>
        link.Declaration is { } text
            ? new(link.Plain.Name + DeclarationText.LinkEnding, text, [])
            : throw new GlmInputException(
                "no-declaration",
                "The canonical link has no declaration of its own. A family's derivation shows it."
            );

    public static Family? BuiltInFamily(string name) =>
        DeclarationText.HasEnding(name, DeclarationText.FamilyEnding) ? null : BuiltIn.FindFamily(name);

    public static Distribution? BuiltInDistribution(string name) =>
        DeclarationText.HasEnding(name, DeclarationText.FamilyEnding) ? null : BuiltIn.FindDistribution(name);

    public static Link? BuiltInLink(string name) =>
        DeclarationText.HasEnding(name, DeclarationText.LinkEnding) ? null : BuiltIn.FindLink(name);

    public static DeclarationText FamilyFile(string path) => FamilyFile(path, FamilyAdvice.For);

    private static DeclarationText FamilyFile(string path, Func<string, string?> adviceOnBuiltIn) =>
        FileOf(path, DeclarationText.FamilyEnding, adviceOnBuiltIn, () =>
            Advice.Option(
                "The built-in ones are "
                    + string.Join(
                        ", ",
                        BuiltIn
                            .Families.Select(family => family.Name)
                            .Concat(BuiltIn.Distributions.Select(distribution => distribution.Name))
                            .Select(DeclaredName.Typed)
                    ),
                "`glmderive families` lists the built-in ones"
            )
        );

    public static DeclarationText LinkFile(string path)
    {
        string[] names = [.. BuiltIn.Links.Select(link => link.Name), Link.Canonical.Name];
        return FileOf(
            path,
            DeclarationText.LinkEnding,
            typed => Suggestion(Spelling.Nearest(typed, names)),
            () => $"The built-in ones are {string.Join(", ", names)}"
        );
    }

    /// <summary>Reads a declaration's file, or says what may have been meant.</summary>
    private static DeclarationText FileOf(
        string path,
        string ending,
        Func<string, string?> adviceOnBuiltIn,
        Func<string> listing
    )
    {
        string kind = ending[1..];
        if (DeclarationText.HasEnding(path, ending))
        {
            return Path.Exists(path)
                ? DeclarationText.Read(path)
                : throw Refusal(
                    "file-not-found",
                    $"There is no file {path}.",
                    Suggestion(NearestFile(path, ending)) ?? adviceOnBuiltIn(Path.GetFileNameWithoutExtension(path))
                );
        }

        throw File.Exists(path)
            ? Refusal($"unknown-{kind}", $"{path} is not a {kind}: the name of a {kind}'s file ends in {ending}.")
            : Refusal(
                $"unknown-{kind}",
                $"There is no {kind} {CellText.Quote(path)}.",
                File.Exists(path + ending)
                    ? Suggestion(path + ending)
                    : adviceOnBuiltIn(path) ?? Suggestion(NearestFile(path + ending, ending)),
                $"{listing()}; for one of your own, give the path of its {ending} file."
            );
    }

    private static GlmInputException Refusal(string code, params string?[] sentences) =>
        new(code, string.Join(' ', sentences.OfType<string>()));

    private static string? NearestFile(string path, string ending)
    {
        string folder = Path.GetDirectoryName(path) ?? "",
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
