using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using GlmDerive.Designs.Reading;
using GlmDerive.Designs.Trees;

namespace GlmDerive.Designs.Smooths;

/// <summary>Cubic splines on one set of knots, beyond which they are straight or wrap round.</summary>
internal sealed class PiecewiseCubics
{
    private const int Order = 4;

    /// <summary>The splines that are evaluated at once.</summary>
    private const int Group = 4;

    private readonly double[] knots;
    private readonly bool isCyclic;
    private readonly double[][] splines;

    /// <summary>By group, piece and power, the coefficients of the group's splines side by side.</summary>
    private readonly double[] table;

    /// <param name="knots">In order.</param>
    /// <param name="isCyclic">The last knot is the first again.</param>
    /// <param name="splines">
    /// For each, the coefficients of 1, t, t² and t³ on each piece: before the first knot, and then from each knot on.
    /// t is the way from that knot, in units of the knots' range.
    /// </param>
    public PiecewiseCubics(double[] knots, bool isCyclic, double[][] splines)
    {
        (this.knots, this.isCyclic, this.splines) = (knots, isCyclic, splines);
        var length = splines[0].Length;
        table = new double[(splines.Length + Group - 1) / Group * Group * length];
        for (var j = 0; j < splines.Length; j++)
        {
            for (var i = 0; i < length; i++)
            {
                table[(((j / Group * length) + i) * Group) + (j % Group)] = splines[j][i];
            }
        }
    }

    private double Range => knots[^1] - knots[0];

    /// <summary>The splines from one on, each less a constant if those are given.</summary>
    public PiecewiseCubics From(int first, double[]? constants) =>
        new(
            knots,
            isCyclic,
            [
                .. splines
                    .Select((own, j) => own.Select((c, i) => i % Order == 0 ? c - (constants?[j] ?? 0) : c).ToArray())
                    .Skip(first),
            ]
        );

    /// <summary>A column of the frame's scratch for each spline.</summary>
    public double[][] Evaluate(ReadOnlySpan<double> x, Frame frame)
    {
        var ways = frame.NewPadded();
        var pieces = frame.NewCodes().Span;
        Locate(x, ways, pieces);
        var columns = new double[table.Length / splines[0].Length][];
        for (var j = 0; j < columns.Length; j++)
        {
            columns[j] = frame.NewPadded();
        }

        for (var j = 0; j < columns.Length; j += Group)
        {
            EvaluateGroup(table.AsSpan(j * splines[0].Length), pieces, ways, columns.AsSpan(j, Group));
        }

        return columns[..splines.Length];
    }

    /// <summary>As combinations of B-splines, whose weights are the cubics' blossoms at three knots in a row.</summary>
    public TermNode Describe(TermNode x)
    {
        double[] all = [knots[0], knots[0], knots[0], .. knots, knots[^1], knots[^1], knots[^1]];
        TermNode start = new("constant") { Numbers = [knots[0]] },
            period = new("constant") { Numbers = [Range] };
        x = isCyclic ? new TermNode("operators", x, start, period, start) { Texts = ["-", "%%", "+"] } : x;
        return new(
            "combinations",
            new TermNode("b-splines", x) { Texts = ["linear"], Numbers = [Order - 1, 0, .. all] }
        )
        {
            Numbers =
            [
                .. splines.SelectMany(own => Enumerable.Range(0, knots.Length + 2).Select(i => Blossom(own, i))),
            ],
        };

        double Blossom(double[] spline, int i)
        {
            var knot = Math.Clamp(i - 1, 0, knots.Length - 2);
            var c = spline.AsSpan(Order * (knot + 1), Order);
            var (u, v, w) = (Way(i + 1), Way(i + 2), Way(i + 3));
            return c[0] + (c[1] * (u + v + w) / 3) + (c[2] * ((u * v) + (u * w) + (v * w)) / 3) + (c[3] * u * v * w);

            double Way(int index) => (all[index] - knots[knot]) / Range;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static unsafe void EvaluateGroup(
        ReadOnlySpan<double> coefficients,
        ReadOnlySpan<int> pieces,
        double[] ways,
        Span<double[]> columns
    )
    {
        var count = pieces.Length;
        fixed (
            double* first = coefficients,
                t = ways,
                a = columns[0],
                b = columns[1],
                c = columns[2],
                d = columns[3]
        )
        {
            for (var row = 0; row < count; row++)
            {
                var piece = first + ((nuint)pieces[row] * Order * Group);
                var way = Vector256.Create(t[row]);
                var values = Vector256.MultiplyAddEstimate(
                    Vector256.Load(piece + (3 * Group)),
                    way,
                    Vector256.Load(piece + (2 * Group))
                );
                values = Vector256.MultiplyAddEstimate(values, way, Vector256.Load(piece + Group));
                values = Vector256.MultiplyAddEstimate(values, way, Vector256.Load(piece));
                var upper = values.GetUpper();
                (a[row], b[row], c[row], d[row]) = (values[0], values[1], upper[0], upper[1]);
            }
        }
    }

    /// <summary>Counting the knots below each value, in vectors, has no branch to mispredict.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Locate(ReadOnlySpan<double> x, double[] ways, Span<int> pieces)
    {
        var (range, lanes) = (Range, Vector<double>.Count);
        x.CopyTo(ways);
        for (var row = 0; isCyclic && row < x.Length; row++)
        {
            ways[row] -= range * Math.Floor((x[row] - knots[0]) / range);
        }

        Span<long> counts = stackalloc long[lanes];
        var perRange = 1 / range;
        for (var start = 0; start < x.Length; start += lanes)
        {
            var (values, below) = (new Vector<double>(ways, start), Vector<long>.Zero);
            foreach (var knot in knots)
            {
                below -= Vector.GreaterThanOrEqual(values, new Vector<double>(knot));
            }

            below.CopyTo(counts);
            for (var row = start; row < Math.Min(start + lanes, x.Length); row++)
            {
                var piece = pieces[row] = (int)counts[row - start];
                ways[row] = (ways[row] - knots[piece - (piece > 0 ? 1 : 0)]) * perRange;
            }
        }
    }
}
