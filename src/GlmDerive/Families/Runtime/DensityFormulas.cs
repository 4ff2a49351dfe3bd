using System.ComponentModel;
using GlmDerive.Families.Densities;

namespace GlmDerive.Runtime;

/// <summary>Which of its optional formulas a density has, and how it behaves. For generated code only.</summary>
[Flags]
[EditorBrowsable(EditorBrowsableState.Never)]
public enum DensityTraits
{
    /// <summary>Only the log density is known in closed form.</summary>
    None = 0,

    /// <summary>The normaliser is computed apart from the kernel.</summary>
    Normaliser = 1,

    /// <summary>Both tails have closed forms.</summary>
    Tails = 2,

    /// <summary>E[Y] has a closed form.</summary>
    Mean = 4,

    /// <summary>Var[Y] has a closed form.</summary>
    Variance = 8,

    /// <summary>There are point masses beside a density.</summary>
    Masses = 16,

    /// <summary>An end of the support, a kink or a jump moves with the parameters.</summary>
    MovingBreaks = 32,

    /// <summary>A formula holds a sum or an integral.</summary>
    Accumulations = 64,

    /// <summary>The upper tail's formula is 1 less the lower's.</summary>
    ComplementTail = 128,
}

/// <summary>
/// A density's derived formulas. <c>symbols</c> holds the parameters and the known symbols. <c>terms</c> takes a
/// logarithm, its gradient in the parameters, and the lower triangle of its Hessian row by row; where that is left out,
/// the logarithm's formula is differentiated as it runs. For generated code only.
/// </summary>
/// <param name="parameters">Which of the symbols are the parameters.</param>
/// <param name="traits">What it has.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class DensityFormulas(int[] parameters, DensityTraits traits)
{
    internal int[] Parameters => parameters;

    /// <summary>The response's set, whose ends may move with the parameters.</summary>
    public abstract Bounds<T> Support<T>(ReadOnlySpan<T> symbols)
        where T : struct, IReal<T>;

    /// <summary>The set of one symbol.</summary>
    public abstract Bounds<T> SymbolSet<T>(int symbol, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T>;

    /// <summary>The values that have a mass.</summary>
    public virtual T[] MassPoints<T>(ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> => [];

    /// <summary>Where the density may have a kink or a jump.</summary>
    public virtual T[] Breaks<T>(ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> => [];

    /// <summary>ln f(y), but for <see cref="LogNormaliser"/>.</summary>
    public abstract T LogKernel<T>(T y, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T>;

    /// <summary>The logarithm of the kernel's total.</summary>
    public virtual T LogNormaliser<T>(ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> => 0;

    /// <summary>ln P(Y ≤ y), for a y of the support below its upper end.</summary>
    public virtual T LogCdf<T>(T y, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> => double.NaN;

    /// <summary>ln P(Y > y), for the same y.</summary>
    public virtual T LogSurvival<T>(T y, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> => double.NaN;

    /// <summary>E[Y]; NaN where there is none.</summary>
    public virtual T Mean<T>(ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> => double.NaN;

    /// <summary>Var[Y]; NaN where there is none.</summary>
    public virtual T Variance<T>(ReadOnlySpan<T> symbols)
        where T : struct, IReal<T> => double.NaN;

    /// <summary><see cref="LogKernel"/> with its derivatives.</summary>
    public virtual void LogKernelTerms<T>(T y, ReadOnlySpan<T> symbols, Span<T> terms)
        where T : struct, IReal<T> => this.Differentiate(DensityFormula.Kernel, y, symbols, terms);

    /// <summary><see cref="LogCdf"/> with its derivatives.</summary>
    public virtual void LogCdfTerms<T>(T y, ReadOnlySpan<T> symbols, Span<T> terms)
        where T : struct, IReal<T> => this.Differentiate(DensityFormula.Cdf, y, symbols, terms);

    /// <summary><see cref="LogSurvival"/> with its derivatives.</summary>
    public virtual void LogSurvivalTerms<T>(T y, ReadOnlySpan<T> symbols, Span<T> terms)
        where T : struct, IReal<T> => this.Differentiate(DensityFormula.Survival, y, symbols, terms);

    internal bool Has(DensityTraits trait) => (traits & trait) != 0;
}
