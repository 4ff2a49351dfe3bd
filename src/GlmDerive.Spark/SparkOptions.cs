using GlmDerive.IO;

namespace GlmDerive.Spark;

/// <summary>Which cluster to use, and how.</summary>
/// <param name="Master">
/// Such as <c>local[*]</c>, <c>spark://host:7077</c>, <c>yarn</c>, or <c>sc://host</c> for Spark Connect.
/// </param>
public sealed record SparkOptions(string Master)
{
    /// <summary>
    /// Spark's settings. One is ours: <c>glmderive.dotnet</c> is the folder of a .NET runtime for the executors'
    /// platform, where that is not this machine's.
    /// </summary>
    public IReadOnlyDictionary<string, string>? Configuration { get; init; }

    /// <summary>A CSV's delimiter, decimal mark and encoding, and further markers of missing values.</summary>
    public ReadOptions? Reading { get; init; }

    /// <summary>The Python that has pyspark. By default PYSPARK_PYTHON, or else the one on the PATH.</summary>
    public string? Python { get; init; }
}
