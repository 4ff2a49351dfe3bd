using System.Text.Json;
using static GlmDerive.Cli.Tests.Scratch;

namespace GlmDerive.Cli.Tests.Commands;

/// <summary>
/// What scripts depend on: options, JSON keys and CSV columns. A snapshot may gain a line, and must never lose one.
/// </summary>
[Collection(nameof(Scratch))]
public sealed class SurfaceTests : IDisposable
{
    private const string Analyses = "--intervals wald --exponentiate --terms --estimate EthN --variance-power --trace";

    private static readonly Dictionary<string, string> Lines = new()
    {
        ["fit"] = $"fit quine.csv --formula 'Days ~ Eth + Age*Lrn' --family negative-binomial {Analyses}",
        ["likelihood"] =
            "fit likelihood/losses.csv --formula 'loss ~ use' --family lognormal --truncate-below deductible "
            + "--truncate-above 20000 --exponentiate --terms --estimate useprivate --trace",
        ["separated"] = "fit endometrial.csv --formula 'HG ~ .' --family binomial",
        ["loglinear"] = "loglinear quine.csv --formula '~ Age*Lrn'",
        ["predict"] = "predict large.json birthwt.csv --keep age",
        ["simulate"] = "simulate large.json birthwt.csv --draws 2",
        ["validate"] = "validate large.json birthwt.csv",
        ["compare"] = "compare small.json large.json --data birthwt.csv",
    };

    private readonly Scratch scratch = new();

    public static TheoryData<string> Commands => [.. Tool.Commands().Select(command => command.Name)];

    public static TheoryData<string> Results => [.. Lines.Keys];

    [Fact]
    public Task Overview() => Snapshot(Run("--help").Text, "help");

    [Theory]
    [MemberData(nameof(Commands))]
    public Task Help(string command)
    {
        string help = Run($"{command} --help").Text;
        Assert.Matches($@"Examples?:\n  glmderive {command}\b", help);
        return Snapshot(help, $"help-{command}");
    }

    [Theory]
    [MemberData(nameof(Commands))]
    public void Examples_in_the_help_parse(string name)
    {
        Cli.Commands.ToolCommand command = Cli.Commands.Usage.Find(Tool.Commands(), name);
        Assert.All(
            command.Examples,
            example =>
                Assert.Empty(
                    Cli.Commands.Usage.Parse(command, [.. Words(example).Skip(2).TakeWhile(word => word != ">")]).Errors
                )
        );
    }

    [Theory]
    [MemberData(nameof(Results))]
    public Task Keys_and_columns(string result)
    {
        Assert.Equal(0, Run("fit birthwt.csv --formula 'low ~ age' --family binomial --save small.json").Status);
        Assert.Equal(0, Run("fit birthwt.csv --formula 'low ~ age + lwt' --family binomial --save large.json").Status);
        IEnumerable<string> keys = Keys(Run($"{Lines[result]} --format json").Json, "")
            .Distinct()
            .Order(StringComparer.Ordinal);
        return Snapshot(
            $"CSV: {Run($"{Lines[result]} --format csv").Text.Split('\n')[0]}\n{string.Join('\n', keys)}",
            $"keys-{result}"
        );
    }

    public void Dispose() => scratch.Dispose();

    private static Task<VerifyResult> Snapshot(string text, string name) =>
        Verifier.Verify(text).UseDirectory("Snapshots").UseFileName(name).ToTask();

    private static IEnumerable<string> Keys(JsonElement json, string path) =>
        json.ValueKind switch
        {
            JsonValueKind.Object => json.EnumerateObject()
                .SelectMany(member => Keys(member.Value, $"{path}.{member.Name}"))
                .DefaultIfEmpty(path + "{}"),
            JsonValueKind.Array => json.EnumerateArray()
                .SelectMany(item => Keys(item, path + "[]"))
                .DefaultIfEmpty(path + "[]"),
            _ => [path],
        };
}
