using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.Families.Densities;
using GlmDerive.Passes.Likelihoods;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Estimation.Likelihoods;

/// <summary>
/// One value of each predictor to start from, with no knowledge of the density. Each in turn walks along a grid, over a
/// sample of the rows. The grid has a few values of its set, and whichever of the responses' locations and spreads lie
/// in it.
/// </summary>
internal sealed class ConstantStart : IDisposable
{
    private const int MostSweeps = 8;

    /// <summary>A walk ends after this many values that are no better.</summary>
    private const int Patience = 2;

    /// <summary>
    /// Places on the line that a set is mapped from. None is 0, where a shape's formula is often 0/0.
    /// </summary>
    private static readonly double[] Places = [0.1, -0.1, 1, -1, 2.5, -2.5];

    private readonly LikelihoodStructure structure;
    private readonly double[][] rows;
    private readonly double[] meanOffsets;
    private readonly RowBuffers terms;

    public ConstantStart(LikelihoodStructure structure, LikelihoodInput input)
    {
        (this.structure, terms) = (structure, structure.NewBuffers());
        rows = [.. input.Extremes.Concat(input.Sample).Take(DesignBlock.Capacity)];
        meanOffsets = Array.ConvertAll(input.Offsets, sum => sum / input.Weight);
        Values = structure is DensityStructure density
            ? FromGrid(density.Density)
            : FromProportions((CategoryStructure)structure, input);
        List<double[]> modes =
            structure is DensityStructure { Density: var own } && !IsScaleFree(0) ? LocationModes(own) : [];
        Values = modes.Append(Values).MinBy(Evaluate)!;
        OtherModes = modes.Count > 1 ? modes.FindAll(mode => mode != modes.MinBy(Evaluate)) : [];
        Evaluate(Values);
        ScaleFree = [.. Values.Select((_, k) => IsScaleFree(k))];
        Units = [.. Values.Select((_, k) => ScaleFree[k] ? 1 : RowError(k))];
    }

    /// <summary>By predictor, an average row's η.</summary>
    public double[] Values { get; }

    /// <summary>Further starts, where the sample's likelihood has several maxima in its location.</summary>
    public List<double[]> OtherModes { get; }

    /// <summary>
    /// By predictor, a change in η that matters to a row: 1 on a logarithmic scale, and otherwise one row's standard
    /// error.
    /// </summary>
    public double[] Units { get; }

    public bool[] ScaleFree { get; }

    private double[] Symbols => rows[0][(2 + meanOffsets.Length)..];

    public void Dispose() => terms.Dispose();

    private static double[] FromProportions(CategoryStructure categories, LikelihoodInput input)
    {
        double[] shares = Array.ConvertAll(categories.UsedLevels, level => input.LevelWeights[level] / input.Weight);
        if (categories.Choice.Categories == CategoryModel.Multinomial)
        {
            return [.. shares.Skip(1).Select(share => Math.Log(share / shares[0]))];
        }

        (Link link, double offset) = (categories.Choice.Link ?? new LogitLink(), input.Offsets[0] / input.Weight);
        return
        [
            offset,
            .. Enumerable
                .Range(1, shares.Length - 1)
                .Select(count => offset + link.Predictor(shares.Take(count).Sum())),
        ];
    }

    private static (double Centre, double Spread) Describe(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Where(double.IsFinite).Order()];
        double centre = sorted.Length == 0 ? double.NaN : sorted[sorted.Length / 2];
        return (centre, sorted.Length == 0 ? double.NaN : sorted.Average(value => Math.Abs(value - centre)));
    }

    private double[] FromGrid(RowDensity density)
    {
        double[] sizes = Sizes();
        double[][] grids = new double[meanOffsets.Length][];
        double[] at = new double[grids.Length];
        for (int k = 0; k < grids.Length; k++)
        {
            ValueSet set = density.SetOf(k, Symbols);
            double[] predictors =
            [
                .. Places
                    .Select(set.FromLine.ValueAt)
                    .Concat(sizes)
                    .Select(value => density.PredictorOf(k, value, Symbols))
                    .Where(double.IsFinite),
            ];
            (at[k], grids[k]) = (predictors.FirstOrDefault(), [.. predictors.Distinct().Order()]);
        }

        (int, double) best = Evaluate(at);
        for (int sweep = 0; sweep < MostSweeps; sweep++)
        {
            (int, double) before = best;
            for (int k = 0; k < grids.Length; k++)
            {
                double from = at[k];
                best = Walk(at, k, grids[k].Where(value => value > from), best);
                best = Walk(at, k, grids[k].Where(value => value < from).Reverse(), best);
            }

            if (best == before)
            {
                break;
            }
        }

        return at;
    }

    /// <summary>
    /// The start with its first predictor at each decile of the responses that is better than its neighbours.
    /// </summary>
    private List<double[]> LocationModes(RowDensity density)
    {
        double[] sorted = [.. rows.Select(row => row[0]).Where(double.IsFinite).Order()];
        IEnumerable<double> deciles = Enumerable
            .Range(1, sorted.Length == 0 ? 0 : 9)
            .Select(tenth => density.PredictorOf(0, sorted[tenth * sorted.Length / 10], Symbols));
        double[][] trials =
        [
            .. deciles.Where(double.IsFinite).Distinct().Select(double[] (eta) => [eta, .. Values[1..]]),
        ];
        (int Invalid, double)[] losses = Array.ConvertAll(trials, Evaluate);
        bool Beats(int i, int other) => other < 0 || other == losses.Length || losses[i].CompareTo(losses[other]) < 0;
        return [.. trials.Where((_, i) => losses[i].Invalid == 0 && Beats(i, i - 1) && Beats(i, i + 1))];
    }

    /// <summary>What a location, a scale, a rate or a variance might be, for y and for ln y.</summary>
    private double[] Sizes()
    {
        int upperEnd = structure is DensityStructure { Encoding.IsCensored: true } censored
            ? 2 + meanOffsets.Length + censored.Likelihood.UpperEndSymbol
            : 0;
        double[] responses =
        [
            .. rows.Select(row => double.IsFinite(row[0]) ? row[0] : row[upperEnd])
                .Where(double.IsFinite)
                .DefaultIfEmpty(1),
        ];
        (double centre, double spread) = Describe(responses);
        (double logCentre, double logSpread) = Describe(responses.Select(y => Math.Log(y)));
        double[] sizes =
        [
            centre,
            responses.Average(),
            Math.Exp(logCentre),
            spread,
            logSpread,
            3 * spread,
            responses.Min() - spread,
            responses.Max() + spread,
        ];
        return [logCentre, .. sizes, .. sizes[..5].SelectMany(size => new[] { 1 / size, size * size })];
    }

    private (int Invalid, double Objective) Walk(
        double[] at,
        int k,
        IEnumerable<double> values,
        (int Invalid, double Objective) best
    )
    {
        double[] trial = [.. at];
        int misses = 0;
        // While some rows have no density, the values tell too little to stop on.
        foreach (double value in values.TakeWhile(_ => misses < Patience || best.Invalid > 0))
        {
            trial[k] = value;
            (int, double) loss = Evaluate(trial);
            (at[k], best, misses) = loss.CompareTo(best) < 0 ? (value, loss, 0) : (at[k], best, misses + 1);
        }

        return best;
    }

    /// <summary>The sampled rows that have no density, and the objective of the others.</summary>
    private (int Invalid, double Objective) Evaluate(double[] at)
    {
        terms.Count = rows.Length;
        for (int row = 0; row < rows.Length; row++)
        {
            terms.Response[row] = rows[row][0];
            for (int k = 0; k < at.Length; k++)
            {
                terms.EtaOf(k)[row] = at[k] + rows[row][2 + k] - meanOffsets[k];
            }

            for (int s = 0; s < terms.SymbolCount; s++)
            {
                terms.Symbol(s)[row] = rows[row][2 + at.Length + s];
            }
        }

        structure.Likelihood.Evaluate(terms, RowOutputs.None, mayBeRough: true);
        double[] losses = [.. rows.Select((row, i) => row[1] * terms.Objective[i]).Where(double.IsFinite)];
        return (rows.Length - losses.Length, losses.Sum());
    }

    /// <summary>
    /// The link takes the whole line onto a set that has a finite end, as the logarithm and the logit do.
    /// </summary>
    private bool IsScaleFree(int k)
    {
        const double Probe = 3;
        if (structure is not DensityStructure { Density: var density })
        {
            return true;
        }

        ValueSet set = density.SetOf(k, Symbols);
        (double Value, double Slope) At(double eta) =>
            density.ValueOf(k, [.. Values[..k], eta, .. Values[(k + 1)..]], Symbols);
        var (low, high) = (At(-Probe), At(Probe));
        return (double.IsFinite(set.Lower) || double.IsFinite(set.Upper))
            && set.Bounds(low.Value)
            && set.Bounds(high.Value)
            && low.Slope * high.Slope > 0;
    }

    private double RowError(int k)
    {
        double[] squares =
        [
            .. rows.Select((_, row) => Math.Pow(terms.ScoreOf(k)[row], 2))
                .Where(square => square is > 0 and < double.PositiveInfinity)
                .Order(),
        ];
        // An upper quartile, which neither an outlier nor the many rows without a score can move.
        return squares.Length == 0 ? 1 : 1 / Math.Sqrt(squares[3 * squares.Length / 4]);
    }
}
