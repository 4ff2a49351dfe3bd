using System.CommandLine;
using GlmDerive.IO;
using GlmDerive.Spark;

namespace GlmDerive.Cli.Commands;

/// <summary>The options that send a command to Spark.</summary>
internal sealed class SparkArguments(ToolCommand command)
{
    private readonly Option<string> master = command
        .Section("On a cluster:")
        .Value(
            "--spark",
            "MASTER",
            "Runs on Spark: local[*], spark://HOST:PORT, yarn, k8s://… or sc://HOST:PORT. DATA is then "
                + "Parquet, CSV or table:NAME."
        );

    private readonly Option<string[]> settings = command.Repeated(
        "--spark-conf",
        "KEY=VALUE",
        "A setting of Spark's. May be repeated."
    );

    public bool IsChosen(ParseResult arguments) =>
        arguments.GetValue(master) is not null
        || (
            arguments.GetValue(settings) is [_, ..]
                ? throw new GlmInputException("usage", "--spark-conf needs --spark MASTER.")
                : false
        );

    public SparkRows Open(string data, ReadOptions reading, ParseResult arguments)
    {
        Dictionary<string, string> configuration = [];
        foreach (string setting in arguments.GetValue(settings) ?? [])
        {
            string[] parts = setting.Split('=', 2);
            configuration[parts[0]] = parts is [not "", var value]
                ? value
                : throw new GlmInputException("invalid-option", $"--spark-conf takes KEY=VALUE, not '{setting}'.");
        }

        return SparkRows.Open(
            data,
            new(arguments.GetValue(master)!) { Configuration = configuration, Reading = reading },
            reading.CancellationToken
        );
    }
}
