using System.Globalization;
using System.Runtime.CompilerServices;
using GlmDerive.Designs.Reading;
using GlmDerive.Formulas;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Factors;

/// <summary>
/// Finds the level of a label. Digits match whether they arrive as text or as numbers. Safe on many threads.
/// </summary>
internal sealed class LevelIndex
{
    public const int Missing = -1;
    public const int Unseen = -2;

    /// <summary>Whole numbers below this, or below so many times the levels, are looked up in an array.</summary>
    private const int SmallWholes = 1 << 14,
        WholesPerLevel = 8;

    private readonly Dictionary<string, int> codeOfText = [];
    private NumberCodes? numberCodes;
    private Mapping? lastMapping;

    public LevelIndex(string[] levels)
    {
        Levels = levels;
        for (var i = 0; i < levels.Length; i++)
        {
            codeOfText.TryAdd(levels[i], i);
        }
    }

    public string[] Levels { get; }

    /// <summary>
    /// A number as a level. R keeps fifteen digits, and writes a column of integers without an exponent.
    /// </summary>
    public static string LabelOf(double value, bool asInteger) =>
        asInteger || Math.Abs(value) is >= 1e15 and < NumberText.ExactWholeLimit
            ? RText.Whole(value)
            : RText.Number(value);

    /// <summary>
    /// The codes of a block's labels: the table's own memory if it numbers them alike, and then <paramref name="same"/>
    /// is true.
    /// </summary>
    public ReadOnlyMemory<int> Encode(Labels labels, Frame frame, out bool same)
    {
        same = false;
        if (labels.Texts is null)
        {
            return Encode(labels.Numbers.Span, frame.NewCodes());
        }

        var mapping = lastMapping;
        if (mapping is null || !ReferenceEquals(mapping.Texts, labels.Texts))
        {
            lastMapping = mapping = new Mapping(
                labels.Texts,
                labels.Texts.AsSpan().SequenceEqual(Levels)
                    ? null
                    : Array.ConvertAll<string, int>(labels.Texts, labels.AreExact ? ExactCodeOf : CodeOf)
            );
        }

        if (mapping.Codes is null)
        {
            same = true;
            return labels.Codes;
        }

        var codes = frame.NewCodes();
        TextColumnBuilder.Recode(labels.Codes.Span, mapping.Codes, codes.Span);
        return codes;
    }

    public int CodeOf(string text) =>
        codeOfText.TryGetValue(text, out var code) ? code
        : NumberText.TryReadPlain(text, out var number) && Math.Abs(number) < NumberText.ExactWholeLimit
            ? CodeOf(number)
        : CellText.AsLogical(text) is { } flag
        && Array.FindIndex(Levels, level => CellText.AsLogical(level) == flag) is >= 0 and var index
            ? index
        : Unseen;

    public int CodeOf(double value)
    {
        var codes = (numberCodes ??= IndexNumbers()).All;
        return double.IsNaN(value) ? Missing
            : codes.TryGetValue(value, out var code) || codes.TryGetValue(Rounded(value), out code) ? code
            : codes.TryGetValue(Rounded(AsOtherFloat(value)), out code) ? code
            : Unseen;

        // A float's 0.1 arrives as 0.1 from C#, but as 0.100000001490116 from a file.
        static double AsOtherFloat(double value) =>
            (float)value == value ? CellValue.FromShortestDecimal((float)value)
            : CellValue.FromShortestDecimal((float)value) == value ? (float)value
            : value;

        static double Rounded(double value) =>
            double.IsInteger(value) && Math.Abs(value) < NumberText.ExactWholeLimit
                ? value
                : double.Parse(value.ToString("E14", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlyMemory<int> Encode(ReadOnlySpan<double> values, Memory<int> codes)
    {
        var small = (numberCodes ??= IndexNumbers()).Small;
        var target = codes.Span;
        for (var i = 0; i < target.Length; i++)
        {
            var whole = double.ConvertToIntegerNative<int>(values[i]);
            target[i] = whole == values[i] && (uint)whole < (uint)small.Length ? small[whole] : CodeOf(values[i]);
        }

        return codes;
    }

    private int ExactCodeOf(string text) => codeOfText.GetValueOrDefault(text, Unseen);

    private NumberCodes IndexNumbers()
    {
        var all = new Dictionary<double, int>();
        var smallCount = 0;
        for (var i = 0; i < Levels.Length; i++)
        {
            // Where 1 and 01 are both levels, the number 1 is neither.
            if (NumberText.TryReadPlain(Levels[i], out var number))
            {
                all[number] = all.ContainsKey(number) ? Unseen : i;
                smallCount =
                    number >= 0 && number < Math.Max(SmallWholes, WholesPerLevel * Levels.Length)
                        ? Math.Max(smallCount, (int)number + 1)
                        : smallCount;
            }
        }

        var small = new int[smallCount];
        for (var whole = 0; whole < small.Length; whole++)
        {
            small[whole] = all.TryGetValue(whole, out var code) ? code : Unseen;
        }

        return new NumberCodes(all, small);
    }

    private sealed record NumberCodes(Dictionary<double, int> All, int[] Small);

    /// <summary>The level of each of a batch's texts; null where they are the levels themselves.</summary>
    private sealed record Mapping(string[] Texts, int[]? Codes);
}
