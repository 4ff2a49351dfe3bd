using System.Runtime.CompilerServices;
using GlmDerive.Designs.Learning;
using GlmDerive.Designs.Trees;

namespace GlmDerive.Designs.Bases;

/// <summary><c>bs(x)</c>: B-splines, less the first unless they are to span the intercept.</summary>
internal sealed class BSpline(SplineKnots learnt, int degree, bool spansIntercept) : IBasis
{
    public int Width => learnt.InteriorCount + degree + 1 - Skipped;

    private int Skipped => spansIntercept ? 0 : 1;

    private double[] Knots => field ??= learnt.Sequence(degree + 1);

    /// <summary>
    /// A derivative of the B-splines that are not zero at x, by de Boor's recurrence. Returns the index of the
    /// first. There are as many as the order, and beyond the boundary they continue the outer piece.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Evaluate(double[] knots, double x, int derivative, Span<double> splines)
    {
        var order = splines.Length;
        var piece = order - 1;
        while (piece < knots.Length - order - 1 && x >= knots[piece + 1])
        {
            piece++;
        }

        splines[0] = 1;
        for (var degree = 1; degree < order; degree++)
        {
            var differentiate = degree >= order - derivative;
            var carried = 0.0;
            for (var j = 0; j < degree; j++)
            {
                var (left, right) = (knots[piece + j + 1 - degree], knots[piece + j + 1]);
                var share = splines[j] / (right - left);
                splines[j] = carried + (share * (differentiate ? -degree : right - x));
                carried = share * (differentiate ? degree : x - left);
            }

            splines[degree] = carried;
        }

        return piece - (order - 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(ReadOnlySpan<double> x, ReadOnlySpan<double[]> columns)
    {
        foreach (var column in columns)
        {
            Array.Clear(column, 0, x.Length);
        }

        var knots = Knots;
        Span<double> splines = stackalloc double[degree + 1];
        for (var i = 0; i < x.Length; i++)
        {
            var first = Evaluate(knots, x[i], 0, splines) - Skipped;
            for (var j = Math.Max(0, -first); j < splines.Length; j++)
            {
                columns[first + j][i] = splines[j];
            }
        }
    }

    public TermNode Describe(TermNode x) =>
        new("b-splines", x) { Texts = ["polynomial"], Numbers = [degree, Skipped, .. Knots] };
}
