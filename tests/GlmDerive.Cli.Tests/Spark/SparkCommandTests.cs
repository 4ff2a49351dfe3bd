using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using GlmDerive.Cli.Tests.Exports;
using GlmDerive.IO;
using GlmDerive.Spark;
using GlmDerive.Testing;

namespace GlmDerive.Cli.Tests.Spark;

/// <summary>The commands through Spark Connect on loopback, Spark's SQL, and what is refused before any job.</summary>
[Collection(nameof(Scratch))]
public sealed class SparkCommandTests : IDisposable
{
    private const string Fit = "fit rows.parquet --family binomial --formula 'low ~ age + day + race + smoke'";

    private readonly Scratch scratch = new();

    [Needs(Cluster.Pyspark)]
    public void Connect_fits_predicts_and_runs_exported_SQL()
    {
        Python(
            """
            import pandas as pd
            d = pd.read_csv("analyst/births.csv")
            d["day"] = (d.lwt / 7).astype("float32")
            d["smoke"] = d.smoke == "yes"
            d.to_parquet("rows.parquet")
            """
        );
        int port = FreePort();
        string here = Environment.CurrentDirectory,
            master = $"sc://127.0.0.1:{port}";
        using Process server = StartServer(port);
        try
        {
            JsonElement local = Scratch.Run(Fit + " --format json").Json,
                far =
                    Scratch
                        .Run(
                            $"{Fit.Replace("rows.parquet", here + "/rows.parquet", StringComparison.Ordinal)} "
                                + $"--format json --spark {master} --save far.json --report far.html"
                        )
                        .Json;
            Close.To(local.GetProperty("deviance").GetDouble(), far.GetProperty("deviance").GetDouble(), 1e-12);

            _ = Scratch
                .Run(
                    $"predict far.json {here}/rows.parquet --spark {master} --output {here}/scored --subset "
                        + $"'age > 30' --keep age"
                )
                .Text;
            Assert.Equal(
                Scratch
                    .Run("predict far.json rows.parquet --subset 'age > 30' --format json")
                    .Json.GetProperty("rows")
                    .EnumerateArray()
                    .Select(row => row.GetProperty("prediction").GetDouble()),
                TableFile.Read("scored")["prediction"].Numbers.ToArray()
            );
            Assert.Empty(Directory.GetFiles(here, "*.rows", SearchOption.AllDirectories));
            Scratch
                .Run($"fit {here}/absent.csv --formula 'y ~ x' --family normal --spark {master}")
                .IsRefused("absent.csv");

            foreach (
                string name in (string[])
                    ["awkward-names", "dates", "probit-spline", "milk-smooth-random", "votes-multinomial"]
            )
            {
                var saved = SavedFit.Named(name);
                _ = Scratch.Run("export model.json --to sql --dialect spark --table order --output query.sql").Text;
                string scored = Python(
                    $"""
                    import json, pandas as pd
                    from pyspark.sql import SparkSession
                    spark = SparkSession.builder.remote("{master}").getOrCreate()
                    rows = pd.read_csv("rows.csv")
                    spark.createDataFrame(rows).coalesce(1).createOrReplaceTempView("order")
                    print(json.dumps([row[len(rows.columns):] for row in spark.sql(open("query.sql").read()).collect()]))
                    """
                );
                saved.Agrees(JsonSerializer.Deserialize<double?[][]>(scored)!);
            }
        }
        finally
        {
            server.Kill(entireProcessTree: true);
            server.WaitForExit();
        }
    }

    [Theory]
    [InlineData("--spark local --stream", "Choose one")]
    [InlineData("--spark local --rows r.csv", "predict --spark")]
    [InlineData("--spark local --sheet 2", "workbook")]
    [InlineData("--spark local --spark-conf x", "KEY=VALUE")]
    [InlineData("--spark-conf a=b", "needs --spark")]
    [InlineData("--spark cluster", "no Spark master")]
    [InlineData("--spark local --spark-conf glmderive.dotnet=absent", ".NET runtime")]
    public void What_cannot_run_is_refused_before_Spark_starts(string options, string mention) =>
        Scratch.Run($"{Fit} {options}").IsRefused(mention);

    [Fact]
    public void No_master_and_no_Python_each_get_a_sentence()
    {
        Scratch.Run($"{Fit} --spark spark://127.0.0.1:{FreePort()}").IsRefused("No Spark master answers");
        Assert.Contains(
            "PYSPARK_PYTHON",
            Assert
                .Throws<GlmInputException>(() => SparkRows.Open("x.csv", new("local") { Python = "./absent" }))
                .Message,
            StringComparison.Ordinal
        );
    }

    public void Dispose() => scratch.Dispose();

    private static string Python(string script) => Programs.Run("python", "-c", script);

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private static Process StartServer(int port)
    {
        string script = $"""
            import os, sys
            here = os.getcwd()
            os.environ.update(SPARK_LOCAL_IP="127.0.0.1", SPARK_LOCAL_DIRS=here, PYSPARK_PYTHON=sys.executable,
                              JAVA_TOOL_OPTIONS="-Djava.io.tmpdir=" + here)
            os.dup2(os.open("server.log", os.O_WRONLY | os.O_CREAT), 2)
            from pyspark.sql import SparkSession
            (SparkSession.builder.master("local[2]").config("spark.ui.enabled", "false")
                .config("spark.plugins", "org.apache.spark.sql.connect.SparkConnectPlugin")
                .config("spark.connect.grpc.binding.address", "127.0.0.1")
                .config("spark.sql.artifact.isolation.enabled", "true")
                .config("spark.connect.grpc.binding.port", "{port}").getOrCreate())
            print("ready", flush=True)
            sys.stdin.read()
            """;
        Process server = Process.Start(
            new ProcessStartInfo("python", ["-c", script])
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
            }
        )!;
        Assert.Equal("ready", server.StandardOutput.ReadLine());
        return server;
    }
}
