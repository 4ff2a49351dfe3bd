namespace GlmDerive.Partitions;

/// <summary>Rows that are in memory together: a whole table, a batch of a file, or a task's share.</summary>
/// <param name="table">The rows.</param>
/// <param name="index">Its place among the source's partitions. With a row's number in it, this names the row.</param>
/// <param name="firstRow">
/// The source's rows before it. Messages, the rows' fingerprint and the choice of a sample use it; no sum does.
/// </param>
internal sealed class Partition(Table table, int index, long firstRow)
{
    private readonly List<(object Key, object Value)> cache = [];

    public Table Table => table;

    public int Index => index;

    public long FirstRow => firstRow;

    /// <summary>What was worked out from these rows under this key, for as long as the executor keeps them.</summary>
    public T Cached<T>(object key, Func<Partition, T> create)
        where T : class
    {
        lock (cache)
        {
            foreach ((object known, object value) in cache)
            {
                if (ReferenceEquals(known, key))
                {
                    return (T)value;
                }
            }

            T created = create(this);
            cache.Add((key, created));
            return created;
        }
    }
}
