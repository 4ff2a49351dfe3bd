using GlmDerive.Numerics;

namespace GlmDerive.Families.Densities;

/// <summary>Another density given Y ≠ 0. A tail that holds 0 is found from the one that does not.</summary>
internal sealed class ZeroTruncation(RowDensity inner) : WrappedDensity(inner)
{
    public override bool MayHaveMassAtZero => false;

    public override void Evaluate(Probability which, RowBuffers rows, bool mayBeRough = false)
    {
        if (which != Probability.Density && !Inner.MayHaveMassAtZero)
        {
            Inner.Evaluate(which, rows, mayBeRough);
            return;
        }

        using var selection = new RowSelection(Inner, rows, mayBeRough);
        LogTerms.Fill(rows, PredictorCount, 0);
        Span<double> y = rows.Response[..rows.Count];
        if (which == Probability.Density)
        {
            if (Choose(selection, y, negative: true, zero: false, positive: true))
            {
                selection.Evaluate(which, y).AddToBlock();
                Normalise(selection);
            }

            for (int row = 0; row < y.Length; row++)
            {
                rows.LogDensity[row] = y[row] == 0 ? double.NegativeInfinity : rows.LogDensity[row];
            }
        }
        else
        {
            AddTail(which, isNegative: true, selection, y);
            AddTail(which, isNegative: false, selection, y);
        }

        LogTerms.ClearImpossible(rows, PredictorCount);
    }

    public override RowDistribution At(ReadOnlySpan<double> etas, ReadOnlySpan<double> symbols) =>
        new Row(Inner.At(etas, symbols));

    public override bool Admits(double y, ReadOnlySpan<double> symbols) => y != 0 && Inner.Admits(y, symbols);

    private static bool Choose(RowSelection selection, ReadOnlySpan<double> y, bool negative, bool zero, bool positive)
    {
        int count = 0;
        Span<int> rows = selection.Rows;
        for (int row = 0; row < y.Length; row++)
        {
            rows[count] = row;
            count +=
                (
                    y[row] < 0 ? negative
                    : y[row] == 0 ? zero
                    : positive
                )
                    ? 1
                    : 0;
        }

        return selection.Choose(count);
    }

    private void AddTail(Probability which, bool isNegative, RowSelection selection, ReadOnlySpan<double> y)
    {
        if (!Choose(selection, y, negative: isNegative, zero: !isNegative, positive: !isNegative))
        {
            return;
        }

        Probability awayFromZero = isNegative ? Probability.LowerTail : Probability.UpperTail;
        (
            which == awayFromZero
                ? selection.Evaluate(which, y)
                : selection.Certain().Subtract(Probability.Density, []).Subtract(awayFromZero, y)
        ).AddToBlock();
        Normalise(selection);
    }

    private void Normalise(RowSelection selection)
    {
        if (Inner.MayHaveMassAtZero)
        {
            selection.Certain().Subtract(Probability.Density, []).AddToBlock(-1);
        }
    }

    private sealed class Row(RowDistribution inner) : RowDistribution
    {
        private readonly double logRest = LogScale.Complement(inner.LogMass(0));

        public override bool IsValid => inner.IsValid;

        public override ValueSet Support => inner.Support;

        public override IReadOnlyList<double> MassPoints { get; } = [.. inner.MassPoints.Where(point => point != 0)];

        public override double Mean => inner.Mean / Math.Exp(logRest);

        public override double Variance =>
            Math.Max((inner.Variance / Math.Exp(logRest)) - (Math.Exp(inner.LogMass(0)) * Mean * Mean), 0);

        public override double LogProbability(Probability which, double y) =>
            (which, y) switch
            {
                (Probability.Density, 0) => double.NegativeInfinity,
                (Probability.LowerTail, >= 0) when logRest != 0 => LogScale.Complement(
                    LogProbability(Probability.UpperTail, y)
                ),
                (Probability.UpperTail, < 0) when logRest != 0 => LogScale.Complement(
                    LogProbability(Probability.LowerTail, y)
                ),
                _ => inner.LogProbability(which, y) - logRest,
            };
    }
}
