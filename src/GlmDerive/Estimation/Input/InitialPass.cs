using GlmDerive.Foundation;
using GlmDerive.LinearAlgebra;
using GlmDerive.Partitions;
using GlmDerive.Passes;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Estimation.Input;

/// <summary>The pass behind <see cref="InitialStatistics"/>.</summary>
internal sealed record InitialPass(bool ChecksInput) : GlmPass<InitialSums>
{
    public override InitialSums NewSums(Observations observations)
    {
        var rows = (GlmObservations)observations;
        return new(
            rows.Symbols.Length,
            ChecksInput ? new InputCheck() : null,
            ChecksInput && ResponseFrequencies.Suit(rows) ? new ResponseFrequencies() : null
        );
    }

    protected override void Add(GlmBlock block, InitialSums sums) => sums.Add(block);
}

/// <summary>Sums over the rows that take part, by their active weights.</summary>
internal sealed class InitialSums(int symbolCount, InputCheck? check, ResponseFrequencies? frequencies)
    : ISums<InitialSums>
{
    public InputCheck? Check => check;

    public ResponseFrequencies? Frequencies => frequencies;

    public long Count { get; private set; }

    public double Weight { get; private set; }

    public double Statistic { get; private set; }

    public double[] Symbols { get; } = new double[symbolCount];

    public double Offset { get; private set; }

    public double LeastOffset { get; private set; } = double.PositiveInfinity;

    public double GreatestOffset { get; private set; } = double.NegativeInfinity;

    public bool AnyRecedes { get; private set; }

    public double[] TypicalEntries { get; private set; } = [];

    public void Add(GlmBlock block)
    {
        check?.Add(block);
        frequencies?.Add(block.Response);
        Span<double> active = block.Active;
        int taking = active.Length - (block.AnyInactive ? active.Count(0) : 0);
        if (taking == 0)
        {
            return;
        }

        TypicalEntries = Count == 0 && check is not null ? Typical.Entries(block) : TypicalEntries;
        double weight = Spans.Total(active).Sum,
            shift = block.Observations.Transform?.PredictorShift ?? 0;
        Span<double> statistic = block.Mask(block.Terms.Statistic);
        Count += taking;
        Weight += weight;
        Statistic += Spans.Dot(statistic, active);
        for (int s = 0; s < symbolCount && block.Observations.Plan.SymbolsVary; s++)
        {
            Symbols[s] += Spans.Dot(active, block.Terms.Symbol(s));
        }

        ReadOnlySpan<double> offset = block.Design.Offset.Span;
        (double least, double greatest) = offset.IsEmpty ? (0, 0) : Spans.Range(offset);
        (LeastOffset, GreatestOffset) = (
            Math.Min(LeastOffset, least - shift),
            Math.Max(GreatestOffset, greatest - shift)
        );
        Offset += Spans.Dot(offset, active) - (shift * weight);
        AnyRecedes = AnyRecedes || Recedes(block, statistic);
    }

    public void Merge(InitialSums later)
    {
        check?.Merge(later.Check!);
        frequencies?.Merge(later.Frequencies!);
        TypicalEntries = Count == 0 ? later.TypicalEntries : TypicalEntries;
        Count += later.Count;
        Weight += later.Weight;
        Statistic += later.Statistic;
        Offset += later.Offset;
        Spans.AddScaled(Symbols, 1, later.Symbols);
        (LeastOffset, GreatestOffset) = (
            Math.Min(LeastOffset, later.LeastOffset),
            Math.Max(GreatestOffset, later.GreatestOffset)
        );
        AnyRecedes |= later.AnyRecedes;
    }

    public void Transfer(Archive archive)
    {
        check?.Transfer(archive);
        frequencies?.Transfer(archive);
        (Count, Weight, Statistic, Offset, LeastOffset, GreatestOffset, AnyRecedes) = archive.Value(
            (Count, Weight, Statistic, Offset, LeastOffset, GreatestOffset, AnyRecedes)
        );
        archive.Fill(Symbols.AsSpan());
        TypicalEntries = archive.Values<double>(TypicalEntries);
    }

    private static bool Recedes(GlmBlock block, Span<double> statistic)
    {
        (double least, double greatest) = Spans.Range(statistic);
        bool mayRecede =
            block.Observations.Plan.RangesVary
            || block.RangeOf(0).Recession(least) != 0
            || block.RangeOf(0).Recession(greatest) != 0;
        for (int row = 0; mayRecede && row < statistic.Length; row++)
        {
            if (block.Active[row] > 0 && block.RecessionOf(row) != 0)
            {
                return true;
            }
        }

        return false;
    }
}
