using GlmDerive.Passes.Likelihoods;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Inference;

/// <summary>The parts of a likelihood fit, with the value of each that is constant.</summary>
internal static class PartFigures
{
    public static ModelPart[] Of(LikelihoodStructure structure, FittedModel fit) =>
        [
            .. structure.Parts.Select(
                (part, k) =>
                {
                    Coefficient[] own =
                    [
                        .. part.Layout.Reported.Zip(part.Layout.Design.ReportedNames, (column, name) =>
                            fit.At(column)!.Renamed(name)
                        ),
                    ];
                    (double value, double slope) = part.IsConstant
                        ? ValueOf(structure, k, own[0], fit.Linear)
                        : (double.NaN, 0);
                    return new ModelPart(part.Name, part.Link, new CoefficientTable(own))
                    {
                        IsConstant = part.IsConstant,
                        Value = Figure.Of(value),
                        StandardError = part.IsConstant
                            ? Figure.Of(Math.Abs(slope) * own[0].StandardError ?? double.NaN)
                            : null,
                    };
                }
            ),
        ];

    /// <summary>A constant part's value and its slope in η; for an infinite estimate, the end of its set.</summary>
    public static (double Value, double Slope) ValueOf(
        LikelihoodStructure structure,
        int k,
        Coefficient intercept,
        LinearEstimate linear
    )
    {
        if (structure is not DensityStructure { Density: var density, Constants: var symbols })
        {
            return (intercept.Estimate ?? double.NaN, 1);
        }

        double[] etas = Array.ConvertAll(structure.Parts, part =>
            part.IsConstant ? linear.Values[part.Layout.FirstColumn] : 0
        );
        (double value, double slope) = density.ValueOf(k, etas, symbols);
        if (intercept.Limit is not (CoefficientLimit.PositiveInfinity or CoefficientLimit.NegativeInfinity))
        {
            return (intercept.Estimate is null ? double.NaN : value, slope);
        }

        // So far out the slope may have underflowed, so the link's direction is taken at a middling value.
        Families.ValueSet set = density.SetOf(k, symbols);
        etas[k] = density.PredictorOf(k, set.FromLine.ValueAt(0.1), symbols);
        return (
            (intercept.Limit == CoefficientLimit.PositiveInfinity) == (density.ValueOf(k, etas, symbols).Slope > 0)
                ? set.Upper
                : set.Lower,
            double.NaN
        );
    }
}
