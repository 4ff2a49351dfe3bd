namespace GlmDerive.Tables;

/// <summary>
/// Collects .NET values into a column. It holds numbers if some values are numbers and the rest are missing or spell
/// one, as in a loosely typed database; otherwise it holds text.
/// </summary>
internal sealed class ValueColumnBuilder(string name)
{
    private List<double>? numbers = [];
    private TextColumnBuilder? texts;
    private bool hasNumber;
    private bool hasLongWhole;
    private bool hasDates;
    private string? unusableKind;
    private Dictionary<string, decimal>? enumValues;

    public void Add(object? value)
    {
        var number = CellValue.AsNumber(value);
        if (number is { } known)
        {
            hasNumber |= !double.IsNaN(known);
            hasLongWhole |= Math.Abs(known) >= NumberText.ExactWholeLimit && CellValue.IsLongWhole(value);
        }
        else
        {
            hasDates |= CellValue.IsDate(value);
            unusableKind ??= CellValue.UnusableKind(value);
            enumValues ??= value is Enum ? ValuesOf(value.GetType()) : null;
        }

        if (texts is null && (number is null || hasLongWhole))
        {
            texts = new TextColumnBuilder();
            foreach (var earlier in numbers!)
            {
                texts.Add(CellValue.AsText(earlier));
            }
        }

        texts?.Add(CellValue.AsText(value));
        if (numbers is not null && (number ?? Spelt(value)) is { } cell)
        {
            numbers.Add(cell);
        }
        else
        {
            numbers = null;
        }
    }

    public Column Build()
    {
        if (numbers is not null && (texts is null || hasNumber))
        {
            return new Column(name, numbers.ToArray()) { ExactLabels = hasLongWhole ? texts!.Build(name) : null };
        }

        var column = texts!.Build(name);
        (column.HasOwnDates, column.UnusableKind, column.EnumValues) = (hasDates, unusableKind, enumValues);
        return column;
    }

    /// <summary>Of all its members, since a later batch may have others than this one.</summary>
    private static Dictionary<string, decimal> ValuesOf(Type type) =>
        Enum.GetNames(type)
            .Zip(Enum.GetValuesAsUnderlyingType(type).Cast<object>())
            .ToDictionary(member => member.First, member => Convert.ToDecimal(member.Second, null));

    private static double? Spelt(object? value) =>
        value is not string text ? null
        : CellText.IsMissingNumber(text.Trim()) ? MissingDot.NumberFor(text.Trim())
        : NumberText.TryReadPlain(text, out var number) ? number
        : null;
}
