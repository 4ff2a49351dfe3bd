using GlmDerive.Designs.Reading;
using GlmDerive.Foundation;
using GlmDerive.Partitions;

namespace GlmDerive.Designs.Learning;

/// <summary>
/// Finds the first row in which a text input holds one of some texts, so that a message can point to it.
/// </summary>
internal sealed class FirstRowPass(InputBinding binding, int input, string[] texts) : IPass<FirstRow>
{
    private const int BlockRows = 4096;

    public PassExtent Extent => new(binding.SourceColumns, BlockRows);

    public FirstRow NewSums() => new();

    public IBlockSummer<FirstRow> Open(Partition partition) =>
        new Summer(binding.OpenFrame(partition, BlockRows), input, [.. texts]);

    private sealed class Summer(Frame frame, int input, HashSet<string> texts) : IBlockSummer<FirstRow>
    {
        public void Add(int start, int count, FirstRow sums)
        {
            if (sums.Place is not null || frame.ColumnOf(input).Labels is not { } labels)
            {
                return;
            }

            frame.Load(start, count);
            var codes = frame.Codes(input).Span;
            for (var row = 0; row < count && sums.Place is null; row++)
            {
                if (codes[row] >= 0 && texts.Contains(labels[codes[row]]))
                {
                    (sums.Place, sums.Text) = (frame.Place(row), labels[codes[row]]);
                }
            }
        }

        public void Dispose() => frame.Dispose();
    }
}

/// <summary>A row's place and its text; null until one is found.</summary>
internal sealed class FirstRow : ISums<FirstRow>
{
    public string? Place { get; set; }

    public string? Text { get; set; }

    public void Merge(FirstRow later) => (Place, Text) = (Place ?? later.Place, Text ?? later.Text);

    public void Transfer(Archive archive) => (Place, Text) = (archive.Text(Place), archive.Text(Text));
}
