using GlmDerive.Designs.Reading;
using GlmDerive.Tables;

namespace GlmDerive.Designs;

/// <summary>A data column that a design reads: as numbers, or as labels whichever way it is stored.</summary>
internal sealed record DesignInput(string Name, bool AsNumbers)
{
    /// <summary>The numbers are days, from dates in this format.</summary>
    public DateFormat? Dates { get; init; }

    /// <summary>A missing cell does not drop its row by itself: the variables that read it decide.</summary>
    public bool MayBeMissing { get; init; }

    /// <summary>A lone dot is a label, and not a missing value.</summary>
    public bool KeepsDots { get; init; }

    /// <summary>What to do about a text where a number is needed, if there is more to say than to correct it.</summary>
    public string? AdviceOnText { get; init; }

    /// <summary>The column in the form that is needed. Only text that must be read as numbers is copied.</summary>
    public Column Bind(Column column, Func<int, string> place)
    {
        column.RequireUsable();
        if (!AsNumbers)
        {
            return KeepsDots ? column.KeepingDots() : column.ExactLabels ?? column;
        }

        return Dates is not null ? Dates.Convert(column, Name, place)
            : column.Labels is null ? column
            : column.Objection is { } objection ? throw new GlmInputException("stray-text", objection, Name)
            : ToNumbers(column, place);
    }

    /// <summary>
    /// Has the labels among <paramref name="used"/> keep their lone dots, if one of the levels is a dot.
    /// </summary>
    public static void KeepDots(Span<DesignInput> inputs, int[] used, string[] levels)
    {
        foreach (var i in Array.IndexOf(levels, MissingDot.Text) < 0 ? [] : used)
        {
            inputs[i] = inputs[i] with { KeepsDots = !inputs[i].AsNumbers };
        }
    }

    /// <summary>The number that a label spells, NaN if it spells a missing one, or null.</summary>
    public static double? NumberOf(string label) =>
        NumberText.TryReadPlain(label, out var number) ? number
        : CellText.AsLogical(label) is { } flag ? (flag ? 1 : 0)
        : CellText.IsMissingNumber(label) ? double.NaN
        : null;

    /// <summary>Whether they can be one input. Dots are kept for all who read it, once any asks.</summary>
    public bool IsReadAlike(DesignInput other) => other.Name == Name && other with { KeepsDots = KeepsDots } == this;

    private Column ToNumbers(Column column, Func<int, string> place)
    {
        var values = Array.ConvertAll(column.Labels!, NumberOf);
        var codes = column.Codes.Span;
        var numbers = new double[codes.Length];
        for (var row = 0; row < numbers.Length; row++)
        {
            numbers[row] =
                codes[row] < 0
                    ? double.NaN
                    : values[codes[row]] ?? throw NoNumber(place(row), column.Labels![codes[row]]);
        }

        return new Column(column.Name, numbers);
    }

    private GlmInputException NoNumber(string place, string label) =>
        new(
            "not-a-number",
            $"{place}: column {CellText.Quote(Name)} must hold numbers here, but holds {CellText.Quote(label)}. "
                + (
                    DateText.IsDateOrTime(label)
                        ? $"For dates write as.Date({CellText.Printable(FormulaName.Of(Name))})."
                        : AdviceOnText ?? "Correct the cell, or use another column."
                ),
            Name
        );
}
