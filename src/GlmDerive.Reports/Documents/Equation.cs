using GlmDerive.Algebra;
using GlmDerive.Foundation;
using static GlmDerive.Algebra.Notation;

namespace GlmDerive.Reports.Documents;

/// <summary>
/// A chain of equal things, and the places at which it may break across lines. Widths are in characters.
/// </summary>
internal sealed class Equation
{
    private const int LongestUnbrokenProduct = 28;

    /// <summary>A side that reads the same as an earlier one is left out, and so is one that is null.</summary>
    public Equation(Notation left, params Notation?[] sides) =>
        (Left, Sides) = (
            left,
            [.. sides.Prepend(left).OfType<Notation>().DistinctBy(UnicodePrinter.Instance.Inline).Skip(1)]
        );

    public Notation Left { get; }

    public IReadOnlyList<Notation> Sides { get; }

    public static int InlineWidth(Notation notation) => PlainText.Width(UnicodePrinter.Instance.Inline(notation));

    /// <summary>The width with fractions stacked.</summary>
    public static int DisplayWidth(Notation notation) =>
        notation switch
        {
            Fraction fraction => Math.Max(InlineWidth(fraction.Top), InlineWidth(fraction.Bottom)) + 1,
            Terms terms => terms.Items.Sum(item => DisplayWidth(item.Term) + 3) - 2,
            Factors factors => factors.Items.Sum(factor => DisplayWidth(factor) + (factor is Terms ? 2 : 1)),
            Row row => row.Items.Sum(DisplayWidth),
            Bracketed bracketed => DisplayWidth(bracketed.Inner) + 2,
            Applied applied => applied.Function.Length + 2 + applied.Arguments.Sum(DisplayWidth),
            _ => InlineWidth(notation),
        };

    /// <summary>A side with its equals sign, in pieces that each fit the room if that can be done.</summary>
    public static List<Notation> Pieces(Notation side, int room, Func<Notation, int> width) =>
        Around([new Mark('=')], Split(side, room - 2, width), []);

    /// <summary>The right-hand sides as lines. A side is broken only if it has no room on a line of its own.</summary>
    public List<List<Notation>> Lines(int room, Func<Notation, int> width)
    {
        List<List<Notation>> lines =
        [
            [],
        ];
        bool fitsOneLine = Sides.Sum(side => width(side) + 3) <= room;
        foreach (Notation side in Sides)
        {
            foreach ((int index, Notation piece) in Pieces(side, room, width).Index())
            {
                if (
                    lines[^1].Count > 0
                    && !fitsOneLine
                    && (index == 0 || lines[^1].Sum(width) + width(piece) > room - 2)
                )
                {
                    lines.Add([]);
                }

                lines[^1].Add(piece);
            }
        }

        return lines;
    }

    /// <summary>Whether a line opens with an equals sign, or goes on with the side above.</summary>
    public static bool StartsSide(List<Notation> line) => line is [Row { Items: [Mark { Character: '=' }, ..] }, ..];

    private static List<Notation> Split(Notation notation, int room, Func<Notation, int> width) =>
        width(notation) <= room
            ? [notation]
            : notation switch
            {
                Terms terms =>
                [
                    .. terms.Items.SelectMany(
                        (item, index) =>
                            Around(
                                index > 0 ? [new Mark(item.IsNegative ? '−' : '+')]
                                    : item.IsNegative ? [Formula.Negative(new Row([]))]
                                    : [],
                                item.Term is Terms
                                    ? Enclosed([], item.Term, room, width)
                                    : Split(item.Term, room - 3, width),
                                []
                            )
                    ),
                ],
                Factors { Items: [.., Terms sum] } product => Enclosed(
                    [new Factors([.. product.Items.SkipLast(1)])],
                    sum,
                    room,
                    width
                ),
                Factors product when width(product) > LongestUnbrokenProduct =>
                [
                    .. product.Items.Select(
                        (factor, index) =>
                            new Row([.. index == 0 ? [] : (Notation[])[new Mark('·')], new Factors([factor])])
                    ),
                ],
                Fraction { Top: Terms or Factors } fraction when InlineWidth(fraction.Top) > room => Enclosed(
                    [new Factors([fraction with { Top = new Numeral("1") }])],
                    fraction.Top,
                    room,
                    width
                ),
                _ => [notation],
            };

    private static List<Notation> Enclosed(Notation[] before, Notation inner, int room, Func<Notation, int> width) =>
        Around([.. before, new Mark('[')], Split(inner, room - before.Sum(width) - 2, width), [new Mark(']')]);

    private static List<Notation> Around(Notation[] before, List<Notation> pieces, Notation[] after) =>
        [
            .. pieces.Select(
                (piece, index) =>
                    new Row([.. index == 0 ? before : [], piece, .. index == pieces.Count - 1 ? after : []])
            ),
        ];
}
