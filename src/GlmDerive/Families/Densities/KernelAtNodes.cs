using System.Numerics;
using GlmDerive.Numerics;
using GlmDerive.Runtime;
using Lanes = System.Numerics.Vector<double>;

namespace GlmDerive.Families.Densities;

/// <summary>
/// One row's log kernel at the nodes of a quadrature, a vector at a time: in doubles, or in double-doubles where those
/// lose digits. An overflow far in a tail counts as no mass. For one thread.
/// </summary>
internal sealed class KernelAtNodes
{
    public const int MostNodes = 16;

    /// <summary>The error, in the log density, that a quadrature does not notice.</summary>
    private const double Tolerance = 5e-13;

    /// <summary>
    /// It moves a parameter off 0, where a formula may be 0/0, without changing a digit of the result.
    /// </summary>
    private const double Nudge = 1e-17;

    private readonly DensityFormulas formulas;
    private readonly double[] symbols;
    private readonly double[] masses;
    private readonly Bounded[] inDoubles,
        terms;
    private readonly DoubleDouble[] inDoubleDoubles,
        preciseTerms;
    private double[] normaliser = [];

    /// <summary>Prepares the symbols.</summary>
    /// <param name="formulas">The density.</param>
    /// <param name="symbols">The row's values.</param>
    /// <param name="inside">A response at which the kernel should have a value.</param>
    /// <param name="masses">The points at which the kernel gives a mass and not the density.</param>
    public KernelAtNodes(DensityFormulas formulas, double[] symbols, double inside, double[] masses)
    {
        int count = TermLayout.Count(formulas.Parameters.Length);
        (this.formulas, this.symbols, this.masses, terms, preciseTerms) = (
            formulas,
            symbols,
            masses,
            new Bounded[count],
            new DoubleDouble[count]
        );
        inDoubles = [.. symbols.Select(symbol => (Bounded)symbol)];
        inDoubleDoubles = [.. symbols.Select(symbol => (DoubleDouble)symbol)];
        foreach (int moved in formulas.Parameters)
        {
            if (IsDefinedAt(inside))
            {
                return;
            }

            Set(moved, symbols[moved] == 0 ? Nudge : Math.BitIncrement(symbols[moved]));
            if (!IsDefinedAt(inside))
            {
                Set(moved, symbols[moved]);
            }
        }
    }

    public double LogAt(double y)
    {
        Span<double> log = stackalloc double[1];
        Fill([y], 1, log);
        return log[0];
    }

    public double[] AtMass(double point, int count) =>
        DensityCalculation.Run(formulas, DensityFormula.Kernel, point, symbols, count);

    public double[] LogNormaliser(int count) =>
        normaliser.Length >= count
            ? normaliser
            : normaliser = formulas.Has(DensityTraits.Normaliser)
                ? DensityCalculation.Run(formulas, DensityFormula.Normaliser, 0, symbols, count)
                : new double[count];

    /// <summary>Writes <paramref name="count"/> terms for each point.</summary>
    public void Fill(ReadOnlySpan<double> points, int count, Span<double> results)
    {
        Span<double> lanes = stackalloc double[Lanes.Count];
        for (int first = 0; first < points.Length; first += Lanes.Count)
        {
            for (int lane = 0; lane < lanes.Length; lane++)
            {
                double y = points[Math.Min(first + lane, points.Length - 1)];
                lanes[lane] = masses.Contains(y) ? Math.BitIncrement(y) : y;
            }

            formulas.Evaluate<Bounded>(
                DensityFormula.Kernel,
                new Bounded(new Lanes(lanes), default),
                inDoubles,
                terms.AsSpan(0, count)
            );
            bool isRefined = LosesDigits(terms[0]);
            if (isRefined)
            {
                formulas.Evaluate<DoubleDouble>(
                    DensityFormula.Kernel,
                    DoubleDouble.Of(new Lanes(lanes)),
                    inDoubleDoubles,
                    preciseTerms.AsSpan(0, count)
                );
            }

            for (int lane = 0; lane < Math.Min(Lanes.Count, points.Length - first); lane++)
            {
                Span<double> node = results.Slice((first + lane) * count, count);
                for (int index = 0; index < count; index++)
                {
                    node[index] =
                        isRefined && double.IsFinite(preciseTerms[index].High[lane])
                            ? preciseTerms[index].High[lane]
                            : terms[index].Value[lane];
                }

                node[0] = double.IsNaN(node[0]) ? double.NegativeInfinity : node[0];
            }
        }
    }

    /// <summary>A large logarithm cannot be held to the tolerance, but only to its own last places.</summary>
    private static bool LosesDigits(Bounded log) =>
        Vector.AnyWhereAllBitsSet(
            Vector.AndNot(
                VectorMath.IsFinite(log.Value),
                Vector.LessThanOrEqual<double>(
                    log.Error * Bounded.Unit,
                    new Lanes(Tolerance) + (1e-14 * Vector.Abs(log.Value))
                )
            )
        );

    private bool IsDefinedAt(double y) => !double.IsNaN(formulas.LogKernel<Bounded>(y, inDoubles).Value[0]);

    private void Set(int symbol, double value) => (inDoubles[symbol], inDoubleDoubles[symbol]) = (value, value);
}
