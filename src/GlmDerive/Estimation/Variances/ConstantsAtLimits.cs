using GlmDerive.Estimation.Degeneracy;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Estimation.Variances;

/// <summary>Constant parts that run off, beside whatever did so without the penalised terms.</summary>
internal sealed class ConstantsAtLimits(int[] constants, double[] coefficients, Recession? earlier)
    : Recession([
        .. earlier?.Free ?? [],
        .. constants.Select(column => new NullDirection(column, SparseVector.Unit(column), [])),
    ])
{
    protected override CoefficientLimit[] LimitsOf(int[] columns)
    {
        CoefficientLimit?[]? known = earlier?.Limits(coefficients.Length);
        return Array.ConvertAll(columns, column => known?[column] ?? LimitAlong(coefficients[column]));
    }
}
