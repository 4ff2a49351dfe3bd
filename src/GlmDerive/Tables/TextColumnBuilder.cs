using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GlmDerive.Tables;

/// <summary>Turns texts into level codes.</summary>
internal sealed class TextColumnBuilder
{
    private readonly Dictionary<string, int> codeOfText = [];
    private readonly List<string> texts = [];
    private readonly List<int> codes = [];

    /// <summary>
    /// Normalises texts, merges those that then agree, and sorts them as a model will. Rewrites
    /// <paramref name="codes"/>.
    /// </summary>
    public static Column Tidy(string name, Memory<int> codes, IReadOnlyList<string> texts)
    {
        var normal = new string[texts.Count];
        for (var i = 0; i < normal.Length; i++)
        {
            normal[i] = CellText.Normalise(texts[i]);
        }

        var withDotLevel =
            Array.IndexOf(normal, MissingDot.Text) < 0 ? null : Merge(name, codes.ToArray(), normal, keepsDot: true);
        var column = Merge(name, codes, normal, keepsDot: false);
        column.WithDotLevel = withDotLevel;
        return column;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Recode(ReadOnlySpan<int> codes, int[] map, Span<int> result)
    {
        for (var i = 0; i < codes.Length; i++)
        {
            result[i] = codes[i] < 0 ? -1 : map[codes[i]];
        }
    }

    public void Add(string? text) => codes.Add(text is null ? -1 : CodeOf(text));

    public void AddAll(Column column)
    {
        column = column.WithDotLevel ?? column;
        var map = Array.ConvertAll(column.Labels!, CodeOf);
        var start = codes.Count;
        CollectionsMarshal.SetCount(codes, start + column.Length);
        Recode(column.Codes.Span, map, CollectionsMarshal.AsSpan(codes)[start..]);
    }

    public Column Build(string name) => Tidy(name, codes.ToArray(), texts);

    private static Column Merge(string name, Memory<int> codes, string[] texts, bool keepsDot)
    {
        var codeOfLevel = new Dictionary<string, int>(texts.Length);
        var distinct = new List<string>();
        var map = new int[texts.Length];
        for (var i = 0; i < texts.Length; i++)
        {
            if (CellText.IsMissingText(texts[i]) && !(keepsDot && texts[i] == MissingDot.Text))
            {
                map[i] = -1;
                continue;
            }

            ref var code = ref CollectionsMarshal.GetValueRefOrAddDefault(codeOfLevel, texts[i], out var isKnown);
            if (!isKnown)
            {
                code = distinct.Count;
                distinct.Add(texts[i]);
            }

            map[i] = code;
        }

        // Codes in a model's order can be handed to the solver as they are. Identifiers are not worth the sort.
        var levels = distinct.ToArray();
        if (levels.Length <= DataLimits.Coefficients)
        {
            LevelOrder.Sort(levels);
            var rank = new int[levels.Length];
            for (var i = 0; i < levels.Length; i++)
            {
                rank[codeOfLevel[levels[i]]] = i;
            }

            Recode(map, rank, map);
        }

        Recode(codes.Span, map, codes.Span);
        return new Column(name, codes, levels);
    }

    private int CodeOf(string text)
    {
        if (!codeOfText.TryGetValue(text, out var code))
        {
            codeOfText[text] = code = texts.Count;
            texts.Add(text);
        }

        return code;
    }
}
