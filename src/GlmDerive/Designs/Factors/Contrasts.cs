using GlmDerive.Designs.Reading;
using GlmDerive.Tables;

namespace GlmDerive.Designs.Factors;

internal enum ContrastKind
{
    /// <summary>Each level against the first. It needs no matrix: the factor stays level codes.</summary>
    Treatment,

    /// <summary>Each level but the last against the mean of all.</summary>
    Sum,

    /// <summary>Each level against the mean of those before it.</summary>
    Helmert,

    /// <summary>Orthonormal polynomials over equally spaced levels.</summary>
    Polynomial,
}

/// <summary>
/// A factor's contrasts as R has them: one column fewer than its levels, with a number for each level.
/// </summary>
internal sealed class Contrasts
{
    /// <summary>R's own limit for polynomials; and for the others, as many dense columns as are sensible.</summary>
    private const int MostPolynomialLevels = 95,
        MostLevels = 1000;

    private readonly ContrastKind kind;

    public Contrasts(ContrastKind kind, int levels, string label)
    {
        var limit = kind == ContrastKind.Polynomial ? MostPolynomialLevels : MostLevels;
        if (levels > limit)
        {
            throw new GlmInputException(
                "too-large",
                $"{CellText.Printable(label)} has {CellText.Count(levels)} levels, more than the limit of "
                    + $"{CellText.Count(limit)} for its contrasts. Write factor() in its place, or merge levels."
            );
        }

        this.kind = kind;
        Columns =
            kind == ContrastKind.Polynomial
                ? Polynomials(levels)
                :
                [
                    .. Enumerable
                        .Range(0, levels - 1)
                        .Select(column => Enumerable.Range(0, levels).Select(level => Entry(level, column)).ToArray()),
                ];

        double Entry(int level, int column) =>
            kind == ContrastKind.Sum
                ? (
                    level == column ? 1
                    : level == levels - 1 ? -1
                    : 0
                )
            : level <= column ? -1
            : level == column + 1 ? level
            : 0;
    }

    public double[][] Columns { get; }

    /// <summary>What follows the factor's label in a column's name.</summary>
    public string Suffix(int column) =>
        kind != ContrastKind.Polynomial
            ? $"{column + 1}"
            : column switch
            {
                0 => ".L",
                1 => ".Q",
                2 => ".C",
                _ => $"^{column + 1}",
            };

    public void Evaluate(ReadOnlySpan<int> codes, Frame frame, Span<ReadOnlyMemory<double>> values)
    {
        for (var k = 0; k < Columns.Length; k++)
        {
            var result = frame.NewNumbers();
            var target = result.Span;
            var column = Columns[k];
            for (var i = 0; i < target.Length; i++)
            {
                target[i] = column[codes[i]];
            }

            values[k] = result;
        }
    }

    /// <summary>Each is the one before times the centred score, made orthogonal to all before it twice over.</summary>
    private static double[][] Polynomials(int levels)
    {
        List<double[]> basis =
        [
            [.. Enumerable.Repeat(1 / Math.Sqrt(levels), levels)],
        ];
        while (basis.Count < levels)
        {
            double[] next = [.. basis[^1].Select((value, level) => value * (level - ((levels - 1) / 2.0)))];
            foreach (var earlier in basis.Concat(basis))
            {
                var share = next.Zip(earlier, (a, b) => a * b).Sum();
                next = [.. next.Zip(earlier, (a, b) => a - (share * b))];
            }

            var norm = Math.Sqrt(next.Sum(value => value * value));
            basis.Add(Array.ConvertAll(next, value => value / norm));
        }

        return [.. basis.Skip(1)];
    }
}
