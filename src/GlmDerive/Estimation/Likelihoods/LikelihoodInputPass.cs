using System.Runtime.CompilerServices;
using GlmDerive.Estimation.Input;
using GlmDerive.Foundation;
using GlmDerive.LinearAlgebra;
using GlmDerive.Partitions;
using GlmDerive.Passes;
using GlmDerive.Passes.Likelihoods;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Estimation.Likelihoods;

/// <summary>
/// A likelihood fit's first pass. It checks the rows, counts them, and takes a sample of them for the starts.
/// </summary>
internal sealed record LikelihoodInputPass : RowPass<LikelihoodInput>
{
    /// <summary>With the two extreme rows, the sample fits in one block.</summary>
    private const int MostSampled = 200;

    public override LikelihoodInput NewSums(Observations observations) =>
        new(observations.Layout.Predictors.Length, observations.Design.ResponseLevels?.Length ?? 0);

    public override void Add(RowBlock block, LikelihoodInput sums)
    {
        LikelihoodStructure structure = ((LikelihoodObservations)block.Observations).Structure;
        ReadOnlySpan<double> weights = structure.Choice.Weights is null ? default : block.Design.Extras[0].Span,
            response = block.Terms.Response[..block.Count];
        InputCheck.RefuseNegatives(block, weights, structure.Choice.Weights);
        if (structure is DensityStructure density)
        {
            new LikelihoodInputCheck(density, block).Run();
        }

        sums.Fingerprint += RowFingerprint.Of(
            block,
            structure is DensityStructure ? response : block.Design.Response.Span,
            weights
        );
        for (
            int s = structure is DensityStructure { Density.SymbolCount: var own } ? own : 0;
            s < structure.SymbolCount;
            s++
        )
        {
            // Censoring and truncation are part of what was observed.
            sums.Fingerprint +=
                (ulong)(structure.SymbolCount - s) * RowFingerprint.Of(block, block.Terms.Symbol(s), default);
        }

        Span<double> prior = block.Prior;
        if (prior.IndexOfAnyExcept(0) < 0)
        {
            return;
        }

        sums.TypicalEntries = sums.Count == 0 ? Typical.Entries(block) : sums.TypicalEntries;
        sums.Count += prior.Length - prior.Count(0);
        sums.Weight += Spans.Total(prior).Sum;
        sums.IsBinary = sums.IsBinary && !response.ContainsAnyExcept(0, 1);
        for (int k = 0; k < sums.Offsets.Length; k++)
        {
            sums.Offsets[k] += Spans.Dot(OffsetOf(block, k), prior);
        }

        for (int row = 0; sums.LevelWeights.Length > 0 && row < prior.Length; row++)
        {
            sums.LevelWeights[(int)block.Design.Response.Span[row]] += prior[row];
        }

        Sample(block, sums);
    }

    private static ReadOnlySpan<double> OffsetOf(RowBlock block, int k) =>
        block.Observations.Layout.Predictors[k] is { Part: >= 0 } predictor
            ? block.PartOf(predictor).Offset.Span
            : default;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sample(RowBlock block, LikelihoodInput sums)
    {
        // An odd stride does not fall in step with rows that alternate.
        long stride = ((block.Observations.Design.RowCount / MostSampled) + 1) | 1;
        Span<double> prior = block.Prior,
            response = block.Terms.Response;
        (int least, int greatest) = (prior.IndexOfAnyExcept(0), prior.IndexOfAnyExcept(0));
        long untilNext = (stride - (block.InputRow(0) % stride)) % stride;
        for (int row = 0; row < prior.Length; row++)
        {
            if (prior[row] == 0)
            {
                continue;
            }

            (least, greatest) = (
                response[row] < response[least] ? row : least,
                response[row] > response[greatest] ? row : greatest
            );
            if (row >= untilNext)
            {
                untilNext += stride;
                sums.Sample.Add(Take(block, row));
            }
        }

        if (
            sums.Extremes is not [var lowest, var highest]
            || response[least] < lowest[0]
            || response[greatest] > highest[0]
        )
        {
            sums.AddExtremes([Take(block, least), Take(block, greatest)]);
        }
    }

    private static double[] Take(RowBlock block, int row) =>
        [
            block.Terms.Response[row],
            block.Prior[row],
            .. Enumerable
                .Range(0, block.Terms.PredictorCount)
                .Select(k => OffsetOf(block, k) is { IsEmpty: false } offset ? offset[row] : 0),
            .. Enumerable.Range(0, block.Terms.SymbolCount).Select(s => block.Terms.Symbol(s)[row]),
        ];
}

/// <summary>
/// What a likelihood fit must know of its rows before its first step. Sums are by the rows' multiplicities.
/// </summary>
internal sealed class LikelihoodInput(int predictors, int levels) : ISums<LikelihoodInput>
{
    /// <summary>The rows that take part.</summary>
    public long Count { get; set; }

    public double Weight { get; set; }

    public ulong Fingerprint { get; set; }

    /// <summary>Every response is 0 or 1.</summary>
    public bool IsBinary { get; set; } = true;

    public double[] TypicalEntries { get; set; } = [];

    /// <summary>By predictor.</summary>
    public double[] Offsets { get; } = new double[predictors];

    /// <summary>By level of a factor response.</summary>
    public double[] LevelWeights { get; } = new double[levels];

    /// <summary>Evenly spread rows, each as its response, its multiplicity, its offsets and its symbols.</summary>
    public List<double[]> Sample { get; } = [];

    /// <summary>
    /// In the same form, the rows of the least and the greatest response, which a moving support must reach.
    /// </summary>
    public List<double[]> Extremes { get; } = [];

    public void AddExtremes(List<double[]> rows)
    {
        rows = [.. Extremes, .. rows];
        Extremes.Clear();
        Extremes.AddRange(rows.Count == 0 ? [] : [rows.MinBy(row => row[0])!, rows.MaxBy(row => row[0])!]);
    }

    public void Merge(LikelihoodInput later)
    {
        TypicalEntries = Count == 0 ? later.TypicalEntries : TypicalEntries;
        (Count, Weight, Fingerprint) = (Count + later.Count, Weight + later.Weight, Fingerprint + later.Fingerprint);
        IsBinary &= later.IsBinary;
        Spans.AddScaled(Offsets, 1, later.Offsets);
        Spans.AddScaled(LevelWeights, 1, later.LevelWeights);
        Sample.AddRange(later.Sample);
        AddExtremes(later.Extremes);
    }

    public void Transfer(Archive archive)
    {
        (Count, Weight, Fingerprint, IsBinary) = archive.Value((Count, Weight, Fingerprint, IsBinary));
        TypicalEntries = archive.Values<double>(TypicalEntries);
        archive.Fill(Offsets.AsSpan());
        archive.Fill(LevelWeights.AsSpan());
        archive.List(Sample, row => archive.Values<double>(row));
        archive.List(Extremes, row => archive.Values<double>(row));
    }
}
