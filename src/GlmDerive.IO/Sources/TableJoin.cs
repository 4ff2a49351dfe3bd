using GlmDerive.Foundation;
using GlmDerive.Tables;

namespace GlmDerive.IO.Sources;

/// <summary>Stacks tables that have the same columns, of the same types.</summary>
internal static class TableJoin
{
    public static Table Join(string name, List<Table> tables)
    {
        var starts = new int[tables.Count + 1];
        var places = new RowPlaces();
        for (var t = 0; t < tables.Count; t++)
        {
            places.Append(tables[t].Places!, starts[t]);
            starts[t + 1] = starts[t] + tables[t].RowCount;
        }

        Column[] columns =
        [
            .. Enumerable
                .Range(0, tables[0].Columns.Count)
                .Select(i => Join([.. tables.Select(table => table.Columns[i])], starts)),
        ];
        return new Table(
            name,
            columns,
            starts[^1],
            places,
            [.. tables.SelectMany(table => table.FileWarnings).Distinct()]
        );
    }

    private static Column Join(Column[] pieces, int[] starts)
    {
        var joined = pieces[0].IsText ? JoinText(pieces) : JoinNumbers(pieces, starts);
        joined.Objection = pieces[0].Objection;
        joined.HasOwnDates = Array.Exists(pieces, piece => piece.HasOwnDates);
        joined.Warnings = [.. pieces.SelectMany(piece => piece.Warnings).Distinct()];
        joined.ExactLabels = pieces[0].ExactLabels is null
            ? null
            : JoinText([.. pieces.Select(piece => piece.ExactLabels!)]);
        if (pieces.Any(piece => piece.Verbatim is not null))
        {
            joined.Verbatim = row =>
            {
                var piece = PieceOf(starts, row);
                return pieces[piece].GetText(row - starts[piece]);
            };
        }

        return joined;
    }

    /// <summary>The last piece that starts at or before a row.</summary>
    public static int PieceOf(int[] starts, int row)
    {
        var piece = Array.BinarySearch(starts, row) is var found && found < 0 ? ~found - 1 : found;
        while (piece + 1 < starts.Length && starts[piece + 1] == row)
        {
            piece++;
        }

        return piece;
    }

    private static Column JoinNumbers(Column[] pieces, int[] starts)
    {
        var numbers = LargeArray.Allocate<double>(starts[^1]);
        for (var p = 0; p < pieces.Length; p++)
        {
            pieces[p].Numbers.CopyTo(numbers.AsMemory(starts[p]));
        }

        return new Column(pieces[0].Name, numbers)
        {
            IsAllFinite = Array.TrueForAll(pieces, piece => piece.IsAllFinite),
        };
    }

    private static Column JoinText(Column[] pieces)
    {
        var builder = new TextColumnBuilder();
        Array.ForEach(pieces, builder.AddAll);
        return builder.Build(pieces[0].Name);
    }
}
