using GlmDerive.Models;

namespace GlmDerive;

/// <summary>
/// What a likelihood fit learnt, without its rows: all that is needed to score new ones. It never changes, so threads
/// may share it.
/// </summary>
public sealed class LikelihoodModel
{
    internal LikelihoodModel(LikelihoodContents contents) => Contents = contents;

    /// <summary>The formula as it was given.</summary>
    public string Formula => Contents.Structure.Encoding.Formula;

    /// <summary>The estimates of every part, their standard errors and their tests.</summary>
    public CoefficientTable Coefficients => Contents.Coefficients;

    /// <summary>The warnings of the fit.</summary>
    public IReadOnlyList<GlmWarning> Warnings => Contents.Warnings;

    internal LikelihoodContents Contents { get; }
}
