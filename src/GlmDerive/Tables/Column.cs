using GlmDerive.Tables;

namespace GlmDerive;

/// <summary>A named column of numbers, or of text held as level codes. Text is a factor in a model.</summary>
public sealed class Column
{
    internal Column(string name, ReadOnlyMemory<double> numbers)
    {
        Name = name;
        Numbers = numbers;
    }

    internal Column(string name, ReadOnlyMemory<int> codes, string[] labels)
    {
        Name = name;
        Codes = codes;
        Labels = labels;
    }

    /// <summary>The column's name.</summary>
    public string Name { get; }

    /// <summary>The number of rows.</summary>
    public int Length => IsText ? Codes.Length : Numbers.Length;

    /// <summary>
    /// Whether the column holds text, in <see cref="Codes"/> and <see cref="Levels"/>, and not <see cref="Numbers"/>.
    /// </summary>
    public bool IsText => Labels is not null;

    /// <summary>Each row's number, NaN where it is missing. Empty for text.</summary>
    public ReadOnlyMemory<double> Numbers { get; }

    /// <summary>Each row's index in <see cref="Levels"/>, −1 where it is missing. Empty for numbers.</summary>
    public ReadOnlyMemory<int> Codes { get; }

    /// <summary>The distinct texts. Empty for numbers.</summary>
    public IReadOnlyList<string> Levels => Labels ?? [];

    internal string[]? Labels { get; }

    /// <summary>
    /// The reader that owns the numbers saw none that is missing or infinite, which saves a fit one pass over them.
    /// </summary>
    internal bool IsAllFinite { get; init; }

    /// <summary>Its cells are in a caller's array, which may change.</summary>
    internal bool IsBorrowed { get; init; }

    /// <summary>
    /// The source had typed dates here. They are the texts of the form <c>2020-01-31</c> or <c>2020-01-31 12:00:00</c>,
    /// whatever form other cells have.
    /// </summary>
    internal bool HasOwnDates { get; set; }

    /// <summary>What it holds, such as lists, if no model can use that.</summary>
    internal string? UnusableKind { get; set; }

    /// <summary>
    /// The value of each label that is an enum's member, which orders the levels of a factor response.
    /// </summary>
    internal Dictionary<string, decimal>? EnumValues { get; set; }

    /// <summary>The same text with its lone dots as a level; null if it has none.</summary>
    internal Column? WithDotLevel { get; set; }

    /// <summary>The cells as the file wrote them, where that was asked for.</summary>
    internal Func<int, string?>? Verbatim { get; set; }

    /// <summary>The column as text, where it holds whole numbers too long for a double to tell apart.</summary>
    internal Column? ExactLabels { get; set; }

    /// <summary>
    /// Why a model may use the column only inside <c>factor()</c>. A reader cannot refuse it, since it may go unused.
    /// </summary>
    internal string? Objection { get; set; }

    internal IReadOnlyList<GlmWarning> Warnings { get; set; } = [];

    /// <summary>
    /// Wraps numbers without copying them. A fit's analyses read them again, and refuse them if they have changed.
    /// </summary>
    /// <param name="name">The column's name.</param>
    /// <param name="values">The numbers; NaN is a missing value.</param>
    public static Column FromNumbers(string name, ReadOnlyMemory<double> values)
    {
        ArgumentNullException.ThrowIfNull(name);
        return new Column(name, values) { IsBorrowed = true };
    }

    /// <summary>Codes text, after trimming and normalising it.</summary>
    /// <param name="name">The column's name.</param>
    /// <param name="values">The texts; null, an empty text, <c>NA</c> and a lone dot are missing values.</param>
    public static Column FromText(string name, IEnumerable<string?> values)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(values);
        var builder = new TextColumnBuilder();
        foreach (var value in values)
        {
            builder.Add(value);
        }

        return builder.Build(name);
    }

    /// <summary>
    /// Wraps text that is already coded. The codes are not copied unless a level is missing or repeated.
    /// </summary>
    /// <param name="name">The column's name.</param>
    /// <param name="codes">Each row's index in <paramref name="levels"/>, or −1 for a missing value.</param>
    /// <param name="levels">The texts, in any order: a model sorts them. A dot among them is a level.</param>
    /// <exception cref="GlmInputException">A code has no level.</exception>
    public static Column FromCodes(string name, ReadOnlyMemory<int> codes, IReadOnlyList<string> levels)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(levels);
        var bad = codes.Span.IndexOfAnyExceptInRange(-1, levels.Count - 1);
        if (bad >= 0)
        {
            throw new GlmInputException(
                "bad-level-code",
                $"row {bad + 1}: column {CellText.Quote(name)} has the code "
                    + $"{NumberText.Write(codes.Span[bad])}, but {levels.Count} levels. "
                    + "Number them from 0, with -1 for a missing value.",
                name
            );
        }

        string[] labels = [.. levels.Select(CellText.Normalise)];
        var hasMissingLevel = labels.Any(label => label != MissingDot.Text && CellText.IsMissingText(label));
        return hasMissingLevel || labels.Distinct().Count() < labels.Length
            ? TextColumnBuilder.Tidy(name, codes.ToArray(), levels).KeepingDots()
            : new Column(name, codes, labels) { IsBorrowed = true };
    }

    /// <summary>
    /// A cell as text, or null where it is missing. A column that was read verbatim gives what its file held.
    /// </summary>
    /// <param name="row">The row, counted from 0.</param>
    public string? GetText(int row)
    {
        if (Verbatim is not null || ExactLabels is not null)
        {
            return Verbatim is not null ? Verbatim(row) : ExactLabels!.GetText(row);
        }

        if (Labels is not null)
        {
            return Codes.Span[row] is >= 0 and var code ? Labels[code] : null;
        }

        return double.IsNaN(Numbers.Span[row]) ? null : NumberText.Write(Numbers.Span[row]);
    }

    /// <summary>The column as text in which a lone dot is a level, and not missing.</summary>
    internal Column KeepingDots()
    {
        if ((ExactLabels ?? this) is { IsText: true } text)
        {
            return text.WithDotLevel ?? text;
        }

        var builder = new TextColumnBuilder();
        foreach (var number in Numbers.Span)
        {
            builder.Add(MissingDot.Is(number) ? MissingDot.Text : CellValue.AsText(number));
        }

        return builder.Build(Name).KeepingDots();
    }

    /// <summary>Refuses a column of lists or blobs. A reader cannot, since it may go unused.</summary>
    internal void RequireUsable()
    {
        if (UnusableKind is not null)
        {
            throw new GlmInputException(
                "unusable-column",
                $"Column {CellText.Quote(Name)} holds {UnusableKind}, which a model cannot use. "
                    + "Leave it out, or make it a number or text in the query.",
                Name
            );
        }
    }
}
