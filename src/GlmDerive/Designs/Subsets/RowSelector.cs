using GlmDerive.Designs.Quantities;
using GlmDerive.Designs.Reading;
using GlmDerive.Partitions;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Subsets;

/// <summary>
/// Picks the rows of a partition in which a compiled condition is true. It is plain data, so a pass may hold it.
/// </summary>
internal sealed class RowSelector(string text, Quantity test, InputBinding binding)
{
    private const int BlockRows = 4096;

    /// <summary>The columns to ask the source for, where these are wanted of the subset.</summary>
    public string[] WithItsColumns(IEnumerable<string> columns) => [.. columns.Union(binding.SourceColumns)];

    public SelectedRows Select(Partition partition)
    {
        var kept = new List<int>();
        using var frame = binding.OpenFrame(partition, BlockRows);
        for (var start = 0; start < partition.Table.RowCount; start += frame.Count)
        {
            frame.Load(start, Math.Min(BlockRows, partition.Table.RowCount - start));
            var values = test.Evaluate(frame).Span;
            for (var row = 0; row < values.Length; row++)
            {
                if (values[row] == 1)
                {
                    kept.Add(start + row);
                }
                else if (values[row] is not (0 or double.NaN))
                {
                    throw frame.Refuse(
                        "invalid-subset",
                        row,
                        $"the subset {CellText.Printable(text)} is neither true nor false",
                        test.Inputs,
                        "Write a condition, such as age >= 18."
                    );
                }
            }
        }

        int[] rows = [.. kept];
        return new SelectedRows(RowSelection.Of(partition.Table, rows, partition.FirstRow), rows);
    }
}

/// <summary>A partition's rows that are in a subset, and where each stood in it.</summary>
internal sealed record SelectedRows(Table Table, int[] Rows);
