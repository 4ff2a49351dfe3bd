using System.ComponentModel;
using GlmDerive.Runtime;

namespace GlmDerive;

/// <summary>
/// A link function g, with η = g(μ), generated from a <c>.link</c> file. Immutable. Its formulas give NaN outside their
/// range.
/// </summary>
public abstract class Link
{
    /// <summary>For generated code only.</summary>
    /// <param name="definition">What was derived.</param>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected Link(LinkDefinition? definition) => Definition = definition;

    /// <summary>
    /// The canonical link of whichever family it is used with. Where that is a constant times a simpler function, it is
    /// the simpler one. It has no formulas of its own: see <see cref="Family.NaturalParameter"/>.
    /// </summary>
    public static Link Canonical { get; } = new CanonicalLink();

    /// <summary>
    /// The name as the command line and the summary spell it: <c>log</c>, <c>inverse-squared</c>, <c>log(scale)</c>,
    /// <c>canonical</c>.
    /// </summary>
    public string Name =>
        Definition is null ? "canonical"
        : Parameter is null ? Definition.Name
        : $"{Definition.Name}({Parameter})";

    /// <summary>The text of the <c>.link</c> file; null for <see cref="Canonical"/>.</summary>
    public string? Declaration => Definition?.Declaration;

    internal LinkDefinition? Definition { get; }

    internal string Summary => Definition?.Summary ?? "";

    /// <summary>The declared parameter that this link is written around; null if it applies to the mean.</summary>
    internal virtual string? Parameter => null;

    /// <summary>This link as it applies to the mean.</summary>
    internal virtual Link Plain => this;

    private LinkDefinition Formulas =>
        Definition
        ?? throw new InvalidOperationException(
            "The canonical link has no formulas without a family. Use the family's NaturalParameter and Mean."
        );

    /// <summary>The linear predictor η = g(μ).</summary>
    /// <param name="mu">The mean.</param>
    public virtual double Predictor(double mu) => Formulas.Predictor(mu);

    /// <summary>The mean μ = g⁻¹(η).</summary>
    /// <param name="eta">The linear predictor.</param>
    public virtual double Mean(double eta) => Formulas.Mean(eta, slope: false);

    /// <summary>dμ/dη.</summary>
    /// <param name="eta">The linear predictor.</param>
    public virtual double MeanSlope(double eta) => Formulas.Mean(eta, slope: true);

    /// <summary>
    /// This link applied to a family's declared parameter in place of its mean, as in <c>log(scale)</c>.
    /// </summary>
    /// <param name="parameter">The parameter's name in the family's declaration.</param>
    public Link Around(string parameter)
    {
        ArgumentNullException.ThrowIfNull(parameter);
        return Definition is null
            ? throw new GlmInputException(
                "invalid-link",
                $"The canonical link applies to the mean, and cannot be written around '{parameter}'. "
                    + $"Name a link, as in log({parameter})."
            )
            : new ParameterLink(Plain, parameter);
    }

    /// <summary>The name.</summary>
    public override string ToString() => Name;

    /// <summary>g(μ) by a formula, within its range. For generated code only.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected double PredictorBy<TFormula>(double mu)
        where TFormula : struct, IFormula =>
        Formulas.PredictorAtEdge(mu) ?? FormulaCalculation<TFormula>.Evaluate(mu, []);

    /// <summary>g⁻¹(η) by a formula, within its range. For generated code only.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected double MeanBy<TFormula>(double eta)
        where TFormula : struct, IFormula =>
        Formulas.MeanAtEdge(eta, slope: false) ?? FormulaCalculation<TFormula>.Evaluate(eta, []);

    /// <summary>dμ/dη by a formula, within its range. For generated code only.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected double MeanSlopeBy<TFormula>(double eta)
        where TFormula : struct, IFormula =>
        Formulas.MeanAtEdge(eta, slope: true) ?? FormulaCalculation<TFormula>.Evaluate(eta, []);

    private sealed class CanonicalLink() : Link(null);

    private sealed class ParameterLink(Link plain, string parameter) : Link(plain.Definition)
    {
        internal override string Parameter => parameter;

        internal override Link Plain => plain;
    }
}
