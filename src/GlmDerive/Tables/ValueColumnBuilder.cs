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

    public void Add(object? value)
    {
        var number = CellValue.AsNumber(value);
        hasNumber |= number is { } known && !double.IsNaN(known);
        hasLongWhole |= CellValue.IsLongWhole(value);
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

    public Column Build() =>
        numbers is null || (texts is not null && !hasNumber)
            ? texts!.Build(name)
            : new Column(name, numbers.ToArray()) { ExactLabels = hasLongWhole ? texts!.Build(name) : null };

    private static double? Spelt(object? value) =>
        value is not string text ? null
        : CellText.IsMissingNumber(text.Trim()) ? double.NaN
        : NumberText.TryReadPlain(text, out var number) ? number
        : null;
}
