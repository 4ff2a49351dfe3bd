using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>ln f = Σ Tᵢ(y)·θᵢ − A + c(y), in as few terms as can be.</summary>
public sealed record ExponentialForm(
    IReadOnlyList<Expr> Statistics,
    IReadOnlyList<Expr> NaturalParameters,
    Expr LogPartition,
    Expr BaseMeasure
);

/// <summary>
/// A moment's formula, and the condition under which there is one: the number 1 if always, 0 if never.
/// </summary>
public sealed record Moment(Expr Value, Expr Exists);

/// <summary>
/// All that follows from a density in any parameters. Formulas in the response hold inside the support. Any may hold a
/// <see cref="Conditional"/> or an <see cref="Accumulation"/>, and may be 0/0 where its limit is meant.
/// </summary>
public sealed record DistributionDerivation(DistributionDeclaration Declaration)
{
    /// <summary>Knows the sets of the declared symbols. It is for one thread.</summary>
    public Simplifier Simplifier { get; internal init; } = null!;

    /// <summary>
    /// The response's set, narrowed by <c>where</c>. An end may hold parameters, and may be a
    /// <see cref="Conditional"/> with ±∞ for a branch. A mass may lie outside it.
    /// </summary>
    public DeclaredSet Support { get; internal init; } = null!;

    public bool SupportMoves => Declaration.Parameters.Any(parameter => Support.Has(parameter.Symbol));

    /// <summary>Where the density may have a kink or a jump, in no order and perhaps outside the support.</summary>
    public IReadOnlyList<Expr> Breaks { get; internal init; } = [];

    /// <summary>f away from the masses, as it was written and with its normaliser.</summary>
    public Expr Density { get; internal init; } = null!;

    /// <summary>ln f away from the masses, but for any <see cref="Normaliser"/>, with its logarithms split.</summary>
    public Expr LogKernel { get; internal init; } = null!;

    /// <summary>
    /// The sum or integral of exp(<see cref="LogKernel"/>) over the support, where that has no closed form and must be
    /// computed; otherwise null.
    /// </summary>
    public Expr? Normaliser { get; internal init; }

    /// <summary>
    /// ln f in full: the kernel less the logarithm of any normaliser, inside a <see cref="Conditional"/> for each mass.
    /// </summary>
    public Expr LogDensity { get; internal init; } = null!;

    /// <summary>The derivatives of <see cref="LogDensity"/>, in the order of the parameters.</summary>
    public IReadOnlyList<Expr> Score { get; internal init; } = [];

    /// <summary>The second derivatives, as a full symmetric matrix.</summary>
    public IReadOnlyList<IReadOnlyList<Expr>> Hessian { get; internal init; } = [];

    /// <summary>P(Y ≤ y), masses included, for a y of the support; null where it has no closed form.</summary>
    public Expr? Cdf { get; internal init; }

    /// <summary>P(Y > y), derived in its own right where that can be done. Null just where the other is.</summary>
    public Expr? Survival { get; internal init; }

    /// <summary><see cref="Survival"/> is 1 less a declared cdf, so it may cancel far in the tail.</summary>
    public bool SurvivalIsComplement { get; internal init; }

    public Expr? LogCdf => Cdf is null ? null : Logarithms.Split(Cdf, Simplifier.Assumptions);

    public Expr? LogSurvival => Survival is null ? null : Logarithms.Split(Survival, Simplifier.Assumptions);

    /// <summary>E[Y]; null where it has no closed form.</summary>
    public Moment? Mean { get; internal init; }

    /// <summary>Var[Y]; null where it has no closed form.</summary>
    public Moment? Variance { get; internal init; }

    /// <summary>Null unless it is an exponential family in all its parameters together.</summary>
    public ExponentialForm? ExponentialForm { get; internal init; }

    public IReadOnlyList<CheckResult> Checks { get; internal init; } = [];

    /// <summary>
    /// Whether a parameter moves neither the support nor a break, so that the score's identities hold in it.
    /// </summary>
    public bool IsRegularIn(Symbol parameter) => !Support.Has(parameter) && !Breaks.Any(place => place.Has(parameter));
}
