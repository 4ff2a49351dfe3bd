using System.Collections.Concurrent;
using GlmDerive.Algebra;
using GlmDerive.Families;

namespace GlmDerive.Compiler.Tests;

/// <summary>
/// Whatever the catalogue's folder holds, as the library built it, and the further densities in
/// <c>Data/densities.txt</c>.
/// </summary>
internal static class Corpus
{
    private static readonly string[] Further = File.ReadAllText(DataFile("densities.txt")).Split("\n\n");
    private static readonly ConcurrentDictionary<string, CompiledDeclaration> Compiled = [];
    private static readonly Lazy<Dictionary<string, Family>> FurtherFamilies = new(() =>
        Declare
            .Instances([.. Further.Select(text => Compile(NameOf(text)))])
            .Cast<Family>()
            .ToDictionary(family => family.Name)
    );

    public static IEnumerable<string> CatalogueNames => Names("families", "*.family").Except(DistributionNames);

    public static IEnumerable<string> DistributionNames =>
        Names("families", "*.family")
            .Where(name =>
                File.ReadAllText(Repository.PathOf($"families/{name}.family"))
                    .Contains("\ndistribution ", StringComparison.Ordinal)
            );

    public static IEnumerable<string> LinkNames => Names("families/links", "*.link");

    public static IEnumerable<string> AllNames => CatalogueNames.Concat(Further.Select(NameOf));

    public static string DataFile(string name) => Repository.PathOf("tests/GlmDerive.Compiler.Tests/Data/" + name);

    public static CompiledDeclaration Compile(string name) =>
        Compiled.GetOrAdd(
            name,
            _ =>
            {
                string path = Repository.PathOf(
                    LinkNames.Contains(name) ? $"families/links/{name}.link" : $"families/{name}.family"
                );
                return DeclarationCompiler.Compile(
                    new(
                        path,
                        File.Exists(path) ? File.ReadAllText(path) : Further.Single(text => NameOf(text) == name)
                    ),
                    "App",
                    [],
                    default
                );
            }
        );

    /// <summary>The generated class, with its symbols as a point has them.</summary>
    public static Family Family(string name, IReadOnlyDictionary<Symbol, double> point)
    {
        Family family = CatalogueNames.Contains(name) ? BuiltIn.FindFamily(name)! : FurtherFamilies.Value[name];
        return family.Symbols.Aggregate(
            family,
            (fixedSoFar, symbol) => fixedSoFar.Fix(symbol.Name, point[new Symbol(symbol.Name)])
        );
    }

    public static double[] Values(this Family family) => [.. family.Symbols.Select(symbol => symbol.Value!.Value)];

    private static string NameOf(string text) => DeclarationCompiler.NameOf(new("x.family", text))!;

    private static IEnumerable<string> Names(string folder, string pattern) =>
        Directory
            .GetFiles(Repository.PathOf(folder), pattern)
            .Select(path => Path.GetFileNameWithoutExtension(path))
            .Order(StringComparer.Ordinal);
}
