using System.Text.Json;
using GlmDerive.IO;

namespace GlmDerive.Benchmarks;

/// <summary>An entry of the workloads.json that <c>peers.py make</c> writes.</summary>
internal sealed record Workload(
    string File,
    string Formula,
    string Family,
    string Link,
    string? Weights,
    string? Csv,
    double Deviance
)
{
    private const double Agreement = 1e-9;

    public static Dictionary<string, Workload> ReadAll(string folder) =>
        JsonSerializer
            .Deserialize<Dictionary<string, Workload>>(
                System.IO.File.ReadAllText(Path.Combine(folder, "workloads.json")),
                JsonSerializerOptions.Web
            )!
            .ToDictionary(
                pair => pair.Key,
                pair =>
                    pair.Value with
                    {
                        File = Path.Combine(folder, pair.Value.File),
                        Csv = pair.Value.Csv is { } csv ? Path.Combine(folder, csv) : null,
                    }
            );

    public Table Read() => TableFile.Read(File);

    /// <summary>The public call, with default options.</summary>
    public GlmFit Fit(IRowSource rows, Family? family = null) =>
        Glm.Fit(
            Formula,
            rows,
            family
                ?? Family switch
                {
                    "binomial" => new BinomialFamily(),
                    "poisson" => new PoissonFamily(),
                    "gamma" => new GammaFamily(),
                    _ => throw new NotSupportedException($"No workload has the family '{Family}'."),
                },
            new FitOptions { Link = Link == "logit" ? new LogitLink() : new LogLink(), Weights = Weights }
        );

    public bool Agrees(double? deviance) => Math.Abs(((deviance ?? 0) / Deviance) - 1) <= Agreement;
}
