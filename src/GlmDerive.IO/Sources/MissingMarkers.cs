using GlmDerive.Tables;

namespace GlmDerive.IO.Sources;

/// <summary>
/// The user's own markers of missing values. One that is a number matches by value, so that -999 is also -999.0.
/// </summary>
internal sealed class MissingMarkers(IReadOnlyList<string>? markers)
{
    public string[] Texts { get; } = markers is null or [] ? [] : [.. markers.Select(CellText.Normalise).Distinct()];

    public bool IsEmpty => Texts.Length == 0;

    public bool Contains(ReadOnlySpan<char> cell)
    {
        foreach (var text in Texts)
        {
            if (cell.SequenceEqual(text))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The batch with its marked cells missing. Its numbers are changed where they are.</summary>
    public RawBatch Apply(RawBatch batch)
    {
        if (IsEmpty)
        {
            return batch;
        }

        var mark = batch.Part.Convention.Mark ?? '.';
        double[] numbers = [.. Texts.Select(text => NumberOf(text, mark)).OfType<double>()];
        return batch with
        {
            Columns = Array.ConvertAll(
                batch.Columns,
                column => column.IsText ? Blank(column, numbers, mark) : Blank(column, numbers)
            ),
        };
    }

    private static double? NumberOf(string text, char mark) =>
        NumberText.TryRead(text, mark, out var value, out _)
        || NumberText.TryRead(text, mark == '.' ? ',' : '.', out value, out _)
            ? value
            : null;

    private static Column Blank(Column column, double[] markers)
    {
        var cells = System.Runtime.InteropServices.MemoryMarshal.AsMemory(column.Numbers).Span;
        var found = false;
        foreach (var marker in markers)
        {
            // A file that has types may hold the marker in single precision.
            double single = (float)marker;
            foreach (ref var cell in cells)
            {
                if (cell == marker || cell == single)
                {
                    (cell, found) = (double.NaN, true);
                }
            }
        }

        return found
            ? new Column(column.Name, column.Numbers) { Verbatim = column.Verbatim, Warnings = column.Warnings }
            : column;
    }

    private Column Blank(Column column, double[] numbers, char mark)
    {
        var labels = Array.ConvertAll(column.Labels!, label => IsMarker(CellText.Normalise(label)) ? "" : label);
        return new Column(column.Name, column.Codes, labels) { Verbatim = column.Verbatim, Warnings = column.Warnings };

        bool IsMarker(string cell) =>
            Contains(cell)
            || (numbers.Length > 0 && NumberOf(cell, mark) is { } number && Array.IndexOf(numbers, number) >= 0);
    }
}
