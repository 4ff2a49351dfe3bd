using System.Globalization;
using System.Text.Json.Nodes;
using GlmDerive.Families;
using GlmDerive.IO;
using GlmDerive.Testing;

namespace GlmDerive.Tests.Fitting;

/// <summary>
/// A line of tests/Data/cases/*.jsonl: a fit in the command line's words, and its figures. SOURCES.md says where they
/// come from.
/// </summary>
internal sealed class ReferenceCase
{
    private static readonly string[] Flags = ["--firth", "--trace", "--terms", "--exponentiate"];

    private readonly ILookup<string, string> options;

    public ReferenceCase(JsonNode json)
    {
        Json = json;
        var words = new Queue<string>(json["args"]!.AsArray().Select(word => (string)word!));
        File = words.Dequeue();
        List<(string Name, string Value)> pairs = [];
        while (words.TryDequeue(out string? name))
        {
            pairs.Add((name, Flags.Contains(name) ? "" : words.Dequeue()));
        }

        options = pairs.ToLookup(pair => pair.Name, pair => pair.Value);
    }

    public static IReadOnlyDictionary<string, ReferenceCase> All { get; } =
        Directory
            .GetFiles(Repository.PathOf("tests/Data/cases"), "*.jsonl")
            .SelectMany(System.IO.File.ReadLines)
            .Select(line => new ReferenceCase(JsonNode.Parse(line)!))
            .ToDictionary(found => (string)found.Json["name"]!);

    public JsonNode Json { get; }

    public string File { get; }

    public double Tolerance => (double?)Json["tolerance"] ?? 1e-6;

    public bool IsRefused => (int?)Json["exit"]?[0] == 2;

    public string? this[string option] => options[option].FirstOrDefault();

    public IEnumerable<string> Each(string option) => options[option];

    public string[] Words(string key) => [.. Json[key]?.AsArray().Select(word => (string)word!) ?? []];

    public GlmFit Fit(Solver solver)
    {
        Family family = BuiltIn.FindFamily(this["--family"]!)!;
        foreach (string[] setting in Each("--set").Select(text => text.Split('=')))
        {
            family = family.Fix(setting[0], Number(setting[1]));
        }

        return Glm.Fit(
            this["--formula"]!,
            TableFile.Read(Repository.PathOf($"tests/Data/{File}")),
            family,
            new FitOptions
            {
                Link = this["--link"] is { } link ? FindLink(link) : null,
                Weights = this["--weights"],
                Solver = solver,
                Start = this["--start"]?.Split(',').Select(Number).ToArray(),
                Covariance = Enum.Parse<CovarianceKind>(this["--covariance"] ?? "expected", ignoreCase: true),
                Cluster = this["--cluster"],
                Firth = this["--firth"] is not null,
                Trace = this["--trace"] is not null,
            }
        );
    }

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static Link FindLink(string name) =>
        name.Split('(', ')') is [var plain, var parameter, _] ? FindLink(plain).Around(parameter)
        : name == "cube-root.link" ? new CubeRootLink()
        : BuiltIn.FindLink(name)!;
}
