using GlmDerive.Designs.Trees;

namespace GlmDerive.Compiler;

/// <summary>Numbers the combinations of an interaction's factors, without listing them.</summary>
internal sealed class CombinationKeys
{
    /// <summary>Whole numbers below this are exact in a double, and so are their sums.</summary>
    private const double MostKeys = 1e15;

    private readonly ILookup<string, int>[] indices;
    private readonly string separator;

    public CombinationKeys(TermNode interaction)
    {
        TermNode[] factors = interaction.Operands;
        separator = interaction.Texts[0];
        indices = Array.ConvertAll(factors, factor =>
            Enumerable.Range(0, factor.Texts.Length).ToLookup(index => factor.Texts[index])
        );
        PlaceValues = new double[factors.Length];
        double count = 1;
        for (int f = 0; f < factors.Length; f++)
        {
            // A group has one more index, for a level that the fit did not see. It must not carry into the next digit.
            PlaceValues[f] = count;
            count *= factors[f].Texts.Length + (factors[f].Kind == "group" ? 1 : 0);
        }

        if (count > MostKeys)
        {
            throw ExportException.Inexpressible(
                $"The factors {string.Join(", ", RowValues.ColumnsOf(interaction))} have more than 10^15 "
                    + "combinations of levels. Give each combination a name in one column, and fit with that."
            );
        }
    }

    /// <summary>What each factor's index is multiplied by in a key.</summary>
    public double[] PlaceValues { get; }

    /// <summary>The combinations that have a label: several, if levels hold the separator.</summary>
    public IEnumerable<double> Of(string label) => From(label, 0);

    private IEnumerable<double> From(string rest, int factor)
    {
        IEnumerable<double> Digits(string level) => indices[factor][level].Select(index => index * PlaceValues[factor]);
        return factor == indices.Length - 1
            ? Digits(rest)
            : from end in Enumerable.Range(0, rest.Length)
              where string.CompareOrdinal(rest, end, separator, 0, separator.Length) == 0
              from digit in Digits(rest.Substring(0, end))
              from others in From(rest.Substring(end + separator.Length), factor + 1)
              select digit + others;
    }
}
