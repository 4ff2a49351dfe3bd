using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GlmDerive.Designs.Factors;
using GlmDerive.Foundation;

namespace GlmDerive.Designs.Learning;

/// <summary>
/// The rows with each of a factor's labels. Once it has more labels than its limit, it takes no more rows.
/// </summary>
internal sealed class LevelTally(int limit) : ILearnerSums
{
    /// <summary>Whole numbers below this are counted in an array.</summary>
    private const int SmallWholes = 256;

    private readonly Dictionary<string, long> texts = [];
    private Dictionary<double, long>? numbers;

    // Blocks are counted by code or by small whole number, and these counts join the others when they are asked for.
    private string[] pendingTexts = [];
    private long[] pendingCodes = [0];
    private long[]? pendingWholes;

    public Dictionary<string, long> Texts => Flushed().texts;

    /// <summary>Null where the labels are texts.</summary>
    public Dictionary<double, long>? Numbers => Flushed().numbers;

    public long Count => Texts.Values.Sum() + (Numbers?.Values.Sum() ?? 0);

    public bool IsOverLimit => Flushed().IsFull;

    private bool IsFull => texts.Count + (numbers?.Count ?? 0) > limit;

    /// <summary>Passes over the rows that have no label.</summary>
    public void Add(Labels labels)
    {
        if (IsFull)
        {
            return;
        }

        if (labels.Texts is null)
        {
            AddNumbers(labels.Numbers.Span);
            return;
        }

        if (!ReferenceEquals(labels.Texts, pendingTexts))
        {
            Flushed();
            (pendingTexts, pendingCodes) = (labels.Texts, new long[labels.Texts.Length + 1]);
        }

        CountCodes(labels.Codes.Span, pendingCodes);
    }

    public void Merge(ILearnerSums later)
    {
        if (IsOverLimit)
        {
            return;
        }

        var other = (LevelTally)later;
        foreach (var (text, rows) in other.Texts)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(texts, text, out _) += rows;
        }

        if (other.Numbers is not null)
        {
            MergeNumbers(other.Numbers);
        }
    }

    public void Transfer(Archive archive)
    {
        List<string> keys = [.. Texts.Keys];
        archive.List(keys, key => archive.Text(key)!);
        foreach (var (text, rows) in keys.Zip(archive.Values<long>([.. texts.Values])))
        {
            texts[text] = rows;
        }

        if (archive.Value(numbers is not null))
        {
            numbers ??= [];
            numbers = archive
                .Values<double>([.. numbers.Keys])
                .Zip(archive.Values<long>([.. numbers.Values]))
                .ToDictionary();
        }
    }

    /// <summary>The first count is of the missing code, −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CountCodes(ReadOnlySpan<int> codes, long[] counts)
    {
        foreach (var code in codes)
        {
            counts[code + 1]++;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddNumbers(ReadOnlySpan<double> values)
    {
        var wholes = pendingWholes ??= new long[SmallWholes];
        foreach (var value in values)
        {
            var whole = double.ConvertToIntegerNative<int>(value);
            if (whole == value && (uint)whole < (uint)wholes.Length)
            {
                wholes[whole]++;
            }
            else if (!double.IsNaN(value))
            {
                AddNumber(value, 1);
            }
        }
    }

    private void AddNumber(double value, long rows) =>
        CollectionsMarshal.GetValueRefOrAddDefault(numbers ??= [], value, out _) += rows;

    private void MergeNumbers(Dictionary<double, long> others)
    {
        foreach (var (value, rows) in others)
        {
            AddNumber(value, rows);
        }
    }

    private LevelTally Flushed()
    {
        for (var code = 0; code < pendingTexts.Length; code++)
        {
            if (pendingCodes[code + 1] > 0)
            {
                CollectionsMarshal.GetValueRefOrAddDefault(texts, pendingTexts[code], out _) += pendingCodes[code + 1];
            }
        }

        for (var whole = 0; whole < pendingWholes?.Length; whole++)
        {
            if (pendingWholes[whole] > 0)
            {
                AddNumber(whole, pendingWholes[whole]);
            }
        }

        (pendingTexts, pendingCodes, pendingWholes) = ([], [0], null);
        return this;
    }
}
