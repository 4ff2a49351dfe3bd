using GlmDerive.Foundation;
using GlmDerive.Partitions;

namespace GlmDerive.Passes.Rows;

/// <summary>Rows whose η runs to −∞ or +∞, each named by its partition and its place there. Two bits a row.</summary>
internal sealed class SeparatedRows : ISums<SeparatedRows>
{
    private const int RowsInWord = 32;
    private const ulong Falls = 1,
        Rises = 2;

    /// <summary>
    /// By partition, the words from the one in <see cref="firstWords"/> on. A chunk's rows are a short run.
    /// </summary>
    private readonly List<List<ulong>> words = [];

    private readonly List<int> firstWords = [];

    public long Count { get; private set; }

    /// <summary>Adds a row that comes after all those that are here.</summary>
    public void Add(int partition, int row, int way)
    {
        Set(partition, row / RowsInWord, Falls << ((2 * (row % RowsInWord)) + (way > 0 ? 1 : 0)));
        Count++;
    }

    /// <summary>−1 or 1 for a separated row; otherwise 0.</summary>
    public int WayOf(int partition, int row)
    {
        int word = partition < words.Count ? (row / RowsInWord) - firstWords[partition] : -1;
        ulong bits =
            word >= 0 && word < words[partition].Count
                ? (words[partition][word] >> (2 * (row % RowsInWord))) & (Falls | Rises)
                : 0;
        return (int)(bits / Rises) - (int)(bits & Falls);
    }

    /// <summary>Those that are in a sample, by their rows in it, as its partition 0.</summary>
    public SeparatedRows In(HeldSample sample)
    {
        var sampled = new SeparatedRows();
        foreach ((int place, (int partition, int row)) in sample.Origins.Index())
        {
            if (WayOf(partition, row) is not 0 and var way)
            {
                sampled.Add(0, place, way);
            }
        }

        return sampled;
    }

    public void Merge(SeparatedRows later)
    {
        for (int partition = 0; partition < later.words.Count; partition++)
        {
            for (int word = 0; word < later.words[partition].Count; word++)
            {
                Set(partition, later.firstWords[partition] + word, later.words[partition][word]);
            }
        }

        Count += later.Count;
    }

    public void Transfer(Archive archive)
    {
        Count = archive.Value(Count);
        archive.List(firstWords, archive.Value);
        archive.List(words, own => [.. archive.Values<ulong>([.. own ?? []])]);
    }

    private void Set(int partition, int word, ulong bits)
    {
        while (words.Count <= partition)
        {
            words.Add([]);
            firstWords.Add(0);
        }

        List<ulong> own = words[partition];
        firstWords[partition] = own.Count == 0 ? word : firstWords[partition];
        while (firstWords[partition] + own.Count <= word)
        {
            own.Add(0);
        }

        own[word - firstWords[partition]] |= bits;
    }
}
