using GlmDerive.Tables;

namespace GlmDerive.IO.Sources;

/// <summary>
/// Tells from a whole column whether <c>35-</c> is −35, as ledgers write it, or the band "35 and over".
/// </summary>
internal sealed class TrailingMinuses
{
    private const int MostBands = 30;

    private readonly HashSet<string> distinct = [];
    private double least = double.PositiveInfinity;
    private double greatestOther = double.NegativeInfinity;
    private bool hasCents;

    /// <summary>The cells that end in a minus.</summary>
    public long Count { get; private set; }

    /// <summary>
    /// Bands are few and have no cents, and only the lowest values stand alone, as in 0, 1-, 5-, 15-.
    /// </summary>
    public bool MayBeBands => Count > 0 && !hasCents && distinct.Count <= MostBands && greatestOther < least;

    /// <summary>Notes a number that stands in some cells, and says whether it ends in a minus.</summary>
    public bool Add(string text, double value, int cells)
    {
        if (!NumberText.HasTrailingMinus(text))
        {
            greatestOther = Math.Max(greatestOther, value);
            return false;
        }

        (Count, least) = (Count + cells, Math.Min(least, -value));
        hasCents |=
            text.LastIndexOfAny(['.', ',']) is >= 0 and var mark
            && text.Skip(mark + 1).TakeWhile(char.IsDigit).Count() == 2;
        if (distinct.Count <= MostBands)
        {
            distinct.Add(text);
        }

        return true;
    }
}
