using System.Runtime.CompilerServices;
using GlmDerive.Designs.Quantities;

namespace GlmDerive.Designs.Bases;

/// <summary>
/// <c>poly(x, degree)</c>: polynomials that are orthonormal over the data, given by their three-term recurrence in x −
/// origin. Gragg and Harrod's rotations update the recurrence a point at a time, so one pass learns it.
/// </summary>
internal sealed class OrthogonalPolynomials(string label, Quantity argument, int degree)
    : Learner(label, argument, ("origin", 1), ("alpha", degree), ("beta", degree + 1)),
        IBasis
{
    private readonly double[] alpha = new double[degree + 1];
    private readonly double[] beta = new double[degree + 1];
    private readonly HashSet<double> distinct = [];
    private double origin;
    private long count;

    public int Width => degree;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Add(ReadOnlySpan<double> values)
    {
        origin = count == 0 ? values[0] : origin;
        foreach (var value in values)
        {
            if (distinct.Count <= degree)
            {
                distinct.Add(value);
            }

            Rotate(value - origin);
        }
    }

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

    protected override double[][] Result() =>
        distinct.Count > degree
            ?
            [
                [origin],
                alpha[..degree],
                beta,
            ]
            : throw Refuse(
                $"the degree must be less than the number of distinct values, which is {distinct.Count}. Lower it."
            );

    protected override void Check()
    {
        if (Values[2].Any(norm => norm <= 0))
        {
            throw Refuse("the values are too close together for this degree. Lower it.");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Rotate(double point)
    {
        var rows = (int)Math.Min(count++, degree + 1);
        if (rows <= degree)
        {
            alpha[rows++] = point;
        }

        var (bulge, cosine, sine, carry) = (1.0, 1.0, 0.0, 0.0);
        for (var k = 0; k < rows; k++)
        {
            var (oldBeta, oldSine) = (beta[k], sine);
            var length = oldBeta + bulge;
            beta[k] = cosine * length;
            (cosine, sine) = length > 0 ? (oldBeta / length, bulge / length) : (1, 0);
            var nextCarry = (sine * (alpha[k] - point)) - (cosine * carry);
            alpha[k] -= nextCarry - carry;
            carry = nextCarry;
            bulge = sine > 0 ? carry * carry / sine : oldSine * oldBeta;
        }
    }
}
