using System.Text.Json.Nodes;
using GlmDerive.IO;
using GlmDerive.Partitions;
using GlmDerive.Spark.Coordinator;
using GlmDerive.Tables;

namespace GlmDerive.Spark;

/// <summary>
/// Rows that Spark reads, for <see cref="Glm.Fit(string, IRowSource, Family, FitOptions?)"/> and
/// <c>Glm.FitLikelihood</c>. Disposing of it ends the Spark session, which a fit's later analyses need.
/// </summary>
public sealed class SparkRows : IRemoteRows, IDisposable
{
    private readonly Driver driver;
    private readonly SourceSchema schema;
    private readonly List<ClusterExecutor> held = [];

    private SparkRows(Driver driver, SourceSchema schema) => (this.driver, this.schema) = (driver, schema);

    /// <inheritdoc/>
    public string Name => schema.Name;

    /// <inheritdoc/>
    public IReadOnlyList<string> ColumnNames => schema.Header.Names;

    Header IFileRows.Header => schema.Header;

    IReadOnlyList<string> IFileRows.MissingMarkers => schema.Missing;

    internal Driver Driver => driver;

    /// <summary>Starts a Spark session, and reads the names of the columns.</summary>
    /// <param name="data">Parquet or CSV, wherever Spark can read it; or <c>table:NAME</c>.</param>
    /// <param name="options">The cluster.</param>
    /// <param name="cancellationToken">Stops the start.</param>
    /// <exception cref="GlmInputException">There is no pyspark, Java or master, or the data cannot be read.</exception>
    public static SparkRows Open(string data, SparkOptions options, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(options);
        ReadOptions reading = options.Reading ?? new();
        if (data == "-" || reading.Sheet is not null || reading.HeaderRow is not null)
        {
            throw new GlmInputException(
                "not-on-spark",
                "Spark reads Parquet, and CSV whose first line is its header. It cannot read standard input "
                    + "or a workbook."
            );
        }

        MasterAddress.RequireReachable(options.Master, cancellationToken);
        var driver = Driver.Start(options);
        try
        {
            JsonObject csv = [];
            (string Key, string? Value)[] dialect =
            [
                ("sep", reading.Delimiter?.ToString()),
                ("encoding", reading.Encoding),
            ];
            Array.ForEach(Array.FindAll(dialect, option => option.Value is not null), option =>
                csv[option.Key] = option.Value
            );
            JsonNode found = driver
                .Ask(
                    new()
                    {
                        ["do"] = "open",
                        ["master"] = options.Master,
                        ["data"] = Location(data, options.Master),
                        ["csv"] = csv,
                        ["configuration"] = new JsonObject(
                            options
                                .Configuration?.Where(setting => setting.Key != WorkerArchive.RuntimeKey)
                                .Select(setting => KeyValuePair.Create(setting.Key, (JsonNode?)setting.Value))
                                ?? []
                        ),
                    },
                    [],
                    cancellationToken
                )
                .Details;
            return new(driver, new(data, found, reading) { Master = options.Master });
        }
        catch
        {
            driver.Dispose();
            throw;
        }
    }

    /// <summary>Scores each row on the executors, which write the results as Parquet.</summary>
    /// <param name="model">A model, or a fit.</param>
    /// <param name="output">A folder that does not exist yet, wherever Spark can write.</param>
    /// <param name="keep">Columns to carry into the result, whose rows are in no order.</param>
    /// <param name="options">What to predict; by default E[Y], with a 95% interval.</param>
    /// <returns>Warnings that count the rows with no prediction.</returns>
    /// <exception cref="GlmInputException">The rows are refused as for a local prediction, or the folder exists.</exception>
    public IReadOnlyList<GlmWarning> Predict(
        IFittedModel model,
        string output,
        IReadOnlyList<string>? keep = null,
        PredictOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(output);
        return Predict(model.Contents, output, keep ?? [], options ?? new(), null);
    }

    /// <summary>Brings every row to this process, a partition at a time. A fit never does.</summary>
    public IEnumerable<Table> ReadBatches(IReadOnlyList<string> columns, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(columns);
        return Hold([.. columns], cancellationToken).Fetch(cancellationToken);
    }

    /// <inheritdoc/>
    public void Dispose() => driver.Dispose();

    IRowSource IFileRows.WithText(IEnumerable<string> columns) =>
        new SparkRows(
            driver,
            schema with
            {
                KnownText = [.. columns.Where(column => schema.Header.Find(column) >= 0).Select(schema.Spelt)],
            }
        );

    HeldRows IRemoteRows.Hold(string[] columns, CancellationToken cancellation) => Hold(columns, cancellation).Rows;

    internal List<GlmWarning> Predict(
        Models.FittedContents model,
        string output,
        IReadOnlyList<string> keep,
        PredictOptions options,
        string? subset
    )
    {
        Designs.Subsets.RowSubset? chosen = subset is null
            ? null
            : model.Encoding.Select(this, subset, options.CancellationToken);
        var job = new ScoreJob(
            driver,
            ((SparkRows)model.Encoding.WithItsText(this)).schema,
            model,
            options,
            chosen?.Selector
        );
        return [.. chosen?.Warnings ?? [], .. job.Run(Location(output, schema.Master), keep)];
    }

    /// <summary>A local master's executors have other working folders than ours.</summary>
    private static string Location(string path, string master) =>
        master.StartsWith("local", StringComparison.Ordinal) && !path.Contains(':', StringComparison.Ordinal)
            ? Path.GetFullPath(path)
            : path;

    private ClusterExecutor Hold(string[] columns, CancellationToken cancellation)
    {
        string[] wanted = [.. ColumnNames.Intersect(columns.Select(schema.Spelt))];
        lock (held)
        {
            if (held.Find(executor => !wanted.Except(executor.Columns).Any()) is not { } found)
            {
                held.Add(found = new ClusterExecutor(driver, schema, wanted, cancellation));
            }

            return found;
        }
    }
}
