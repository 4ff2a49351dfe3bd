using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;
using GlmDerive.Testing;

namespace GlmDerive.Tests;

/// <summary>The library's layers, as docs/architecture.md has them, held by what each type refers to.</summary>
public sealed partial class LayerTests
{
    /// <summary>
    /// A folder may use those before it. Folders that share an entry are the front door, which also has the root's
    /// files.
    /// </summary>
    private static readonly string[] Layers =
    [
        "Foundation",
        "Numerics",
        "LinearAlgebra",
        "Tables",
        "Partitions",
        "Formulas",
        "Designs",
        "Families",
        "Passes",
        "Optimisation",
        "Estimation",
        "Results",
        "Inference",
        "Models",
        "Scoring",
        "ModelValidation",
        "Comparing",
        "Marginals Tariffs",
        "Contingency Summaries ModelFiles .",
    ];

    private static readonly Architecture Library = new ArchLoader().LoadAssembly(typeof(Glm).Assembly).Build();

    /// <summary>A public type keeps its namespace wherever its file is, so the file decides.</summary>
    private static readonly Dictionary<string, string> FolderOfType = ReadFolders();

    [Fact]
    public void A_type_refers_only_to_its_own_layer_and_earlier_ones() =>
        Assert.True(Violations(Layers) is [], string.Join('\n', Violations(Layers)));

    [Fact]
    public void Layers_in_the_wrong_order_are_noticed() =>
        Assert.Contains(
            "Optimisation/Objective → Passes/DesignPass",
            Violations([.. Layers.Except(["Passes"]), "Passes"])
        );

    private static string[] Violations(string[] layers)
    {
        int RankOf(string place) =>
            Array.FindIndex(layers, layer => layer.Split(' ').Contains(place.Split('/')[0])) is >= 0 and var rank
                ? rank
                : throw new InvalidOperationException($"{place} is in no layer.");
        return
        [
            .. Library
                .Types.SelectMany(
                    type =>
                        type.Dependencies.SelectMany(use =>
                            use.TargetGenericArguments.Select(argument => argument.Type).Append(use.Target)
                        ),
                    (type, target) => (From: PlaceOf(type), To: PlaceOf(target))
                )
                .Where(use => use is (not null, not null) && RankOf(use.To) > RankOf(use.From))
                .Select(use => $"{use.From} → {use.To}")
                .Distinct()
                .Order(StringComparer.Ordinal),
        ];
    }

    /// <summary>
    /// Folder/Name of a type, or of the one that it is nested in; null for another library's or a generated one.
    /// </summary>
    private static string? PlaceOf(IType type) =>
        !type.IsGenericParameter
        && OuterName().Match(type.FullName).Value is var name
        && FolderOfType.TryGetValue(name, out string? folder)
            ? $"{folder}/{name.Split('.')[^1]}"
            : null;

    private static Dictionary<string, string> ReadFolders()
    {
        string root = Repository.PathOf("src/GlmDerive");
        Dictionary<string, string> folders = [];
        foreach (string path in Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories))
        {
            (string[] steps, string source) = (
                Path.GetRelativePath(root, path).Split(Path.DirectorySeparatorChar),
                File.ReadAllText(path)
            );
            foreach (
                Match declared in steps[0] is "obj" or "bin" ? Enumerable.Empty<Match>() : Declaration().Matches(source)
            )
            {
                folders[$"{Namespace().Match(source).Groups[1]}.{declared.Groups[1]}"] =
                    steps.Length == 1 ? "." : steps[0];
            }
        }

        return folders;
    }

    [GeneratedRegex(@"^[\w.]+")]
    private static partial Regex OuterName();

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Namespace();

    [GeneratedRegex(@"^(?:public|internal) (?:[a-z]+ )*(\w+)", RegexOptions.Multiline)]
    private static partial Regex Declaration();
}
