using System.ComponentModel;
using GlmDerive.Families;
using GlmDerive.Numerics;

namespace GlmDerive.Runtime;

/// <summary>What the derivation found out about a link, as data. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class LinkDefinition
{
    private protected LinkDefinition() { }

    /// <summary>The name as the command line spells it.</summary>
    public required string Name { internal get; init; }

    /// <summary>The comment above the declaration.</summary>
    public string Summary { internal get; init; } = "";

    /// <summary>g(μ) in a normal form; null if it has no closed form.</summary>
    public string? Formula { internal get; init; }

    /// <summary>The text of the <c>.link</c> file.</summary>
    public required string Declaration { internal get; init; }

    /// <summary>The means that the link takes.</summary>
    internal abstract (double Lower, double Upper) Means { get; }

    /// <summary>1 if η rises with the mean, and −1 if it falls.</summary>
    internal abstract int Direction { get; }

    /// <summary>The limit of η at an end of the means, NaN outside them, and null inside.</summary>
    internal abstract double? PredictorAtEdge(double mu);

    /// <summary>The same for μ. Its slope has a formula at an end too.</summary>
    internal abstract double? MeanAtEdge(double eta, bool slope);

    internal abstract double Predictor(double mu);

    internal abstract double Mean(double eta, bool slope);

    /// <summary>Sets μ at η, with some parts. Where η is outside the link's range, μ is NaN.</summary>
    internal abstract void At<T>(T eta, LinkParts parts, ref LinkPoint<T> point)
        where T : struct, IReal<T>;

    internal abstract RowModel Bind<TFamily>(FamilyDefinition family, bool aroundParameter)
        where TFamily : struct, IFamilyFormulas<TFamily>;
}

/// <summary>A link's data with its formulas. For generated code only.</summary>
/// <typeparam name="TFormulas">The generated formulas.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class LinkDefinition<TFormulas> : LinkDefinition
    where TFormulas : struct, ILinkFormulas<TFormulas>
{
    private enum Wanted
    {
        Predictor,
        Mean,
        Slope,
    }

    internal override (double Lower, double Upper) Means => TFormulas.Means;

    internal override int Direction => TFormulas.Predictors.AtLower < TFormulas.Predictors.AtUpper ? 1 : -1;

    internal override double? PredictorAtEdge(double mu) => Between(mu, TFormulas.Means, TFormulas.Predictors);

    internal override double? MeanAtEdge(double eta, bool slope) =>
        Between(eta, TFormulas.Predictors, TFormulas.Means) is { } end && (!slope || double.IsNaN(end)) ? end : null;

    internal override double Predictor(double mu) =>
        PredictorAtEdge(mu) ?? Escalation.One(new Calculation(Wanted.Predictor), [mu]);

    internal override double Mean(double eta, bool slope) =>
        MeanAtEdge(eta, slope) ?? Escalation.One(new Calculation(slope ? Wanted.Slope : Wanted.Mean), [eta]);

    internal override void At<T>(T eta, LinkParts parts, ref LinkPoint<T> point)
    {
        TFormulas.At(eta, parts, ref point);
        (double first, double last) = TFormulas.Predictors;
        if (double.IsFinite(first) || double.IsFinite(last))
        {
            point.Value = T.IfLess(
                eta,
                Math.Min(first, last),
                double.NaN,
                T.IfLess(Math.Max(first, last), eta, double.NaN, point.Value)
            );
        }
    }

    internal override RowModel Bind<TFamily>(FamilyDefinition family, bool aroundParameter) =>
        aroundParameter
            ? new GeneratedModel<TFamily, OnParameter<TFamily, TFormulas>>(family)
            : new GeneratedModel<TFamily, OnMean<TFamily, TFormulas>>(family);

    /// <summary>The limit at an end, NaN outside, and null inside.</summary>
    private static double? Between(
        double value,
        (double First, double Last) ends,
        (double First, double Last) limits
    ) =>
        value == ends.First ? limits.First
        : value == ends.Last ? limits.Last
        : value > Math.Min(ends.First, ends.Last) && value < Math.Max(ends.First, ends.Last) ? null
        : double.NaN;

    private readonly struct Calculation(Wanted wanted) : ICalculation
    {
        public void Run<T>(ReadOnlySpan<T> inputs, Span<T> outputs)
            where T : struct, IReal<T> =>
            outputs[0] = wanted switch
            {
                Wanted.Predictor => TFormulas.Predictor(inputs[0]),
                Wanted.Mean => LinkInversions<TFormulas>.Plain(inputs[0]).Value,
                _ => LinkInversions<TFormulas>.Plain(inputs[0]).Slope,
            };
    }
}
