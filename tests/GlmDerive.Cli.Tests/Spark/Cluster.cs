using System.Diagnostics;
using System.Globalization;
using GlmDerive.IO;
using GlmDerive.Spark;

namespace GlmDerive.Cli.Tests.Spark;

/// <summary>Two executor processes with one CSV file, started on first use.</summary>
public sealed class Cluster : IDisposable
{
    public const string Pyspark = "python:pyspark";

    /// <summary>More than a sample holds.</summary>
    public const int RowCount = 270_000;

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("cluster-");
    private SparkRows? rows;

    public string Data => field ??= Write(Path.Combine(folder.FullName, "rows.csv"));

    public Table Local => field ??= TableFile.Read(Data);

    public SparkRows Rows =>
        rows ??= SparkRows.Open(
            Data,
            new("local-cluster[2,1,1024]")
            {
                Configuration = new Dictionary<string, string> { ["spark.locality.wait"] = "1s" },
            }
        );

    /// <summary>Those whose command line or environment holds a text.</summary>
    public static Process[] ProcessesWith(params string[] texts) => Array.FindAll(Process.GetProcesses(), process =>
        {
            try
            {
                string line =
                    File.ReadAllText($"/proc/{process.Id}/cmdline") + File.ReadAllText($"/proc/{process.Id}/environ");
                return Array.TrueForAll(texts, line.Contains);
            }
            catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
            {
                return false;
            }
        });

    public string PathOf(string name) => Path.Combine(folder.FullName, name);

    /// <summary>Ends the session. The next use starts another.</summary>
    public void Stop()
    {
        rows?.Dispose();
        rows = null;
    }

    public void Dispose()
    {
        Stop();
        folder.Delete(recursive: true);
    }

    private static string Write(string path)
    {
        var random = new Random(3);
        File.WriteAllLines(
            path,
            Enumerable.Range(0, RowCount).Select(Line).Prepend("y,x,z,g,w,firm,fold,barren,code,a.b")
        );
        return path;

        string Line(int row)
        {
            (double x, double z) = (Math.Round(random.NextDouble(), 4), Math.Round(random.NextDouble(), 4));
            int y =
                random.Next(5) == 0
                    ? 0
                    : MathNet.Numerics.Distributions.Poisson.Sample(
                        random,
                        Math.Exp(x + (Math.Sin(5 * z) / 2) + (row % 3 * 0.2))
                    );
            return string.Create(
                CultureInfo.InvariantCulture,
                $"{y},{x},{(row % 1000 == 7 ? "NA" : z)},g{row % 3},{1 + (row % 4)},{row % 501},{row % 3},{(row % 3 == 2 ? 0 : y)},"
                    + $"{(row == RowCount - 5 ? "lost" : row % 2)},{row % 7}"
            );
        }
    }
}
