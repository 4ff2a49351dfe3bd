using System.ComponentModel;
using GlmDerive.Families;

namespace GlmDerive.Runtime;

/// <summary>
/// A link's derived formulas. One of the two may be left out, and is then solved from the other. For generated code
/// only.
/// </summary>
/// <typeparam name="TSelf">The implementing type.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface ILinkFormulas<TSelf>
    where TSelf : struct, ILinkFormulas<TSelf>
{
    /// <summary>The means that the link takes.</summary>
    static abstract (double Lower, double Upper) Means { get; }

    /// <summary>The limits of η at the lower and at the upper mean.</summary>
    static abstract (double AtLower, double AtUpper) Predictors { get; }

    /// <summary>η = g(μ).</summary>
    static virtual T Predictor<T>(T mu)
        where T : struct, IReal<T> => LinkInversions<TSelf>.Predictor(mu);

    /// <summary>Sets μ at η, with the parts that a family asks for.</summary>
    static virtual void At<T>(T eta, LinkParts parts, ref LinkPoint<T> point)
        where T : struct, IReal<T> => LinkInversions<TSelf>.At(eta, parts, ref point);
}
