using GlmDerive.Designs.Learning;
using GlmDerive.Designs.Reading;
using GlmDerive.Designs.Trees;
using GlmDerive.Designs.Variables;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Factors;

/// <summary>
/// What a <c>relevel</c> moves to the front: a level's text or, where that is null, its position from 1.
/// </summary>
internal sealed record ReferenceLevel(string? Level, int Position);

/// <summary>
/// A categorical variable: a text column, a comparison, or a call such as <c>factor</c> or <c>cut</c>.
/// </summary>
internal sealed class Factor(string label, LabelSource source) : Variable(label, source.Inputs)
{
    private const int LevelsListed = 8;
    private const string Unfitted = "the model was not fitted with";

    private LevelIndex? index;

    public LabelSource Source => source;

    /// <summary>The user did not ask for a factor: the column holds text, which may be a mistake.</summary>
    public bool IsImplicit { get; set; }

    /// <summary>
    /// It groups random effects, so a level that it has not seen is no error: it gets the code after the last.
    /// </summary>
    public bool IsRandom { get; set; }

    /// <summary>The levels that <c>factor(x, levels = …)</c> gave, in their order.</summary>
    public LevelIndex? GivenLevels { get; set; }

    /// <summary>What orders its labels, in place of the alphabet.</summary>
    public Dictionary<string, decimal>? Ranks { get; set; }

    public List<ReferenceLevel> References { get; } = [];

    public ContrastKind ContrastKind { get; set; }

    /// <summary>Null for treatment contrasts.</summary>
    public Contrasts? Contrasts =>
        ContrastKind == ContrastKind.Treatment ? null : field ??= new Contrasts(ContrastKind, Levels.Length, Label);

    /// <summary>Every level that it can have, in order, where that is known before the rows are counted.</summary>
    public string[]? OrderedLabels => GivenLevels?.Levels ?? source.OrderedLabels;

    public string[] Levels => index!.Levels;

    /// <summary>A block's labels, all defined and, if the levels were given, among them.</summary>
    public Labels Read(Frame frame)
    {
        var labels = source.Read(frame);
        if (source is not ColumnLabels { Input.MayBeMissing: false })
        {
            frame.RequireFinite(labels.Numbers.Span, Label, Inputs);
            if (labels.Codes.Span.IndexOf(LevelIndex.Missing) is >= 0 and var row)
            {
                throw frame.Refuse(
                    "undefined-term",
                    row,
                    $"{CellText.Printable(Label)} is undefined",
                    Inputs,
                    source.AdviceWhenUndefined
                );
            }
        }

        return AmongGivenLevels(labels, frame);
    }

    /// <summary>As <see cref="Read"/>, but a row may have no label.</summary>
    public Labels ReadOrMissing(Frame frame) => AmongGivenLevels(source.Read(frame), frame);

    public ReadOnlyMemory<int> Encode(Frame frame) => Encode(Read(frame), frame);

    public ReadOnlyMemory<int> EncodeOrMissing(Frame frame) => Encode(ReadOrMissing(frame), frame);

    public override void Verify(Frame frame) => Read(frame);

    public override void MarkUndefined(Frame frame, Span<int> marks)
    {
        var labels = source.Read(frame);
        for (var row = 0; row < marks.Length; row++)
        {
            marks[row] = labels.IsMissing(row) ? 1 : marks[row];
        }
    }

    public TermNode Describe() => new(IsRandom ? "group" : "factor", DescribeLabels()) { Texts = Levels };

    public TermNode DescribeLabels() =>
        GivenLevels is null ? source.Describe() : new("factor", source.Describe()) { Texts = GivenLevels.Levels };

    /// <summary>Takes as levels the labels that were seen, in order.</summary>
    public void Learn(LevelTally tally)
    {
        // R keeps both levels of a comparison, even one that no row has.
        var levels = OrderedLabels is { } ordered
            ? [.. ordered.Distinct().Where(level => source is LogicalLabels || tally.Texts.ContainsKey(level))]
            : SortedLabels(tally);
        foreach (var (level, position) in References)
        {
            var found = level is null ? position - 1 : new LevelIndex([.. levels]).CodeOf(level);
            var reference =
                found >= 0 && found < levels.Count
                    ? levels[found]
                    : throw UnknownLevel(
                        $"{CellText.Printable(Label)} has no level "
                            + $"{(level is null ? $"at position {position}" : CellText.Quote(level))} in the "
                            + "rows that are used. Choose ref from "
                            + $"{CellText.List(levels, LevelsListed)}, in quotes."
                    );
            levels.RemoveAt(found);
            levels.Insert(0, reference);
        }

        Settle([.. levels]);
    }

    /// <summary>The rows of each level, in the tally that they were learnt from.</summary>
    public double[] RowsOfLevels(LevelTally tally)
    {
        var rows = Array.ConvertAll(Levels, level => (double)tally.Texts.GetValueOrDefault(level));
        foreach (var (value, count) in tally.Numbers ?? [])
        {
            if (index!.CodeOf(value) is >= 0 and var code)
            {
                rows[code] += count;
            }
        }

        return rows;
    }

    public void Settle(string[] levels) => index = new LevelIndex(levels);

    private List<string> SortedLabels(LevelTally tally)
    {
        string[] labels =
        [
            .. tally.Numbers is null ? tally.Texts.Keys : tally.Texts.Keys.Union(NumbersAsLabels(tally.Numbers)),
        ];
        LevelOrder.Sort(labels);
        return Ranks is null ? [.. labels] : [.. labels.OrderBy(Ranks.GetValueOrDefault)];
    }

    private List<string> NumbersAsLabels(Dictionary<double, long> numbers)
    {
        var asIntegers = source is ColumnLabels;
        foreach (var value in numbers.Keys)
        {
            asIntegers &= double.IsInteger(value) && Math.Abs(value) <= int.MaxValue;
        }

        var labels = new List<string>(numbers.Count);
        foreach (var value in numbers.Keys)
        {
            labels.Add(LevelIndex.LabelOf(value, asIntegers));
        }

        return labels;
    }

    private Labels AmongGivenLevels(Labels labels, Frame frame) =>
        GivenLevels is null
            ? labels
            : new Labels(GivenLevels.Levels, Match(GivenLevels, labels, frame, "is not among its levels"), default);

    private ReadOnlyMemory<int> Encode(Labels labels, Frame frame)
    {
        if (!IsRandom)
        {
            return Match(index!, labels, frame, Unfitted);
        }

        var codes = index!.Encode(labels, frame, out var same);
        if (same || !codes.Span.Contains(LevelIndex.Unseen))
        {
            return codes;
        }

        var marked = frame.NewCodes();
        codes.Span.Replace(marked.Span, LevelIndex.Unseen, Levels.Length);
        return marked;
    }

    private ReadOnlyMemory<int> Match(LevelIndex levels, Labels labels, Frame frame, string fault)
    {
        var codes = levels.Encode(labels, frame, out var same);
        if (same || codes.Span.IndexOf(LevelIndex.Unseen) is not (>= 0 and var row))
        {
            return codes;
        }

        if (frame.UnseenRows is { } marks)
        {
            // The first level stands in, and the row's result is discarded.
            var known = frame.NewCodes();
            codes.Span.Replace(known.Span, LevelIndex.Unseen, 0);
            for (var i = row; i < codes.Length; i++)
            {
                marks[frame.BatchRow(i)] |= codes.Span[i] == LevelIndex.Unseen;
            }

            return known;
        }

        var value = labels.Texts?[labels.Codes.Span[row]] ?? NumberText.Write(labels.Numbers.Span[row]);
        var advice =
            source is ColumnLabels && labels.Texts is not null && Spelling.Nearest(value, levels.Levels) is { } nearest
                ? $"Did you mean {CellText.Quote(nearest)}?"
                : $"The levels are {CellText.List(levels.Levels, LevelsListed)}.";
        throw UnknownLevel(
            $"{frame.Place(row)}: {CellText.Printable(Label)} has the "
                + $"level {CellText.Quote(value)}, which {fault}. {advice}"
        );
    }

    private GlmInputException UnknownLevel(string message) =>
        new("unknown-level", message, (source as ColumnLabels)?.Input.Name);
}
