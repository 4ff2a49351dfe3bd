using GlmDerive.Foundation;
using GlmDerive.Partitions;

namespace GlmDerive.Spark.Worker;

/// <summary>Where one of Spark's partitions stands among the rows, and what it held when it was first read.</summary>
internal readonly record struct PartitionPlace(ulong Checksum, int FirstBatch, long FirstRow);

/// <summary>Something to compute from a partition's batches, each of which is a partition to the library.</summary>
internal interface IBatchWork
{
    void Run(IEnumerable<Partition> batches, Archive reply);
}

internal sealed record PassWork<TSums>(IPass<TSums> Pass) : IBatchWork
    where TSums : class, ISums<TSums>
{
    public void Run(IEnumerable<Partition> batches, Archive reply) =>
        (
            batches.Aggregate((TSums?)null, (total, batch) =>
                LocalExecutor.Sum(Pass, batch, Pass.Extent.Thinning, total, 1, default)
            ) ?? Pass.NewSums()
        ).Transfer(reply);
}

/// <summary>Sends the rows themselves.</summary>
internal sealed record FetchWork : IBatchWork
{
    public void Run(IEnumerable<Partition> batches, Archive reply)
    {
        foreach (Partition batch in batches)
        {
            reply.Value(batch.Table.RowCount);
            TableBytes.Transfer(reply, batch.Table.Columns);
        }

        reply.Value(0);
    }
}

/// <summary>Runs several passes over a partition's held rows, which it first reads again if they are sent.</summary>
internal sealed record PassTask(ScanTask Scan, PartitionPlace[] Places, IBatchWork[] Works) : PartitionTask
{
    public static GlmInputException Changed(SourceSchema schema) =>
        new(
            "data-changed",
            $"{schema.Name} gave other rows than at first. A fit reads its rows several times, and they must "
                + $"stay the same."
        );

    public override byte[] Run(TaskInput input)
    {
        if (
            input.Number >= Places.Length
            || (input.Batches is not null && Scan.Scan(input).Checksum != Places[input.Number].Checksum)
        )
        {
            throw Changed(Scan.Schema);
        }

        PartitionPlace place = Places[input.Number];
        using var held = HeldFile.Open(input.Store, place.Checksum);
        return held is null
            ? [(byte)ReplyStatus.Missed]
            : Messages.Reply(archive => Array.ForEach(Works, work => archive.Values<byte>(Reply(work))));

        byte[] Reply(IBatchWork work)
        {
            try
            {
                return Messages.Reply(archive => work.Run(Batches(), archive));
            }
            catch (GlmInputException refusal)
            {
                return Messages.Reply(refusal);
            }
        }

        IEnumerable<Partition> Batches()
        {
            long before = 0;
            foreach ((int index, (int rows, Column[] columns)) in held.Batches.Index())
            {
                var table = new Table(
                    Scan.Schema.Name,
                    columns,
                    rows,
                    ArrowPart.Places(Scan.Schema, input.Number, before),
                    []
                );
                yield return new(table, place.FirstBatch + index, place.FirstRow + before);
                before += rows;
            }
        }
    }
}
