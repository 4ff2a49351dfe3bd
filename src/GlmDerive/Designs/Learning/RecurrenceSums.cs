using System.Runtime.CompilerServices;
using GlmDerive.Foundation;

namespace GlmDerive.Designs.Learning;

/// <summary>
/// The three-term recurrence of the polynomials that are orthogonal over some values, which is their Jacobi matrix.
/// Gragg and Harrod's rotations add a value, and Lanczos' process joins two matrices. Neither forms a power sum, which
/// would lose half the digits.
/// </summary>
internal sealed class RecurrenceSums(int degree) : INumberSums
{
    /// <summary>Up to one more than the degree.</summary>
    private readonly HashSet<double> distinct = [];

    public long Count { get; private set; }

    /// <summary>The first value, from which the others are measured.</summary>
    public double Origin { get; private set; }

    /// <summary>The diagonal.</summary>
    public double[] Alpha { get; } = new double[degree + 1];

    /// <summary>The count, and then the squares of the entries beside the diagonal.</summary>
    public double[] Beta { get; } = new double[degree + 1];

    public int DistinctValues => distinct.Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> values)
    {
        Origin = Count == 0 ? values[0] : Origin;
        foreach (var value in values)
        {
            NoteDistinct(value);
            Rotate(value - Origin);
        }
    }

    public void Merge(ILearnerSums later)
    {
        var other = (RecurrenceSums)later;
        if (other.Count == 0)
        {
            return;
        }

        Origin = Count == 0 ? other.Origin : Origin;
        foreach (var value in other.distinct)
        {
            NoteDistinct(value);
        }

        // The two matrices stand in one, block by block, and the start weighs each by its count.
        Count += other.Count;
        var start = new double[2 * Alpha.Length];
        (start[0], start[Alpha.Length]) = (Math.Sqrt(Beta[0]), Math.Sqrt(other.Beta[0]));
        Tridiagonalise(
            [.. Alpha, .. other.Alpha.Select(alpha => alpha + (other.Origin - Origin))],
            [0, .. Beta[1..].Select(Math.Sqrt), 0, .. other.Beta[1..].Select(Math.Sqrt)],
            start
        );
        Beta[0] = Count;
    }

    public void Transfer(Archive archive)
    {
        (Count, Origin) = (archive.Value(Count), archive.Value(Origin));
        archive.Fill(Alpha.AsSpan());
        archive.Fill(Beta.AsSpan());
        distinct.UnionWith(archive.Values<double>([.. distinct]));
    }

    private static double Dot(double[] a, double[] b) => a.Zip(b, (x, y) => x * y).Sum();

    /// <summary>Lanczos' process, each vector made orthogonal to all before it twice over.</summary>
    /// <param name="diagonal">The matrix's diagonal.</param>
    /// <param name="coupling">Each row's entry to the left of the diagonal.</param>
    /// <param name="next">The starting vector.</param>
    private void Tridiagonalise(double[] diagonal, double[] coupling, double[] next)
    {
        Array.Clear(Alpha);
        Array.Clear(Beta);
        var basis = new List<double[]>();
        for (var k = 0; k < Math.Min(Count, Alpha.Length) && Dot(next, next) is > 0 and var square; k++)
        {
            var unit = Array.ConvertAll(next, entry => entry / Math.Sqrt(square));
            basis.Add(unit);
            for (var i = 0; i < next.Length; i++)
            {
                next[i] =
                    (diagonal[i] * unit[i])
                    + (i > 0 ? coupling[i] * unit[i - 1] : 0)
                    + (i + 1 < next.Length ? coupling[i + 1] * unit[i + 1] : 0);
            }

            (Alpha[k], Beta[k]) = (Dot(next, unit), square);
            foreach (var earlier in basis.Concat(basis))
            {
                var share = Dot(next, earlier);
                for (var i = 0; i < next.Length; i++)
                {
                    next[i] -= share * earlier[i];
                }
            }
        }
    }

    private void NoteDistinct(double value)
    {
        if (distinct.Count <= degree)
        {
            distinct.Add(value);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Rotate(double point)
    {
        var rows = (int)Math.Min(Count++, degree + 1);
        if (rows <= degree)
        {
            Alpha[rows++] = point;
        }

        var (bulge, cosine, sine, carry) = (1.0, 1.0, 0.0, 0.0);
        for (var k = 0; k < rows; k++)
        {
            var (oldBeta, oldSine) = (Beta[k], sine);
            var length = oldBeta + bulge;
            Beta[k] = cosine * length;
            (cosine, sine) = length > 0 ? (oldBeta / length, bulge / length) : (1, 0);
            var nextCarry = (sine * (Alpha[k] - point)) - (cosine * carry);
            Alpha[k] -= nextCarry - carry;
            carry = nextCarry;
            bulge = sine > 0 ? carry * carry / sine : oldSine * oldBeta;
        }
    }
}
