using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using GlmDerive.Testing;

namespace GlmDerive.Cli.Tests.Commands;

/// <summary>
/// Command lines with R's figures, from tests/Data/structure and tests/Data/analyst. Each folder's SOURCES.md says
/// where they come from.
/// </summary>
[Collection(nameof(Scratch))]
public sealed class ReferenceCommandTests : IDisposable
{
    private static readonly Dictionary<string, (string Folder, JsonNode Json)> Cases = (
        from folder in (string[])["structure", "analyst"]
        from file in Directory.GetFiles(Repository.PathOf($"tests/Data/{folder}"), "*.jsonl")
        from line in File.ReadLines(file)
        select (Folder: folder, Json: JsonNode.Parse(line)!)
    ).ToDictionary(found => (string)found.Json["name"]!);

    private readonly Scratch scratch = new();

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_fit_and_what_follows_from_its_saved_model_are_Rs(string name)
    {
        (string folder, JsonNode expected) = Cases[name];
        Scratch.Copy($"tests/Data/{folder}", "*.family", folder);
        Environment.CurrentDirectory = folder;
        double tolerance = (double)expected["tolerance"]!;

        JsonElement fit = Scratch
            .Run(["fit", .. Words(expected["args"]), "--format", "json", "--save", "model.json"])
            .Json;

        Agree(expected["expect"], fit, tolerance, "fit");
        string?[] warnings =
        [
            .. fit.GetProperty("warnings").EnumerateArray().Select(warning => warning.GetProperty("code").GetString()),
        ];
        Assert.Empty(Words(expected["warnings"]).Except(warnings));
        Assert.Empty(Words(expected["noWarnings"]).Intersect(warnings));
        if (expected["then"] is { } then)
        {
            Agree(
                then["expect"],
                Scratch.Run([(string)then["command"]!, "model.json", .. Words(then["args"]), "--format", "json"]).Json,
                tolerance,
                "then"
            );
        }

        if (expected["predict"] is { } predict)
        {
            string[][] cells = Scratch
                .Run([
                    "predict",
                    "model.json",
                    (string)predict["data"]!,
                    "--type",
                    (string)predict["type"]!,
                    .. Words(predict["args"]),
                    "--format",
                    "csv",
                ])
                .Cells;
            foreach (
                (int column, string heading) in cells[0].Index().Where(heading => predict[heading.Item] is not null)
            )
            {
                double[] values =
                [
                    .. cells.Skip(1).Select(row => double.Parse(row[column], CultureInfo.InvariantCulture)),
                ];
                Agree(predict[heading], JsonSerializer.SerializeToElement(values), tolerance, heading);
            }
        }
    }

    [Theory]
    [InlineData("pima-lasso-cross-validated")]
    [InlineData("trade-absorbed-cluster")]
    [InlineData("milk-smooth-random")]
    [InlineData("inflated-random")]
    public void A_streamed_fit_is_the_same(string name)
    {
        Environment.CurrentDirectory = Cases[name].Folder;
        string[] line = ["fit", .. Words(Cases[name].Json["args"]), "--format", "json"];

        Agree(JsonNode.Parse(Scratch.Run(line).Text), Scratch.Run([.. line, "--stream"]).Json, 1e-7, "fit");
    }

    public void Dispose() => scratch.Dispose();

    private static string[] Words(JsonNode? list) => [.. list?.AsArray().Select(word => (string)word!) ?? []];

    /// <summary>
    /// An estimate is judged against its standard error too, since it may be near 0. A far tail magnifies the error of
    /// its statistic.
    /// </summary>
    private static void Agree(JsonNode? expected, JsonElement actual, double tolerance, string path, double scale = 0)
    {
        switch (expected)
        {
            case JsonObject members:
                foreach ((string key, JsonNode? member) in members)
                {
                    double error = key == "estimate" ? (double?)members["standardError"] ?? 0 : 0;
                    Agree(
                        member,
                        actual.GetProperty(key),
                        key == "pValue" && (double?)member < 1e-3 ? 100 * tolerance : tolerance,
                        $"{path}.{key}",
                        error
                    );
                }

                break;
            case JsonArray items:
                Assert.Equal(items.Count, actual.GetArrayLength());
                foreach ((int index, JsonNode? item) in items.Index())
                {
                    Agree(item, actual[index], tolerance, $"{path}[{index}]");
                }

                break;
            case JsonValue value when value.GetValueKind() == JsonValueKind.Number:
                Close.To((double)value, actual.GetDouble(), tolerance, tolerance * scale, path);
                break;
            default:
                Assert.Equal(expected?.ToJsonString() ?? "null", JsonSerializer.Serialize(actual));
                break;
        }
    }
}
