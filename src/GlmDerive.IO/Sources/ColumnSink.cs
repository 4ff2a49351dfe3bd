using GlmDerive.Foundation;

namespace GlmDerive.IO.Sources;

/// <summary>Where the threads put one column of a batch.</summary>
internal sealed class ColumnSink
{
    private readonly List<string>[] texts;
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>>[] codeOfText;

    public ColumnSink(ColumnRequest request, int field, int capacity, int workers)
    {
        (Request, Field) = (request, field);
        Numbers = request.AsText ? null : LargeArray.Allocate<double>(capacity);
        Codes = request.AsText ? LargeArray.Allocate<int>(capacity) : null;
        Starts = request.Verbatim ? LargeArray.Allocate<int>(capacity) : null;
        texts = new List<string>[request.AsText ? workers : 0];
        codeOfText = new Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>>[texts.Length];
        for (var worker = 0; worker < texts.Length; worker++)
        {
            texts[worker] = [];
            codeOfText[worker] = new Dictionary<string, int>().GetAlternateLookup<ReadOnlySpan<char>>();
        }
    }

    public ColumnRequest Request { get; }

    public int Field { get; }

    public double[]? Numbers { get; }

    public int[]? Codes { get; }

    /// <summary>For a verbatim column, where each cell starts in its chunk.</summary>
    public int[]? Starts { get; }

    /// <summary>A cell was not a plain number, so the column must be read again as text.</summary>
    public bool MetText { get; set; }

    /// <summary>A number may be missing or infinite.</summary>
    public bool HasGaps { get; set; }

    /// <summary>Each worker numbers texts on its own, and the codes of all interleave.</summary>
    public int CodeOf(ReadOnlySpan<char> text, int worker)
    {
        if (!codeOfText[worker].TryGetValue(text, out var code))
        {
            var copy = new string(text);
            codeOfText[worker].Dictionary[copy] = code = NewCode(copy, worker);
        }

        return code;
    }

    /// <summary>A code for a text that the caller will remember. Equal texts with two codes are merged later.</summary>
    public int NewCode(string text, int worker)
    {
        var own = texts[worker];
        own.Add(text);
        return ((own.Count - 1) * texts.Length) + worker;
    }

    public void Move(int from, int to, int count)
    {
        Numbers?.AsSpan(from, count).CopyTo(Numbers.AsSpan(to));
        Codes?.AsSpan(from, count).CopyTo(Codes.AsSpan(to));
        Starts?.AsSpan(from, count).CopyTo(Starts.AsSpan(to));
    }

    public Column ToColumn(int rows)
    {
        if (Numbers is not null)
        {
            return new Column(Request.Name, Numbers.AsMemory(0, rows)) { IsAllFinite = !HasGaps };
        }

        var longest = 0;
        Array.ForEach(texts, own => longest = Math.Max(longest, own.Count));
        var labels = new string[longest * texts.Length];
        for (var code = 0; code < labels.Length; code++)
        {
            var (index, worker) = Math.DivRem(code, texts.Length);
            labels[code] = index < texts[worker].Count ? texts[worker][index] : "";
        }

        return new Column(Request.Name, Codes.AsMemory(0, rows), labels);
    }
}
