using GlmDerive.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra;

namespace GlmDerive.Designs.Smooths;

/// <summary>
/// The natural or the cyclic cubic splines on some knots, each given by its values β there. Its second derivatives δ
/// solve Bδ = Dβ, and ∫f″² is δᵀBδ (Wood 2017, section 5.3). Lengths are in units of the knots' range.
/// </summary>
internal sealed class CubicSplineSpace
{
    private readonly double[] knots;
    private readonly bool isCyclic;
    private readonly double[] gaps;

    /// <summary>D by rows, one for each knot whose second derivative is free.</summary>
    private readonly double[][] differences;

    /// <summary>The factor of B.</summary>
    private readonly CholeskyFactor overlaps;

    public CubicSplineSpace(double[] knots, bool isCyclic)
    {
        (this.knots, this.isCyclic) = (knots, isCyclic);
        gaps = [.. knots.Zip(knots[1..], (left, right) => (right - left) / (knots[^1] - knots[0]))];
        differences = new double[Width - (2 * FirstFree)][];
        var overlap = new Triangle(differences.Length);
        for (var i = 0; i < differences.Length; i++)
        {
            var knot = i + FirstFree;
            var (before, after) = (gaps[(knot + gaps.Length - 1) % gaps.Length], gaps[knot]);
            var row = differences[i] = new double[Width];
            (row[(knot + Width - 1) % Width], row[(knot + 1) % Width]) = (1 / before, 1 / after);
            row[knot] = -(1 / before) - (1 / after);
            overlap[i, i] = (before + after) / 3;
            if (isCyclic || i + 1 < differences.Length)
            {
                overlap[i, (i + 1) % differences.Length] = after / 6;
            }
        }

        overlaps = CholeskyFactor.Of(overlap);
    }

    /// <summary>A cyclic spline's last knot is its first.</summary>
    private int Width => knots.Length - (isCyclic ? 1 : 0);

    /// <summary>A natural spline has no curvature at its ends.</summary>
    private int FirstFree => isCyclic ? 0 : 1;

    public static int FewestKnots(bool isCyclic) => isCyclic ? 4 : 3;

    /// <summary>
    /// Orthonormal β in which ∫f″² is diagonal, from the smoothest on: a constant, a line unless they are cyclic, and
    /// then the singular vectors of the penalty's root, which keep twice the digits of its eigenvectors.
    /// </summary>
    public (double[][] Splines, double[] Roughness) Diagonalise()
    {
        double[] constant = [.. Enumerable.Repeat(1 / Math.Sqrt(Width), Width)];
        double[] line = [.. knots.Select(knot => (knot - knots[0]) / (knots[^1] - knots[0]))];
        Spans.Shift(line, -line.Average());
        double[][] straight = isCyclic ? [constant] : [constant, Vectors.Scaled(1 / Vectors.Length(line), line)];
        var root = Matrix<double>.Build.DenseOfColumnArrays(
            Enumerable.Range(0, Width).Select(j => overlaps.SolveLower(Array.ConvertAll(differences, row => row[j])))
        );
        var singular = root.Svd();
        int[] curved = [.. Enumerable.Range(0, Width - straight.Length).Reverse()];
        return (
            [.. straight, .. curved.Select(j => singular.VT.Row(j).ToArray())],
            [.. new double[straight.Length], .. curved.Select(j => singular.S[j] * singular.S[j])]
        );
    }

    /// <summary>The splines that have these values at the knots.</summary>
    public PiecewiseCubics Interpolate(double[][] values) => new(knots, isCyclic, Array.ConvertAll(values, Pieces));

    /// <summary>Four coefficients for each piece, as <see cref="PiecewiseCubics"/> has them.</summary>
    private double[] Pieces(double[] values)
    {
        var free = overlaps.Solve(Array.ConvertAll(differences, row => Spans.Dot(row, values)));
        double[] second = isCyclic ? [.. free, free[0]] : [0, .. free, 0];
        var pieces = new double[4 * (knots.Length + 1)];
        for (var j = 0; j < gaps.Length; j++)
        {
            var (gap, end) = (gaps[j], values[(j + 1) % Width]);
            var chord = (end - values[j]) / gap;
            var slope = chord - (gap * ((2 * second[j]) + second[j + 1]) / 6);
            ReadOnlySpan<double> piece = [values[j], slope, second[j] / 2, (second[j + 1] - second[j]) / (6 * gap)];
            piece.CopyTo(pieces.AsSpan(4 * (j + 1)));
            (pieces[^4], pieces[^3]) = (end, chord + (gap * (second[j] + (2 * second[j + 1])) / 6));
        }

        (pieces[0], pieces[1]) = (pieces[4], pieces[5]);
        return pieces;
    }
}
