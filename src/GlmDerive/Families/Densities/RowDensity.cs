namespace GlmDerive.Families.Densities;

/// <summary>
/// A density whose free parameters each follow a linear predictor through a link. Stateless, so threads share it.
/// </summary>
/// <remarks>
/// <c>symbols</c>, and a block's symbol buffers, hold <see cref="Distribution.Symbols"/> or
/// <see cref="Family.Symbols"/> in their order, and then any <see cref="WeightSymbol"/>. The place of a free parameter
/// is ignored, and a block's is overwritten.
/// </remarks>
internal abstract class RowDensity
{
    /// <summary>The parts of the model, in the order of the predictors.</summary>
    public abstract IReadOnlyList<DensityPredictor> Predictors { get; }

    public int PredictorCount => Predictors.Count;

    public abstract int SymbolCount { get; }

    /// <summary>
    /// The symbol that takes each row's prior weight, which divides a family's dispersion; null if no weight does. The
    /// caller then multiplies the trials by the weight where the family has them, and otherwise the row's terms.
    /// </summary>
    public abstract int? WeightSymbol { get; }

    /// <summary>Y is a count, or a proportion of one.</summary>
    public abstract bool IsDiscrete { get; }

    /// <summary>Y can be exactly 0 with a probability of its own, as a count can.</summary>
    public abstract bool MayHaveMassAtZero { get; }

    /// <summary>A distribution, with a predictor for each of some parameters.</summary>
    /// <param name="distribution">Its symbols' own values are not read.</param>
    /// <param name="free">The parameters, each with a link or with null for the declared or default one.</param>
    /// <exception cref="GlmInputException">There is no such parameter, or a link cannot serve it.</exception>
    public static RowDensity Of(Distribution distribution, IEnumerable<(string Parameter, Link? Link)> free) =>
        new DeclaredRowDensity(distribution, free);

    /// <summary>A family, with a predictor for its mean and perhaps one for its nuisance symbol.</summary>
    /// <param name="family">Its symbols' own values are not read.</param>
    /// <param name="link">On the mean, around the declared parameter, or canonical.</param>
    /// <param name="nuisanceIsFree">The nuisance symbol has the second predictor.</param>
    /// <param name="nuisanceLink">Null for the default of its set.</param>
    /// <param name="weightsDivideDispersion">
    /// Asks for a <see cref="WeightSymbol"/>, if the family has a dispersion.
    /// </param>
    /// <exception cref="GlmInputException">It is a quasi family, or a link cannot serve it.</exception>
    public static RowDensity Of(
        Family family,
        Link link,
        bool nuisanceIsFree,
        Link? nuisanceLink = null,
        bool weightsDivideDispersion = false
    ) => new DeclaredRowDensity(family, link, nuisanceIsFree, nuisanceLink, weightsDivideDispersion);

    /// <summary>P(0) = π + (1 − π)·f(0), with a last predictor <c>zi</c> for the logit of π.</summary>
    public RowDensity ZeroInflated() => new ZeroMixture(this, "zi");

    /// <summary>P(0) = π and f given Y ≠ 0 otherwise, with a last predictor <c>hurdle</c> for the logit of π.</summary>
    public RowDensity Hurdle() => new ZeroMixture(new ZeroTruncation(this), "hurdle");

    /// <summary>
    /// <c>Response</c>, symbols and each <c>EtaOf</c> → <c>LogDensity</c>, the logarithm of the probability, with each
    /// <c>ScoreOf</c> and <c>WeightOf</c>: its gradient and its negative Hessian. The logarithm is −∞, with no
    /// derivatives, where the probability is 0, and NaN where a parameter is outside its set.
    /// </summary>
    /// <param name="which">The density, or a tail.</param>
    /// <param name="rows">It may have more symbols, which must be finite, and more predictors.</param>
    /// <param name="mayBeRough">The terms only steer, so nothing need bound their rounding error.</param>
    public abstract void Evaluate(Probability which, RowBuffers rows, bool mayBeRough = false);

    /// <summary>One row's distribution. Its figures are NaN if a parameter is outside its set.</summary>
    public abstract RowDistribution At(ReadOnlySpan<double> etas, ReadOnlySpan<double> symbols);

    /// <summary>What predictor k models, at a value of it, and the derivative by η.</summary>
    public abstract (double Value, double Slope) ValueOf(
        int k,
        ReadOnlySpan<double> etas,
        ReadOnlySpan<double> symbols
    );

    /// <summary>
    /// The inverse of <see cref="ValueOf"/>; NaN outside the set. A canonical link reads every symbol.
    /// </summary>
    public abstract double PredictorOf(int k, double value, ReadOnlySpan<double> symbols);

    /// <summary>The values that predictor k may model.</summary>
    public abstract ValueSet SetOf(int k, ReadOnlySpan<double> symbols);

    /// <summary>The set of one symbol, free or not.</summary>
    public abstract ValueSet SymbolSet(int symbol, ReadOnlySpan<double> symbols);

    /// <summary>
    /// Whether some values of the free parameters may give y a density or a mass. A moving end refuses nothing.
    /// </summary>
    public abstract bool Admits(double y, ReadOnlySpan<double> symbols);

    /// <summary>The response's set, with ±∞ for an end that moves with a free parameter.</summary>
    public abstract ValueSet Support(ReadOnlySpan<double> symbols);

    /// <summary>Whether predictor k moves an end of a continuous support, and whether a kink or a jump.</summary>
    public abstract (bool End, bool Kink) Moves(int k, ReadOnlySpan<double> symbols);
}

/// <summary>One predictor of a <see cref="RowDensity"/>.</summary>
/// <param name="Name">The parameter, <c>mean</c> for a family's first, or <c>zi</c> or <c>hurdle</c>.</param>
/// <param name="Link">
/// The link. Unless it <paramref name="IsRescaled"/>, it may be passed again for the same model.
/// </param>
/// <param name="IsRescaled">
/// It is the default of a set other than (0, ∞), (0, 1) or the line, and applies to the distance from the finite end,
/// or to the share of the way between two. Null asks for it again.
/// </param>
internal sealed record DensityPredictor(string Name, Link Link, bool IsRescaled = false);
