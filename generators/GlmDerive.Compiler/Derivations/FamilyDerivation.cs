using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>The part that a nuisance or known symbol was found to play. The library has the same names.</summary>
public enum SymbolRole
{
    Shape,
    Dispersion,
    PriorWeight,
}

/// <summary>ln f = T(y)·η(p) − K(p) + c(y), before the scale is taken out.</summary>
public sealed record SeparatedForm(Expr Statistic, Expr Coefficient, Expr Normaliser, Expr Remainder);

/// <summary>
/// A family in terms of one variable, which is θ, μ or the declared parameter. θ and b are null only where they are
/// integrated numerically.
/// </summary>
internal sealed record Coordinate(
    Symbol Variable,
    Expr Parameter,
    Expr? Theta,
    Expr? Cumulant,
    Expr Mean,
    Expr ThetaSlope,
    Expr MeanSlope
);

/// <summary>
/// f(y) = exp{(T(y)·θ − b(θ))/a + c(y)}, and all that follows from it. Formulas are as a book prints them, and null
/// where there is no closed form. A quasi family has no density, so no <see cref="LogDensity"/>,
/// <see cref="Separated"/> or <see cref="BaseMeasure"/>.
/// </summary>
public sealed record FamilyDerivation(FamilyDeclaration Declaration)
{
    public Symbol Theta { get; internal init; } = null!;

    public Symbol Mu { get; internal init; } = null!;

    /// <summary>Knows the sets of the declared symbols, of θ and of μ. It is for one thread.</summary>
    public Simplifier Simplifier { get; internal init; } = null!;

    /// <summary>ln f, with its logarithms split into terms.</summary>
    public Expr? LogDensity { get; internal init; }

    /// <summary>
    /// The density as a distribution in the parameter and then any nuisance symbol; null for a quasi family.
    /// </summary>
    public DistributionDerivation? General { get; internal init; }

    public SeparatedForm? Separated { get; internal init; }

    /// <summary>T, in the response.</summary>
    public Expr Statistic { get; internal init; } = null!;

    /// <summary>c, in the response.</summary>
    public Expr? BaseMeasure { get; internal init; }

    /// <summary>a.</summary>
    public Expr Scale { get; internal init; } = Number.One;

    /// <summary>θ, in the declared parameter.</summary>
    public Expr? NaturalParameter => Tidy(InParameter.Theta);

    /// <summary>b, in the declared parameter.</summary>
    public Expr? CumulantOfParameter => Tidy(InParameter.Cumulant);

    /// <summary>μ, in the declared parameter.</summary>
    public Expr Mean => Tidy(InParameter.Mean)!;

    /// <summary>V, in the declared parameter.</summary>
    public Expr VarianceOfParameter { get; internal init; } = null!;

    public Expr? ParameterOfTheta => Tidy(InTheta?.Parameter);

    public Expr? Cumulant => Tidy(InTheta?.Cumulant);

    public Expr? CumulantFirst => Tidy(InTheta?.Mean);

    /// <summary>One factored fraction, which shows that it is positive, unless that is far longer.</summary>
    public Expr? CumulantSecond =>
        Tidy(
            InTheta?.MeanSlope is Sum second
            && Simplifier.Factor(second) is var factored
            && 2 * factored.Size <= 3 * second.Size
                ? factored
                : InTheta?.MeanSlope
        );

    public Expr? ParameterOfMean => Tidy(InMean?.Parameter);

    /// <summary>Exactly (b′)⁻¹.</summary>
    public Expr? CanonicalLink => Tidy(InMean?.Theta);

    /// <summary>The canonical link over this number is the simpler function that a fit uses.</summary>
    public Rational CanonicalFactor =>
        InMean?.Theta?.WithoutCoefficient() is { } rest and not (Product or Sum) && !rest.IsConstant
            ? InMean.Theta.Coefficient
            : 1;

    public Expr? VarianceFunction { get; internal init; }

    /// <summary>In the response and μ, for a statistic inside the mean's range.</summary>
    public Expr? UnitDeviance { get; internal init; }

    public DeclaredSet MeanRange { get; internal init; } = null!;

    public DeclaredSet ThetaRange { get; internal init; } = null!;

    /// <summary>In the order of the declaration's symbols.</summary>
    public IReadOnlyList<SymbolRole> Roles { get; internal init; } = [];

    public IReadOnlyList<CheckResult> Checks { get; internal init; } = [];

    internal Coordinate InParameter { get; init; } = null!;

    internal Coordinate? InTheta { get; init; }

    internal Coordinate? InMean { get; init; }

    internal bool MeanFalls { get; init; }

    /// <summary>
    /// The factor of a that holds a nuisance symbol which is a dispersion, and that symbol in terms of
    /// <see cref="ScaleSplit.Phi"/>.
    /// </summary>
    internal (Expr Factor, Expr Inverse)? Dispersion { get; init; }

    /// <summary>
    /// The supremum of T·θ − b(θ) for a <see cref="Deviances.Observed"/> at or beyond each end of the mean's range;
    /// null where it is infinite.
    /// </summary>
    internal (Expr? Below, Expr? Above) Edges { get; init; }

    /// <summary>A formula as a book prints it.</summary>
    public Expr? Tidy(Expr? formula) => formula is null ? null : BookForm.Of(formula, Simplifier.Assumptions);
}
