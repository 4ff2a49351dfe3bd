namespace GlmDerive.Families.Densities;

/// <summary>A density that is made from another, whose predictors and symbols it keeps.</summary>
internal abstract class WrappedDensity(RowDensity inner) : RowDensity
{
    public override IReadOnlyList<DensityPredictor> Predictors => inner.Predictors;

    public sealed override int SymbolCount => inner.SymbolCount;

    public sealed override int? WeightSymbol => inner.WeightSymbol;

    public sealed override bool IsDiscrete => inner.IsDiscrete;

    protected RowDensity Inner => inner;

    public override (double Value, double Slope) ValueOf(
        int k,
        ReadOnlySpan<double> etas,
        ReadOnlySpan<double> symbols
    ) => inner.ValueOf(k, etas, symbols);

    public override double PredictorOf(int k, double value, ReadOnlySpan<double> symbols) =>
        inner.PredictorOf(k, value, symbols);

    public override ValueSet SetOf(int k, ReadOnlySpan<double> symbols) => inner.SetOf(k, symbols);

    public sealed override ValueSet SymbolSet(int symbol, ReadOnlySpan<double> symbols) =>
        inner.SymbolSet(symbol, symbols);

    public sealed override ValueSet Support(ReadOnlySpan<double> symbols) => inner.Support(symbols);

    public sealed override (bool End, bool Kink) Moves(int k, ReadOnlySpan<double> symbols) =>
        k < inner.PredictorCount ? inner.Moves(k, symbols) : default;
}
