using System.Runtime.InteropServices;
using GlmDerive.Families.Densities;

namespace GlmDerive.Families.Likelihoods;

/// <summary>
/// The likelihood of rows that follow a density, perhaps censored and truncated. <c>Evaluate</c> also leaves ℓ itself,
/// with every constant, in <c>LogDensity</c>. The weights are the observed ones.
/// </summary>
/// <remarks>
/// A block has <see cref="SymbolCount"/> symbols: the density's, and then those named here. An open end is ±∞.
/// </remarks>
/// <param name="density">The density.</param>
/// <param name="isCensored">
/// A row is <c>Response</c> &lt; Y ≤ its upper end, or an exact value where the two are equal.
/// </param>
/// <param name="isTruncated">A row is seen only if L &lt; Y ≤ U. Its interval is cut to that range.</param>
internal sealed class DensityLikelihood(RowDensity density, bool isCensored = false, bool isTruncated = false)
    : RowLikelihood
{
    private const double LogHalf = -0.6931471805599453;

    private enum Interval : byte
    {
        Point,
        Everything,
        Above,
        Below,
        Between,
    }

    public RowDensity Density => density;

    public override int PredictorCount => density.PredictorCount;

    public int SymbolCount => density.SymbolCount + (isCensored ? 1 : 0) + (isTruncated ? 2 : 0);

    /// <summary>The symbol that holds a censored row's upper end.</summary>
    public int UpperEndSymbol => density.SymbolCount;

    /// <summary>The symbol that holds L.</summary>
    public int TruncatedBelowSymbol => SymbolCount - 2;

    /// <summary>The symbol that holds U.</summary>
    public int TruncatedAboveSymbol => SymbolCount - 1;

    public override void Evaluate(RowBuffers rows, RowOutputs extras, bool mayBeRough = false)
    {
        if (isCensored || isTruncated)
        {
            using var selection = new RowSelection(density, rows, mayBeRough);
            LogTerms.Fill(rows, PredictorCount, 0);
            AddObserved(rows, selection);
            if (isTruncated)
            {
                Add(selection, rows.Symbol(TruncatedBelowSymbol)[..rows.Count], rows.Symbol(TruncatedAboveSymbol), -1);
            }
        }
        else
        {
            density.Evaluate(Probability.Density, rows, mayBeRough);
        }

        Objectives.Fill(rows);
    }

    /// <summary>Adds a multiple of the log probability of each row's interval.</summary>
    private static void Add(
        RowSelection selection,
        ReadOnlySpan<double> lower,
        ReadOnlySpan<double> upper,
        double factor
    )
    {
        Span<Interval> kinds = stackalloc Interval[lower.Length];
        for (int row = 0; row < kinds.Length; row++)
        {
            // Kinds are summed and not branched on, since censoring is as good as random.
            int bounded =
                (lower[row] > double.NegativeInfinity ? 1 : 0) + (upper[row] < double.PositiveInfinity ? 2 : 0);
            kinds[row] = (Interval)((1 + bounded) * (lower[row] == upper[row] ? 0 : 1));
        }

        if (Choose(selection, kinds, Interval.Point))
        {
            selection.Evaluate(Probability.Density, lower).AddToBlock(factor);
        }

        if (Choose(selection, kinds, Interval.Above))
        {
            selection.Evaluate(Probability.UpperTail, lower).AddToBlock(factor);
        }

        if (Choose(selection, kinds, Interval.Below))
        {
            selection.Evaluate(Probability.LowerTail, upper).AddToBlock(factor);
        }

        if (!Choose(selection, kinds, Interval.Between))
        {
            return;
        }

        // An interval is taken from the nearer tail, where the two probabilities keep their digits.
        ReadOnlySpan<double> beyond = selection.Evaluate(Probability.UpperTail, lower).Logs;
        kinds.Fill(Interval.Everything);
        for (int index = 0; index < beyond.Length; index++)
        {
            kinds[selection.Rows[index]] = beyond[index] < LogHalf ? Interval.Above : Interval.Below;
        }

        if (Choose(selection, kinds, Interval.Above))
        {
            selection.Evaluate(Probability.UpperTail, lower).Subtract(Probability.UpperTail, upper).AddToBlock(factor);
        }

        if (Choose(selection, kinds, Interval.Below))
        {
            selection.Evaluate(Probability.LowerTail, upper).Subtract(Probability.LowerTail, lower).AddToBlock(factor);
        }
    }

    private static bool Choose(RowSelection selection, ReadOnlySpan<Interval> kinds, Interval wanted)
    {
        if (!MemoryMarshal.AsBytes(kinds).Contains((byte)wanted))
        {
            return false;
        }

        int count = 0;
        Span<int> rows = selection.Rows;
        for (int row = 0; row < kinds.Length; row++)
        {
            rows[count] = row;
            count += kinds[row] == wanted ? 1 : 0;
        }

        return selection.Choose(count);
    }

    private void AddObserved(RowBuffers rows, RowSelection selection)
    {
        Span<double> lower = rows.Response[..rows.Count],
            upper = isCensored ? rows.Symbol(UpperEndSymbol) : lower;
        if (!isTruncated)
        {
            Add(selection, lower, upper, 1);
            return;
        }

        Span<double> from = stackalloc double[rows.Count],
            to = stackalloc double[rows.Count];
        Span<double> below = rows.Symbol(TruncatedBelowSymbol),
            above = rows.Symbol(TruncatedAboveSymbol);
        for (int row = 0; row < rows.Count; row++)
        {
            bool isExact = lower[row] == upper[row];
            (from[row], to[row]) = isExact
                ? (lower[row], lower[row])
                : (Math.Max(lower[row], below[row]), Math.Min(upper[row], above[row]));
            bool couldBeSeen = isExact ? from[row] > below[row] && from[row] <= above[row] : from[row] < to[row];
            rows.LogDensity[row] = couldBeSeen ? 0 : double.NaN;
        }

        Add(selection, from, to, 1);
    }
}
