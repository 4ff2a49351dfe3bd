using System.Runtime.CompilerServices;
using GlmDerive.Numerics;
using GlmDerive.Runtime;

namespace GlmDerive.Families.Densities;

/// <summary>What is asked about Y at a value y.</summary>
internal enum Probability
{
    /// <summary>f(y): the mass at a count or at a point mass, and otherwise the density.</summary>
    Density,

    /// <summary>P(Y ≤ y).</summary>
    LowerTail,

    /// <summary>P(Y > y).</summary>
    UpperTail,
}

/// <summary>One of the logarithms in <see cref="DensityFormulas"/>.</summary>
internal enum DensityFormula
{
    Kernel,
    Normaliser,
    Cdf,
    Survival,
}

/// <summary>
/// Puts a density's formulas together for any y, inside its support or not. Terms are laid out by
/// <see cref="TermLayout"/>; a span of one takes the value alone. Where a probability is 0 or 1 its derivatives are 0.
/// </summary>
[SkipLocalsInit]
internal static class DensityTerms
{
    /// <summary>A count may be so far from a whole number, as a proportion times its trials is.</summary>
    private const double LatticeTolerance = 1e-7;

    public static void LogProbability<T>(
        this DensityFormulas formulas,
        Probability which,
        T y,
        ReadOnlySpan<T> symbols,
        Span<T> terms
    )
        where T : struct, IReal<T>
    {
        if (which == Probability.Density)
        {
            LogDensity(formulas, y, symbols, terms);
        }
        else if (formulas.Has(DensityTraits.Tails) && !Cancels(formulas, y, symbols))
        {
            ClosedTail(formulas, which == Probability.UpperTail, y, symbols, terms);
        }
        else
        {
            NumericalTails.Fill(formulas, which == Probability.UpperTail, y, symbols, terms);
        }
    }

    /// <summary>One formula as it stands.</summary>
    public static void Evaluate<T>(
        this DensityFormulas formulas,
        DensityFormula formula,
        T y,
        ReadOnlySpan<T> symbols,
        Span<T> terms
    )
        where T : struct, IReal<T>
    {
        switch (formula)
        {
            case var _ when terms.Length == 1:
                terms[0] = Value(formulas, formula, y, symbols);
                break;
            case DensityFormula.Kernel:
                formulas.LogKernelTerms(y, symbols, terms);
                break;
            case DensityFormula.Cdf:
                formulas.LogCdfTerms(y, symbols, terms);
                break;
            case DensityFormula.Survival:
                formulas.LogSurvivalTerms(y, symbols, terms);
                break;
            default:
                formulas.Differentiate(formula, y, symbols, terms);
                break;
        }
    }

    /// <summary>Runs a formula on hyper-dual numbers, once for each pair of parameters.</summary>
    public static void Differentiate<T>(
        this DensityFormulas formulas,
        DensityFormula formula,
        T y,
        ReadOnlySpan<T> symbols,
        Span<T> terms
    )
        where T : struct, IReal<T>
    {
        int[] parameters = formulas.Parameters;
        Unsafe.SkipInit(out Room<Jet<T>> room);
        Span<Jet<T>> jets = Room<Jet<T>>.Take(ref room, symbols.Length);
        for (int k = 0; k < parameters.Length; k++)
        {
            for (int j = 0; j <= k; j++)
            {
                for (int index = 0; index < jets.Length; index++)
                {
                    jets[index] = Jet<T>.Variable(symbols[index], index == parameters[k], index == parameters[j]);
                }

                Jet<T> result = Value<Jet<T>>(formulas, formula, Jet<T>.Constant(y), jets);
                (terms[0], terms[TermLayout.Gradient(k)], terms[TermLayout.Hessian(parameters.Length, k, j)]) = (
                    result.Value,
                    result.First,
                    result.Second
                );
            }
        }
    }

    /// <summary>Gives the lanes where <paramref name="keeps"/> is not positive a value with no derivatives.</summary>
    public static void KeepWhere<T>(T keeps, T otherwise, Span<T> terms)
        where T : struct, IReal<T>
    {
        for (int index = 0; index < terms.Length; index++)
        {
            terms[index] = T.IfLess(0, keeps, terms[index], index == 0 ? otherwise : 0);
        }
    }

    private static T Value<T>(DensityFormulas formulas, DensityFormula formula, T y, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> =>
        formula switch
        {
            DensityFormula.Kernel => formulas.LogKernel(y, symbols),
            DensityFormula.Normaliser => formulas.LogNormaliser(symbols),
            DensityFormula.Cdf => formulas.LogCdf(y, symbols),
            _ => formulas.LogSurvival(y, symbols),
        };

    private static void LogDensity<T>(DensityFormulas formulas, T y, ReadOnlySpan<T> symbols, Span<T> terms)
        where T : struct, IReal<T>
    {
        Bounds<T> support = formulas.Support(symbols);
        T inside = IsBetweenEnds(y, support);
        if (T.AnyLess(0, support.Step))
        {
            T steps = T.Plain(y / support.Step);
            inside = T.IfLess(
                T.Abs(steps - T.Floor(steps + 0.5)) - (1e-15 * T.Abs(steps)),
                LatticeTolerance,
                inside,
                0
            );
        }

        if (formulas.Has(DensityTraits.Masses))
        {
            inside = T.IfLess(0, IsMassPoint(formulas, y, symbols), 1, inside);
        }

        formulas.Evaluate(DensityFormula.Kernel, y, symbols, terms);
        if (formulas.Has(DensityTraits.Normaliser))
        {
            Normalise(formulas, symbols, terms);
        }

        if (!T.AllLess(0, inside))
        {
            KeepWhere(inside, double.NegativeInfinity, terms);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Normalise<T>(DensityFormulas formulas, ReadOnlySpan<T> symbols, Span<T> terms)
        where T : struct, IReal<T>
    {
        Unsafe.SkipInit(out Room<T> room);
        Span<T> normaliser = Room<T>.Take(ref room, terms.Length);
        formulas.Evaluate(DensityFormula.Normaliser, 0, symbols, normaliser);
        for (int index = 0; index < terms.Length; index++)
        {
            terms[index] -= normaliser[index];
        }
    }

    /// <summary>
    /// A declared F is near 0 or 1, where one of its tails' logarithms cancels, and double-doubles were not enough.
    /// More bits may never be, and would cost a thousand times what the integral does.
    /// </summary>
    private static bool Cancels<T>(DensityFormulas formulas, T y, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T>
    {
        const double Near = 1e-3;
        if (typeof(T) != typeof(BigFloat) || !formulas.Has(DensityTraits.ComplementTail))
        {
            return false;
        }

        Bounded[] rough = Array.ConvertAll(symbols.ToArray(), symbol => (Bounded)T.Lane(symbol, 0));
        return Math.Exp(formulas.LogCdf<Bounded>(T.Lane(y, 0), rough).Value[0]) is < Near or > 1 - Near;
    }

    private static void ClosedTail<T>(DensityFormulas formulas, bool upper, T y, ReadOnlySpan<T> symbols, Span<T> terms)
        where T : struct, IReal<T>
    {
        Bounds<T> support = formulas.Support(symbols);
        (T first, T last) = (support.Lower, support.Upper);
        T reached = T.IfLess(first, y, 1, 0);
        if (T.AnyLess(0, support.Step))
        {
            (y, reached, last) = OnLattice(y, support);
        }
        else if (formulas.Has(DensityTraits.Masses))
        {
            if (HasMassBeyondEnds(formulas, support, symbols))
            {
                NumericalTails.Fill(formulas, upper, y, symbols, terms);
                return;
            }

            reached = T.IfLess(0, IsMassPoint(formulas, y, symbols), 1, reached);
        }

        T inside = T.IfLess(y, last, reached, 0);
        DensityFormula formula = upper ? DensityFormula.Survival : DensityFormula.Cdf;
        if (T.AllLess(0, inside))
        {
            formulas.Evaluate(formula, y, symbols, terms);
            return;
        }

        if (T.AnyLess(0, inside))
        {
            formulas.Evaluate(formula, T.IfLess(0, inside, y, Root.Inside(first, support.Upper)), symbols, terms);
        }

        (double before, double after) = upper ? (0.0, double.NegativeInfinity) : (double.NegativeInfinity, 0.0);
        KeepWhere(inside, T.IfLess(y, last, before, after), terms);
    }

    /// <summary>
    /// The step at or below y; 1 if that is no lower than the support's first; and a bound below its last.
    /// </summary>
    private static (T Value, T Reached, T Last) OnLattice<T>(T y, in Bounds<T> support)
        where T : struct, IReal<T>
    {
        T position = T.Floor((y / support.Step) + LatticeTolerance);
        T value = T.IfLess(T.Abs(y), double.MaxValue, position * support.Step, y),
            margin = LatticeTolerance * support.Step;
        T first = support.IncludesLower ? support.Lower - margin : support.Lower + margin;
        return (
            value,
            T.IfLess(first, value, 1, 0),
            support.IncludesUpper ? support.Upper - support.Step + margin : support.Upper - support.Step - margin
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T IsBetweenEnds<T>(T y, in Bounds<T> set)
        where T : struct, IReal<T>
    {
        T above = set.IncludesLower ? T.IfLess(y, set.Lower, 0, 1) : T.IfLess(set.Lower, y, 1, 0);
        return set.IncludesUpper ? T.IfLess(set.Upper, y, 0, above) : T.IfLess(y, set.Upper, above, 0);
    }

    private static T IsMassPoint<T>(DensityFormulas formulas, T y, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T>
    {
        T found = 0;
        foreach (T point in formulas.MassPoints(symbols))
        {
            found = T.IfLess(0, T.Abs(y - point), found, 1);
        }

        return found;
    }

    private static bool HasMassBeyondEnds<T>(DensityFormulas formulas, Bounds<T> support, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> =>
        Array.Exists(formulas.MassPoints(symbols), point =>
            T.AnyLess(point, support.Lower) || T.AnyLess(support.Upper, point)
        );
}
