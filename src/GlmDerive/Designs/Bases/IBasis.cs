using GlmDerive.Designs.Trees;

namespace GlmDerive.Designs.Bases;

/// <summary>Several columns made from one number.</summary>
internal interface IBasis
{
    int Width { get; }

    /// <summary>Fills <see cref="Width"/> columns, each as long as <paramref name="x"/>.</summary>
    void Evaluate(ReadOnlySpan<double> x, ReadOnlySpan<double[]> columns);

    TermNode Describe(TermNode x);
}
