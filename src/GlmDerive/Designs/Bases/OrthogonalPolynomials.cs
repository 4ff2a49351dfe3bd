using System.Runtime.CompilerServices;
using GlmDerive.Designs.Learning;
using GlmDerive.Designs.Quantities;
using GlmDerive.Designs.Trees;

namespace GlmDerive.Designs.Bases;

/// <summary>
/// <c>poly(x, degree)</c>: polynomials that are orthonormal over the data, given by their three-term recurrence in x −
/// origin.
/// </summary>
internal sealed class OrthogonalPolynomials(string label, Quantity argument, int degree)
    : NumberLearner(label, argument, [new("origin", 1), new("alpha", degree), new("beta", degree + 1)]),
        IBasis
{
    public int Width => degree;

    public override ILearnerSums EmptySums() => new RecurrenceSums(degree);

    public TermNode Describe(TermNode x) => new("polynomials", x) { Numbers = [.. Values.SelectMany(array => array)] };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(ReadOnlySpan<double> x, ReadOnlySpan<double[]> columns)
    {
        var (shift, centres, norms) = (Values[0][0], Values[1], Values[2]);
        var constant = 1 / Math.Sqrt(norms[0]);
        for (var k = 0; k < degree; k++)
        {
            var (centre, coupling, scale) = (centres[k], Math.Sqrt(norms[k]), 1 / Math.Sqrt(norms[k + 1]));
            var column = columns[k];
            for (var i = 0; i < x.Length; i++)
            {
                var current = k > 0 ? columns[k - 1][i] : constant;
                var previous = k > 1 ? columns[k - 2][i] : k * constant;
                column[i] = (((x[i] - shift - centre) * current) - (coupling * previous)) * scale;
            }
        }
    }

    protected override double[][] Result(ILearnerSums sums) =>
        sums is RecurrenceSums found && found.DistinctValues > degree
            ?
            [
                [found.Origin],
                found.Alpha[..degree],
                found.Beta,
            ]
            : throw Refuse(
                "the degree must be less than the number of distinct values, which is "
                    + $"{((RecurrenceSums)sums).DistinctValues}. Lower it."
            );

    protected override void Check()
    {
        if (Values[2].Any(norm => norm <= 0))
        {
            throw Refuse("the values are too close together for this degree. Lower it.");
        }
    }
}
