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
        var codeOfLevel = new Dictionary<string, int>();
        var distinct = new List<string>();
        for (var i = 0; i < normal.Length; i++)
        {
            normal[i] = CellText.Normalise(texts[i]);
            if (!CellText.IsMissingText(normal[i]) && codeOfLevel.TryAdd(normal[i], distinct.Count))
            {
                distinct.Add(normal[i]);
            }
        }

        // Codes in a model's order can be handed to the solver as they are. Identifiers are not worth the sort.
        var levels = distinct.ToArray();
        if (levels.Length <= DataLimits.Levels)
        {
            LevelOrder.Sort(levels);
            for (var i = 0; i < levels.Length; i++)
            {
                codeOfLevel[levels[i]] = i;
            }
        }

        var map = new int[normal.Length];
        for (var i = 0; i < map.Length; i++)
        {
            map[i] = codeOfLevel.TryGetValue(normal[i], out var code) ? code : -1;
        }

        Recode(codes.Span, map, codes.Span);
        return new Column(name, codes, levels);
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
        var map = Array.ConvertAll(column.Labels!, CodeOf);
        var start = codes.Count;
        CollectionsMarshal.SetCount(codes, start + column.Length);
        Recode(column.Codes.Span, map, CollectionsMarshal.AsSpan(codes)[start..]);
    }

    public Column Build(string name) => Tidy(name, codes.ToArray(), texts);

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
