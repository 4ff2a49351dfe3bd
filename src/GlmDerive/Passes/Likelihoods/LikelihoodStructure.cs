using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.Passes.Coordinates;

namespace GlmDerive.Passes.Likelihoods;

/// <summary>One predictor of a likelihood fit.</summary>
/// <param name="Name">
/// What it models: <c>mean</c>, a parameter, <c>zi</c> or <c>hurdle</c>; a level; or a threshold.
/// </param>
/// <param name="Link">The link's name.</param>
/// <param name="Layout">Its columns.</param>
internal sealed record StructurePart(string Name, string Link, PredictorLayout Layout)
{
    /// <summary>It is <c>~ 1</c>, and so has one value for all the rows.</summary>
    public bool IsConstant { get; init; }
}

/// <summary>
/// A choice of likelihood under a formula: its predictors, their coefficients, and how a block's rows become its
/// inputs. Immutable.
/// </summary>
internal abstract class LikelihoodStructure(LikelihoodChoice choice, DesignEncoding encoding)
{
    public LikelihoodChoice Choice => choice;

    public DesignEncoding Encoding => encoding;

    /// <summary>In the order of the predictors.</summary>
    public abstract StructurePart[] Parts { get; }

    public ModelLayout Layout => field ??= new(Array.ConvertAll(Parts, part => part.Layout));

    /// <summary>The coefficients' names.</summary>
    public abstract string[] Names { get; }

    public abstract RowLikelihood Likelihood { get; }

    public abstract int SymbolCount { get; }

    /// <summary>The likelihood is a probability, and so cannot exceed 1.</summary>
    public abstract bool IsDiscrete { get; }

    /// <exception cref="GlmInputException">The parts do not suit the likelihood.</exception>
    public static LikelihoodStructure Of(LikelihoodChoice choice, DesignEncoding encoding) =>
        choice.Categories is null ? new DensityStructure(choice, encoding) : new CategoryStructure(choice, encoding);

    public RowBuffers NewBuffers() => new(SymbolCount, Parts.Length);

    /// <summary>
    /// Fills the response and the symbols of as many rows as the buffers count, from a block's row
    /// <paramref name="start"/> on.
    /// </summary>
    /// <param name="design">The rows, with the response and every extra column of the choice.</param>
    /// <param name="start">The first of them.</param>
    /// <param name="terms">The buffers.</param>
    /// <param name="multiplicity">
    /// Gets what each row's log-likelihood is multiplied by; 0 for one that takes no part.
    /// </param>
    /// <returns>True if those are all 1.</returns>
    public abstract bool Load(DesignBlock design, int start, RowBuffers terms, Span<double> multiplicity);
}
