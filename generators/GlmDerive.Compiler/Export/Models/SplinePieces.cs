using GlmDerive.Designs.Trees;

namespace GlmDerive.Compiler;

/// <summary>
/// B-splines as a polynomial on each piece, so that any combination of them is one lookup and one Horner's rule. A
/// polynomial is about its piece's centre, where its coefficients cancel least.
/// </summary>
internal sealed class SplinePieces
{
    private readonly double[] knots;
    private readonly int skipped;

    /// <summary>For each piece, its first spline that is not 0, and the coefficients of those from there on.</summary>
    private readonly List<(int First, double[][] Polynomials)> pieces = [];

    public SplinePieces(TermNode node)
    {
        (Degree, skipped, knots) = ((int)node.Numbers[0], (int)node.Numbers[1], [.. node.Numbers.Skip(2)]);
        int count = knots.Length - Degree - 1;
        int[] spans = [.. Enumerable.Range(Degree, count - Degree).Where(span => knots[span] < knots[span + 1])];
        bool isLinearOutside = node.Texts[0] == "linear";
        (double lower, double upper) = (knots[spans[0]], knots[spans[^1] + 1]);
        Columns = count - skipped;
        Edges = [.. spans.Skip(1).Select(span => knots[span])];
        Centres = [.. spans.Select(span => (knots[span] + knots[span + 1]) / 2)];
        pieces.AddRange(spans.Select((span, piece) => Piece(span, Centres[piece], Degree)));
        if (isLinearOutside)
        {
            (Edges, Centres) = ([lower, .. Edges, upper], [lower, .. Centres, upper]);
            pieces.Insert(0, Piece(spans[0], lower, 1));
            pieces.Add(Piece(spans[^1], upper, 1));
        }
    }

    public int Degree { get; }

    public int Columns { get; }

    /// <summary>Where each piece but the first starts.</summary>
    public double[] Edges { get; }

    public double[] Centres { get; }

    /// <summary>The polynomials of a combination, piece after piece, each from its constant term up.</summary>
    public double[] Combine(double[] weights)
    {
        var sums = new double[pieces.Count * (Degree + 1)];
        for (int piece = 0; piece < pieces.Count; piece++)
        {
            (int first, double[][] polynomials) = pieces[piece];
            for (int i = Math.Max(0, skipped - first); i <= Degree; i++)
            {
                for (int power = 0; power < polynomials[i].Length; power++)
                {
                    sums[(piece * (Degree + 1)) + power] += weights[first + i - skipped] * polynomials[i][power];
                }
            }
        }

        return sums;
    }

    /// <summary>Cox and de Boor's recursion, on polynomials in x − centre that are cut off after some power.</summary>
    private (int, double[][]) Piece(int span, double centre, int highestPower)
    {
        double[][] splines = [new double[highestPower + 1]];
        splines[0][0] = 1;
        for (int degree = 1; degree <= Degree; degree++)
        {
            double[][] next = [.. Enumerable.Range(0, degree + 1).Select(_ => new double[highestPower + 1])];
            for (int i = 0; i < degree; i++)
            {
                (double start, double end) = (knots[span - degree + 1 + i], knots[span + 1 + i]);
                for (int power = 0; power <= highestPower; power++)
                {
                    double lower = power == 0 ? 0 : splines[i][power - 1];
                    next[i][power] += (((end - centre) * splines[i][power]) - lower) / (end - start);
                    next[i + 1][power] += (((centre - start) * splines[i][power]) + lower) / (end - start);
                }
            }

            splines = next;
        }

        return (span - Degree, splines);
    }
}
