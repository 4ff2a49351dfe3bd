using GlmDerive.Families;

namespace GlmDerive;

/// <summary>A one-parameter exponential family, or a quasi-likelihood, generated from a <c>.family</c> file. Immutable.</summary>
public abstract class Family
{
    /// <summary>The name in the declaration.</summary>
    public abstract string Name { get; }

    /// <summary>The text of the <c>.family</c> file.</summary>
    public abstract string Declaration { get; }

    /// <summary>The nuisance and known symbols, in the order declared.</summary>
    public abstract IReadOnlyList<FamilySymbol> Symbols { get; }

    /// <summary>The link of a fit that names none.</summary>
    public abstract Link DefaultLink { get; }

    /// <summary>False for a quasi family, which has a variance function and no likelihood.</summary>
    public abstract bool HasDensity { get; }

    /// <summary>The declared response's name.</summary>
    internal abstract string ResponseName { get; }

    /// <summary>The declared parameter's name.</summary>
    internal abstract string ParameterName { get; }

    /// <summary>The same family with a nuisance or known symbol fixed to a number.</summary>
    /// <exception cref="GlmInputException">There is no such symbol, or the value is outside its set.</exception>
    public abstract Family Fix(string symbol, double value);

    /// <summary>The formulas of this family under a link.</summary>
    /// <exception cref="GlmInputException">The link cannot serve this family.</exception>
    internal abstract RowModel Bind(Link link);
}
