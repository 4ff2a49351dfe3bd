using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>What a density's tails show of a moment that has no closed form.</summary>
/// <param name="Divergent">The sampled values of the symbols at which its sum or integral diverges.</param>
/// <param name="AlwaysDiverges">Those are all that were tried.</param>
public sealed record HeavyTails(IReadOnlyList<Dictionary<Symbol, double>> Divergent, bool AlwaysDiverges)
{
    private const long Steps = 300_000;

    /// <summary>Tests E[Yⁿ]. Nothing is found where that is too much work.</summary>
    public static HeavyTails Of(DistributionDerivation derived, int order) => Work.Attempt(Steps, () =>
        {
            Symbol y = derived.Declaration.Response.Symbol;
            var weighted = new Density(y, y.Pow(order) * derived.Density, derived.Support);
            Dictionary<Symbol, double>[] tried = [.. Samples.Of(derived.Declaration).Where(weighted.HasValuesAt)],
                divergent = [.. tried.Where(point => weighted.DivergentEnd(point) is { } end && !end.IsFinite())];
            return new HeavyTails(divergent, divergent.Length > 0 && divergent.Length == tried.Length);
        }) ?? new HeavyTails([], AlwaysDiverges: false);
}
