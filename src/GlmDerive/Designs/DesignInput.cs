using GlmDerive.Tables;

namespace GlmDerive.Designs;

/// <summary>A data column that a design reads: as numbers, or as labels whichever way it is stored.</summary>
internal sealed record DesignInput(string Name, bool AsNumbers)
{
    /// <summary>The column in the form that is needed. Only text that must be read as numbers is copied.</summary>
    public Column Bind(Column column, Func<int, string> place)
    {
        if (!AsNumbers)
        {
            return column.ExactLabels ?? column;
        }

        return column.Labels is null ? column
            : column.Objection is { } objection ? throw new GlmInputException(objection)
            : ToNumbers(column, place);
    }

    private Column ToNumbers(Column column, Func<int, string> place)
    {
        var values = Array.ConvertAll(
            column.Labels!,
            label =>
                NumberText.TryReadPlain(label, out var number) ? number
                : CellText.AsLogical(label) is { } flag ? (flag ? 1 : 0)
                : CellText.IsMissingNumber(label) ? double.NaN
                : (double?)null
        );
        var codes = column.Codes.Span;
        var numbers = new double[codes.Length];
        for (var row = 0; row < numbers.Length; row++)
        {
            numbers[row] =
                codes[row] < 0
                    ? double.NaN
                    : values[codes[row]]
                        ?? throw new GlmInputException(
                            $"{place(row)}: column {CellText.Quote(Name)} must hold numbers here, but holds "
                                + $"{CellText.Quote(column.Labels![codes[row]])}. "
                                + "Correct the cell, or use another column."
                        );
        }

        return new Column(column.Name, numbers);
    }
}
