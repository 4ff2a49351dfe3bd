using GlmDerive.Numerics;
using GlmDerive.Runtime;

namespace GlmDerive.Families.Densities;

/// <summary>
/// The logarithm of a tail that has no closed form, by quadrature or summation. Its derivatives are moments of the
/// score within the tail, on the same nodes.
/// </summary>
internal static class NumericalTails
{
    /// <summary>The complement of a tail up to this size keeps its digits.</summary>
    private const double LogLargestForComplement = -0.1;

    /// <summary>The share of a parameter's scale by which it is moved for a difference of the fourth order.</summary>
    private const double DifferenceStep = 2e-3;

    /// <summary>Lane by lane, in doubles whatever the kind of number.</summary>
    public static void Fill<T>(DensityFormulas formulas, bool upper, T y, ReadOnlySpan<T> symbols, Span<T> terms)
        where T : struct, IReal<T>
    {
        double[] byLane = new double[terms.Length * T.LaneCount],
            earlier = [],
            found = [];
        for (int lane = 0; lane < T.LaneCount; lane++)
        {
            var row = new double[symbols.Length + 1];
            for (int index = 0; index < row.Length; index++)
            {
                row[index] = T.Lane(index == 0 ? y : symbols[index - 1], lane);
            }

            (found, earlier) = (
                row.SequenceEqual(earlier) ? found : Terms(formulas, upper, row[0], row[1..], terms.Length),
                row
            );
            for (int index = 0; index < terms.Length; index++)
            {
                byLane[(index * T.LaneCount) + lane] = found[index];
            }
        }

        for (int index = 0; index < terms.Length; index++)
        {
            terms[index] = T.FromLanes(byLane.AsSpan(index * T.LaneCount));
        }
    }

    /// <summary>The logarithm alone if <paramref name="count"/> is 1, and otherwise with its derivatives.</summary>
    public static double[] Terms(DensityFormulas formulas, bool upper, double y, double[] symbols, int count)
    {
        if (double.IsNaN(y) || symbols.Any(double.IsNaN))
        {
            return [.. Enumerable.Repeat(double.NaN, count)];
        }

        if (count > 1 && formulas.Has(DensityTraits.MovingBreaks))
        {
            return ByDifferences(formulas, upper, y, symbols);
        }

        var integrals = DensityIntegrals.Of(formulas, symbols);
        int variables = count == 1 ? 0 : formulas.Parameters.Length;
        bool outerIsUpper = y >= integrals.Mode;
        double[] outer = Direct(integrals, outerIsUpper, y, variables);
        if (outer[0] < LogLargestForComplement)
        {
            return outerIsUpper == upper ? outer : Complement(outer, variables);
        }

        double[] inner = Direct(integrals, !outerIsUpper, y, variables);
        return outerIsUpper == upper ? Complement(inner, variables) : inner;
    }

    /// <summary>One tail as an integral of its own, with its derivatives in so many variables.</summary>
    public static double[] Direct(DensityIntegrals integrals, bool upper, double y, int variables)
    {
        int count = TermLayout.Count(variables);
        (double logUnit, double[] totals) = integrals.Over(
            upper ? y : double.NegativeInfinity,
            upper ? double.PositiveInfinity : y,
            count,
            count,
            (_, terms, values) =>
            {
                double weight = Math.Exp(terms[0]);
                terms.CopyTo(values);
                AddOuterProduct(values, variables, 1);
                for (int index = 0; index < count; index++)
                {
                    values[index] = index == 0 || weight == 0 ? weight : weight * values[index];
                }
            }
        );
        if (totals[0] == 0)
        {
            return [double.NegativeInfinity, .. new double[count - 1]];
        }

        double[] tail = [logUnit + Math.Log(totals[0]), .. totals.Skip(1).Select(total => total / totals[0])];
        AddOuterProduct(tail, variables, -1);
        return [.. tail.Zip(integrals.LogNormaliser(count), (term, normaliser) => term - normaliser)];
    }

    private static double[] Complement(double[] tail, int variables)
    {
        double log = LogScale.Complement(tail[0]),
            odds = -Math.Exp(tail[0] - log);
        AddOuterProduct(tail, variables, 1);
        double[] rest = [log, .. tail.Skip(1).Select(term => odds * term)];
        AddOuterProduct(rest, variables, -1);
        return rest;
    }

    /// <summary>Adds a multiple of the gradient's outer product to the Hessian.</summary>
    private static void AddOuterProduct(Span<double> terms, int variables, double factor)
    {
        for (int k = 0; k < variables; k++)
        {
            for (int j = 0; j <= k; j++)
            {
                terms[TermLayout.Hessian(variables, k, j)] +=
                    factor * terms[TermLayout.Gradient(k)] * terms[TermLayout.Gradient(j)];
            }
        }
    }

    /// <summary>Where a break moves, the derivative of the integral is not the integral of the derivative.</summary>
    private static double[] ByDifferences(DensityFormulas formulas, bool upper, double y, double[] symbols)
    {
        int[] parameters = formulas.Parameters;
        var terms = new double[TermLayout.Count(parameters.Length)];
        terms[0] = Terms(formulas, upper, y, symbols, 1)[0];
        if (terms[0] == 0 || !double.IsFinite(terms[0]))
        {
            return terms;
        }

        double[] steps = [.. parameters.Select((_, k) => Step(k))];
        for (int k = 0; k < parameters.Length; k++)
        {
            (double near, double nearBack, double far, double farBack) = (
                At(k, steps[k]),
                At(k, -steps[k]),
                At(k, 2 * steps[k]),
                At(k, -2 * steps[k])
            );
            terms[TermLayout.Gradient(k)] = ((8 * (near - nearBack)) - (far - farBack)) / (12 * steps[k]);
            terms[TermLayout.Hessian(parameters.Length, k, k)] =
                ((16 * (near + nearBack)) - (far + farBack) - (30 * terms[0])) / (12 * steps[k] * steps[k]);
            for (int j = 0; j < k; j++)
            {
                double rising = At(k, steps[k], j, steps[j]) + At(k, -steps[k], j, -steps[j]),
                    crossed = At(k, steps[k], j, -steps[j]) + At(k, -steps[k], j, steps[j]);
                terms[TermLayout.Hessian(parameters.Length, k, j)] = (rising - crossed) / (4 * steps[k] * steps[j]);
            }
        }

        return terms;

        double At(int k, double by, int j = 0, double alsoBy = 0)
        {
            double[] moved = [.. symbols];
            moved[parameters[k]] += by;
            moved[parameters[j]] += alsoBy;
            return Terms(formulas, upper, y, moved, 1)[0];
        }

        // It stays inside the parameter's set, and shrinks until the tail changes little over it.
        double Step(int k)
        {
            double value = symbols[parameters[k]];
            ValueSet set = formulas.SetOf(parameters[k], symbols);
            double step =
                DifferenceStep * Math.Min(Math.Abs(value) + 1, Math.Min(value - set.Lower, set.Upper - value));
            for (
                int cut = 0;
                cut < 8 && !(Math.Abs(At(k, 2 * step) - At(k, -2 * step)) < 0.05 * Math.Abs(terms[0]));
                cut++
            )
            {
                step /= 5;
            }

            return step;
        }
    }
}
