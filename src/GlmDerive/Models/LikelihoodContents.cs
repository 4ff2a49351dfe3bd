using GlmDerive.Designs;
using GlmDerive.Passes.Likelihoods;

namespace GlmDerive.Models;

/// <summary>All that a likelihood fit learnt, and so all that its model file holds.</summary>
internal sealed record LikelihoodContents : FittedContents
{
    /// <summary>It follows from its choice and its encoding, which are what is saved.</summary>
    public required LikelihoodStructure Structure { get; init; }

    /// <summary>The rows or, where weights are counts of a factor response, their sum.</summary>
    public required double Cases { get; init; }

    public override double SampleSize => Cases;

    public override DesignEncoding Encoding => Structure.Encoding;

    public override string Name => Structure.Choice.Name;

    public override string LinkName => Structure.Parts[0].Link;

    public override PartModel Parts => field ??= PartModel.Of(this);
}
