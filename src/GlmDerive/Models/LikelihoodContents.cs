using GlmDerive.Passes.Likelihoods;

namespace GlmDerive.Models;

/// <summary>All that a likelihood fit learnt, and so all that its model file holds.</summary>
internal sealed record LikelihoodContents
{
    /// <summary>It follows from its choice and its encoding, which are what is saved.</summary>
    public required LikelihoodStructure Structure { get; init; }

    public required CoefficientTable Coefficients { get; init; }

    /// <summary>
    /// Over all the parts' coefficients. An infinite one has a value so far out that the likelihood is at its limit,
    /// and an aliased one 0; the null directions of both are listed.
    /// </summary>
    public required LinearEstimate Linear { get; init; }

    public required IReadOnlyList<GlmWarning> Warnings { get; init; }

    public required long Observations { get; init; }

    /// <summary>Tells which rows were fitted, with what responses and weights, as a GLM's does.</summary>
    public required ulong Fingerprint { get; init; }

    public required double LogLikelihood { get; init; }

    public required bool IsRobust { get; init; }

    public required IReadOnlyList<string> MissingMarkers { get; init; }

    /// <summary>The coefficients that are not aliased.</summary>
    public int ParameterCount => Coefficients.Count(c => c is not { Estimate: null, Limit: null });
}
