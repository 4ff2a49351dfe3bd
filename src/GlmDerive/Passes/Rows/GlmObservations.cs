using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Coordinates;

namespace GlmDerive.Passes.Rows;

/// <summary>The rows of a GLM: one predictor, and a family under a link.</summary>
internal sealed record GlmObservations(
    Design Design,
    Family Family,
    RowModel Model,
    SymbolPlan Plan,
    Parallelism Parallelism
) : Observations(Design, ModelLayout.Of(Design.Layout), Parallelism)
{
    /// <summary>Each symbol's value, where it is the same in every row.</summary>
    public double[] Symbols { get; private init; } = Plan.Constants;

    /// <summary>Set where the responses are moved to near 1, so that T(y) stays within a double.</summary>
    public ResponseTransform? Transform { get; init; }

    public bool HasOffset => Design.HasOffset || Transform is not null;

    public override bool HasExpectedInformation => true;

    public override bool InformationsAgree => Model.IsCanonical;

    public override object[] Shared => [Design, Family, Model];

    public GlmObservations WithNuisance(double value)
    {
        double[] symbols = [.. Symbols];
        symbols[Plan.Nuisance] = value;
        return this with { Symbols = symbols };
    }

    public override GlmBlock OpenBlock(IDesignBatch batch, int partition, long firstRow) =>
        new(this, batch, partition, firstRow);
}
