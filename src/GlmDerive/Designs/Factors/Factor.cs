using GlmDerive.Designs.Reading;
using GlmDerive.Designs.Variables;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Factors;

/// <summary>
/// A variable with levels: a text column, a comparison, or a call of <c>factor</c>, <c>relevel</c> or <c>cut</c>.
/// </summary>
internal sealed class Factor(string label, LabelSource source) : Variable(label, source.Inputs)
{
    private const int LevelsListed = 8;

    private LevelIndex? index;

    public LabelSource Source => source;

    /// <summary>The user did not ask for a factor: the column holds text, which may be a mistake.</summary>
    public bool IsImplicit { get; set; }

    /// <summary>The levels that <c>factor(x, levels = …)</c> gave, in their order.</summary>
    public LevelIndex? GivenLevels { get; set; }

    /// <summary>What each <c>relevel</c> moves to the front: a level's text, or its position from 1.</summary>
    public List<(string? Level, int Position)> References { get; } = [];

    public string[] Levels => index!.Levels;

    /// <summary>A block's labels, all defined and, if the levels were given, among them.</summary>
    public Labels Read(Frame frame)
    {
        var labels = source.Read(frame);
        if (source is not ColumnLabels)
        {
            frame.RequireFinite(labels.Numbers.Span, Label, Inputs);
            if (labels.Codes.Span.IndexOf(LevelIndex.Missing) is >= 0 and var row)
            {
                throw frame.Refuse(
                    row,
                    $"{CellText.Printable(Label)} is undefined",
                    Inputs,
                    source.AdviceWhenUndefined
                );
            }
        }

        return GivenLevels is null
            ? labels
            : new Labels(GivenLevels.Levels, Match(GivenLevels, labels, frame, "is not among its levels"), default);
    }

    public ReadOnlyMemory<int> Encode(Frame frame) =>
        Match(index!, Read(frame), frame, "the model was not fitted with");

    /// <summary>Takes as levels the labels that were seen, in order.</summary>
    public void Learn(LevelTally tally)
    {
        var levels = new List<string>();
        if ((GivenLevels?.Levels ?? source.OrderedLabels) is { } ordered)
        {
            // R keeps both levels of a comparison, even one that no row has.
            levels.AddRange(
                ordered.Distinct().Where(level => source is LogicalLabels || tally.Texts.ContainsKey(level))
            );
        }
        else
        {
            var asIntegers =
                source is ColumnLabels
                && tally.Numbers.All(value => double.IsInteger(value) && Math.Abs(value) <= int.MaxValue);
            var seen = new HashSet<string>(tally.Texts.Keys);
            foreach (var value in tally.Numbers)
            {
                seen.Add(LevelIndex.LabelOf(value, asIntegers));
            }

            string[] sorted = [.. seen];
            LevelOrder.Sort(sorted);
            levels.AddRange(sorted);
        }

        foreach (var (level, position) in References)
        {
            var found = level is null ? position - 1 : new LevelIndex([.. levels]).CodeOf(level);
            var reference =
                found >= 0 && found < levels.Count
                    ? levels[found]
                    : throw new GlmInputException(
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

    public void Settle(string[] levels) => index = new LevelIndex(levels);

    private ReadOnlyMemory<int> Match(LevelIndex levels, Labels labels, Frame frame, string fault)
    {
        var codes = levels.Encode(labels, frame, out var same);
        if (same || codes.Span.IndexOf(LevelIndex.Unseen) is not (>= 0 and var row))
        {
            return codes;
        }

        var value = labels.Texts?[labels.Codes.Span[row]] ?? NumberText.Write(labels.Numbers.Span[row]);
        var advice =
            source is ColumnLabels && labels.Texts is not null && Spelling.Nearest(value, levels.Levels) is { } nearest
                ? $"Did you mean {CellText.Quote(nearest)}?"
                : $"The levels are {CellText.List(levels.Levels, LevelsListed)}.";
        throw new GlmInputException(
            $"{frame.Place(row)}: {CellText.Printable(Label)} has the "
                + $"level {CellText.Quote(value)}, which {fault}. {advice}"
        );
    }
}
