using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.Families.Densities;

namespace GlmDerive.Models;

/// <summary>Where a model takes a symbol of its family from.</summary>
internal enum SymbolSource
{
    Set,
    Estimated,
    Column,

    /// <summary>The sum of <c>cbind</c>'s columns.</summary>
    Total,
}

/// <param name="Source">Where it comes from.</param>
/// <param name="Value">NaN if it varies by row or has no estimate; huge for a shape that runs to infinity.</param>
/// <param name="Column">Its column, if it has one.</param>
/// <param name="StandardError">That of an estimated shape.</param>
internal sealed record ModelSymbol(SymbolSource Source, double Value, string? Column, double? StandardError);

/// <summary>All that a GLM learnt, and so all that its model file holds.</summary>
/// <param name="Family">The family, with the symbols that were set.</param>
/// <param name="Link">The link.</param>
/// <param name="Design">The formula and what it learnt.</param>
internal sealed record ModelContents(Family Family, Link Link, DesignEncoding Design) : FittedContents
{
    public required string? Weights { get; init; }

    /// <summary>In the order of the family's symbols.</summary>
    public required ModelSymbol[] Symbols { get; init; }

    public required double? Deviance { get; init; }

    public required double? Dispersion { get; init; }

    public required bool DispersionIsEstimated { get; init; }

    public bool DispersionIsMaximumLikelihood { get; init; }

    /// <summary>Those of t and F, under Pearson's estimate of the dispersion; otherwise null.</summary>
    public double? TestDegreesOfFreedom =>
        DispersionIsEstimated && !DispersionIsMaximumLikelihood ? ResidualDegreesOfFreedom : null;

    /// <summary>
    /// The part of a fixed dispersion that known symbols give, and that the deviance therefore leaves out.
    /// </summary>
    public required double KnownDispersion { get; init; }

    public required bool Firth { get; init; }

    public RowModel Formulas { get; } = Family.Bind(Link);

    /// <summary>With every symbol given.</summary>
    public RowDensity Density => field ??= RowDensity.Of(Family, Link, nuisanceIsFree: false);

    public override DesignEncoding Encoding => Design;

    public override string Name => Family.Name;

    public override string LinkName => Link.Name;

    public override PartModel Parts => field ??= PartModel.Of(this);

    public double ResidualDegreesOfFreedom => Observations - Rank;

    public override double ParameterCount =>
        base.ParameterCount + Symbols.Count(symbol => symbol.Source == SymbolSource.Estimated);

    /// <summary>The refusal of what needs a symbol that has no estimate.</summary>
    public GlmInputException Unestimated(int symbol) =>
        new(
            "unset-symbol",
            $"This needs '{Family.Symbols[symbol].Name}' of the {Family.Name} family, which the fit could "
                + "not estimate. Fit more rows, or set it."
        );
}
