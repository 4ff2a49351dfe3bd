using System.Text.Json.Nodes;
using GlmDerive.Foundation;
using GlmDerive.Partitions;
using GlmDerive.Spark.Worker;
using GlmDerive.Tables;

namespace GlmDerive.Spark.Coordinator;

/// <summary>
/// Runs passes as Spark jobs over some held columns, and merges their sums in the order of the partitions. Passes that
/// arrive while a job runs share the next one.
/// </summary>
internal sealed class ClusterExecutor : IExecutor
{
    private const long CellsInFetch = 1 << 24;

    private readonly Driver driver;
    private readonly ScanTask scan;
    private readonly int held;
    private readonly PartitionPlace[] places;
    private readonly List<Waiting> waiting = [];
    private readonly Lock running = new();

    /// <summary>Reads the rows once; or twice, if batches disagree on whether a column is text.</summary>
    public ClusterExecutor(Driver driver, SourceSchema schema, string[] columns, CancellationToken cancellation)
    {
        (this.driver, scan) = (driver, new(schema, columns));
        (held, PartitionSummary[] found) = Scan(cancellation);
        string?[] objections = [.. columns.Select((name, c) => ObjectionTo(name, c, found))];
        string[] mixed =
        [
            .. columns.Where(
                (_, c) => found.Any(part => part.Numbers[c] >= 0) && found.Any(part => part.Texts[c] >= 0)
            ),
        ];
        if (mixed.Length > 0)
        {
            scan = new(schema with { KnownText = [.. schema.KnownText, .. mixed] }, columns);
            (held, found) = Scan(cancellation);
        }

        places = new PartitionPlace[found.Length];
        (int batches, long rows) = (0, 0);
        foreach ((int number, PartitionSummary part) in found.Index())
        {
            places[number] = new(part.Checksum, batches, rows);
            (batches, rows) = (batches + part.Batches, rows + part.Rows);
        }

        Column[] head = [.. Array.Find(found, part => part.Rows > 0)?.Head ?? []];
        Array.ForEach([.. head.Index()], column => column.Item.Objection = objections[column.Index]);
        Rows = new(this, rows, new Table(schema.Name, head, rows > 0 ? 1 : 0, null, []));
    }

    public string[] Columns => scan.Columns;

    public HeldRows Rows { get; }

    /// <summary>The refits that may run side by side.</summary>
    public int PassesAtOnce => 16;

    /// <summary>The partitions for which Spark ran a task.</summary>
    private IEnumerable<int> Occupied =>
        Enumerable.Range(0, places.Length).Where(number => places[number].Checksum != 0);

    public TSums Run<TSums>(IPass<TSums> pass, CancellationToken cancellation)
        where TSums : class, ISums<TSums>
    {
        TSums? total = null;
        foreach (byte[] reply in Share(new PassWork<TSums>(pass), cancellation))
        {
            TSums sums = pass.NewSums();
            sums.Transfer(Messages.Open(reply));
            total?.Merge(sums);
            total ??= sums;
        }

        return total ?? pass.NewSums();
    }

    public IEnumerable<Table> Fetch(CancellationToken cancellation)
    {
        // Each job starts a task for every partition, so each brings back as many rows as memory easily holds.
        foreach (var group in Occupied.GroupBy(number => places[number].FirstRow * Columns.Length / CellsInFetch))
        {
            foreach ((int number, byte[][] replies) in group.Zip(Job([new FetchWork()], [.. group], cancellation)))
            {
                Archive reply = Messages.Open(replies[0]);
                for (long before = 0; reply.Value(0) is > 0 and var rows; before += rows)
                {
                    yield return new(
                        scan.Schema.Name,
                        [.. TableBytes.Transfer(reply, [])],
                        rows,
                        ArrowPart.Places(scan.Schema, number, before),
                        []
                    );
                }
            }
        }
    }

    /// <summary>As in a local file, text is refused in a column that is mostly numbers.</summary>
    private string? ObjectionTo(string name, int c, PartitionSummary[] found)
    {
        long texts = found.Sum(part => Math.Max(part.Texts[c], 0)),
            numbers = found.Sum(part => Math.Max(part.Numbers[c], 0));
        string? ofBatch = found.Select(part => part.Objections[c]).OfType<string>().FirstOrDefault();
        return ofBatch is not null || texts == 0 || numbers <= texts
            ? ofBatch
            : $"{scan.Schema.Name}, partition {Array.FindIndex(found, part => part.Texts[c] > 0)}: column "
                + $"{CellText.Quote(name)} holds text, but is mostly numbers. Correct the cells or, if the values "
                + "are categories, put it in factor().";
    }

    private (int Held, PartitionSummary[] Found) Scan(CancellationToken cancellation)
    {
        DriverReply reply = driver.Ask(
            new() { ["do"] = "hold", ["columns"] = scan.Schema.Positions(Columns) },
            Messages.Write(scan),
            cancellation
        );
        int[] numbers = Partitions(reply);
        PartitionSummary[] found =
        [
            .. Enumerable
                .Range(0, numbers is [.., var last] ? last + 1 : 0)
                .Select(_ => new PartitionSummary(Columns.Length)),
        ];
        foreach ((int number, byte[] summary) in numbers.Zip(reply.Frames))
        {
            found[number].Transfer(Messages.Open(summary));
        }

        return ((int)reply.Details["held"]!, found);
    }

    private static int[] Partitions(DriverReply reply) =>
        [.. reply.Details["partitions"]!.AsArray().Select(number => (int)number!)];

    /// <summary>
    /// Each partition's reply. A job that fails fails only the thread that ran it; the others try again.
    /// </summary>
    private byte[][] Share(IBatchWork work, CancellationToken cancellation)
    {
        var own = new Waiting(work);
        lock (waiting)
        {
            waiting.Add(own);
        }

        lock (running)
        {
            if (own.Replies is null)
            {
                Waiting[] all;
                lock (waiting)
                {
                    all = [.. waiting.Union([own])];
                    waiting.Clear();
                }

                byte[][][] replies = Job(Array.ConvertAll(all, each => each.Work), null, cancellation);
                Array.ForEach([.. all.Index()], each =>
                    each.Item.Replies = Array.ConvertAll(replies, part => part[each.Index])
                );
            }

            return own.Replies!;
        }
    }

    /// <summary>By partition, and then by work. Those that their executor does not hold are read again.</summary>
    private byte[][][] Job(IBatchWork[] works, int[]? chosen, CancellationToken cancellation)
    {
        byte[] message = Messages.Write(new PassTask(scan, places, works));
        Dictionary<int, byte[]> replies = [];
        int[] wanted = chosen ?? [.. Occupied];
        Ask(chosen, reads: false);
        if (Array.FindAll(wanted, IsMissed) is [_, ..] missed)
        {
            Ask(missed, reads: true);
        }

        return Array.ConvertAll(wanted, number =>
        {
            Archive reply = IsMissed(number) ? throw PassTask.Changed(scan.Schema) : Messages.Open(replies[number]);
            return Array.ConvertAll(works, _ => reply.Values<byte>([]));
        });

        bool IsMissed(int number) => replies.GetValueOrDefault(number) is null or [(byte)ReplyStatus.Missed];

        void Ask(int[]? numbers, bool reads)
        {
            JsonArray? list = numbers is null ? null : [.. numbers.Select(number => (JsonNode)number)];
            DriverReply reply = driver.Ask(
                new()
                {
                    ["do"] = "run",
                    ["held"] = held,
                    ["partitions"] = list,
                    ["reads"] = reads,
                },
                message,
                cancellation
            );
            Array.ForEach([.. Partitions(reply).Zip(reply.Frames)], part => replies[part.First] = part.Second);
        }
    }

    private sealed class Waiting(IBatchWork work)
    {
        public IBatchWork Work => work;

        public byte[][]? Replies { get; set; }
    }
}
