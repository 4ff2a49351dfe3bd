using System.Runtime.CompilerServices;
using GlmDerive.Designs.Learning;
using GlmDerive.Designs.Trees;

namespace GlmDerive.Designs.Bases;

/// <summary>
/// <c>ns(x)</c>: cubic B-splines, less the first, projected onto those with no curvature at the boundary knots, and
/// linear beyond them. The projection is by the Householder reflections of R's <c>qr</c>, so the columns are R's and
/// not only their span.
/// </summary>
internal sealed class NaturalSpline(SplineKnots learnt) : IBasis
{
    private const int Order = 4;

    private Pieces? pieces;

    public int Width => learnt.InteriorCount + 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(ReadOnlySpan<double> x, ReadOnlySpan<double[]> columns)
    {
        var (knots, projection) = pieces ??= Prepare();
        Span<double> splines = stackalloc double[Order];
        Span<double> slopes = stackalloc double[Order];
        for (var i = 0; i < x.Length; i++)
        {
            var inside = Math.Clamp(x[i], knots[0], knots[^1]);
            var first = BSpline.Evaluate(knots, inside, 0, splines);
            if (inside != x[i])
            {
                BSpline.Evaluate(knots, inside, 1, slopes);
                for (var j = 0; j < Order; j++)
                {
                    splines[j] += (x[i] - inside) * slopes[j];
                }
            }

            for (var k = 0; k < projection.Length; k++)
            {
                var weights = projection[k].AsSpan(first, Order);
                columns[k][i] =
                    (weights[0] * splines[0])
                    + (weights[1] * splines[1])
                    + (weights[2] * splines[2])
                    + (weights[3] * splines[3]);
            }
        }
    }

    public TermNode Describe(TermNode x)
    {
        var (knots, projection) = pieces ??= Prepare();
        var splines = new TermNode("b-splines", x) { Texts = ["linear"], Numbers = [Order - 1, 0, .. knots] };
        return new TermNode("combinations", splines) { Numbers = [.. projection.SelectMany(column => column)] };
    }

    /// <summary>
    /// Turns the entries from <paramref name="pivot"/> on into a reflection's vector, as LINPACK does.
    /// </summary>
    private static void MakeReflection(double[] column, int pivot)
    {
        var norm = column.Skip(pivot).Aggregate(0.0, double.Hypot) * (column[pivot] < 0 ? -1 : 1);
        for (var i = 0; i < column.Length; i++)
        {
            column[i] = i < pivot ? 0 : (column[i] / norm) + (i == pivot ? 1 : 0);
        }
    }

    private static void Reflect(double[] reflection, int pivot, double[] vector)
    {
        var step = reflection.Zip(vector, (a, b) => a * b).Sum() / reflection[pivot];
        for (var i = pivot; i < vector.Length; i++)
        {
            vector[i] -= step * reflection[i];
        }
    }

    private Pieces Prepare()
    {
        var ends = learnt.Values[1];
        var knots = learnt.Sequence(Order);
        var count = knots.Length - Order;
        var curvatures = Array.ConvertAll(
            ends,
            end =>
            {
                var (all, splines) = (new double[count], new double[Order]);
                splines.CopyTo(all, BSpline.Evaluate(knots, end, 2, splines));
                return all;
            }
        );

        // Entry 0 belongs to the spline that is left out for the intercept.
        MakeReflection(curvatures[0], 1);
        Reflect(curvatures[0], 1, curvatures[1]);
        MakeReflection(curvatures[1], 2);
        var projection = new double[Width][];
        for (var k = 0; k < Width; k++)
        {
            projection[k] = new double[count];
            projection[k][k + 3] = 1;
            Reflect(curvatures[1], 2, projection[k]);
            Reflect(curvatures[0], 1, projection[k]);
        }

        return new Pieces(knots, projection);
    }

    private sealed record Pieces(double[] Knots, double[][] Projection);
}
