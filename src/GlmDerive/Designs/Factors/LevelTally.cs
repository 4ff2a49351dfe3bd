using System.Runtime.CompilerServices;

namespace GlmDerive.Designs.Factors;

/// <summary>The labels that a factor takes in complete rows. Each thread keeps one, and they merge.</summary>
internal sealed class LevelTally
{
    private readonly bool[] smallWholes = new bool[256];
    private string[] texts = [];
    private int[] counts = [];

    /// <summary>The rows with each text. Counts join it on <see cref="Merge"/>.</summary>
    public Dictionary<string, long> Texts { get; } = [];

    public HashSet<double> Numbers { get; } = [];

    public int Count => Texts.Count + Numbers.Count;

    /// <summary>Takes a block in which every row has a label. The blocks of one tally come from one batch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Labels labels)
    {
        if (labels.Texts is not null && texts.Length == 0)
        {
            (texts, counts) = (labels.Texts, new int[labels.Texts.Length]);
        }

        var rows = counts;
        foreach (var code in labels.Codes.Span)
        {
            rows[code]++;
        }

        foreach (var value in labels.Numbers.Span)
        {
            var whole = double.ConvertToIntegerNative<int>(value);
            var isSmall = whole == value && (uint)whole < (uint)smallWholes.Length;
            if (!(isSmall && smallWholes[whole]) && Numbers.Add(value) && isSmall)
            {
                smallWholes[whole] = true;
            }
        }
    }

    public void Merge(LevelTally part)
    {
        foreach (var number in part.Numbers)
        {
            Numbers.Add(number);
        }

        for (var code = 0; code < part.counts.Length; code++)
        {
            if (part.counts[code] > 0)
            {
                Texts.TryGetValue(part.texts[code], out var earlier);
                Texts[part.texts[code]] = earlier + part.counts[code];
            }
        }
    }
}
