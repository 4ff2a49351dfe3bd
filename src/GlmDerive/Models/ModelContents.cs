using GlmDerive.Designs;
using GlmDerive.Passes.Rows;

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

/// <summary>All that a model knows besides its family and its link, and so all else that a model file holds.</summary>
internal sealed record ModelContents
{
    public required DesignEncoding Encoding { get; init; }

    public required string? Weights { get; init; }

    /// <summary>The user's own markers of missing values in the data of the fit, which new files have too.</summary>
    public IReadOnlyList<string> MissingMarkers { get; init; } = [];

    /// <summary>In the order of the family's symbols.</summary>
    public required ModelSymbol[] Symbols { get; init; }

    public required CoefficientTable Coefficients { get; init; }

    public required LinearEstimate Linear { get; init; }

    public required IReadOnlyList<GlmWarning> Warnings { get; init; }

    public required long Observations { get; init; }

    /// <summary>Tells which rows were fitted, with what responses and weights.</summary>
    public required ulong Fingerprint { get; init; }

    public required double? Deviance { get; init; }

    public required double? LogLikelihood { get; init; }

    public required double? Dispersion { get; init; }

    public required bool DispersionIsEstimated { get; init; }

    /// <summary>
    /// The part of a fixed dispersion that known symbols give, and that the deviance therefore leaves out.
    /// </summary>
    public required double KnownDispersion { get; init; }

    public required bool Firth { get; init; }

    public required bool IsRobust { get; init; }

    /// <summary>The columns that are not aliased.</summary>
    public int[] Estimable =>
        [.. Enumerable.Range(0, Coefficients.Count).Where(j => Coefficients[j] is not { Estimate: null, Limit: null })];

    public long ResidualDegreesOfFreedom => Observations - Estimable.Length;

    public int ParameterCount => Estimable.Length + Symbols.Count(symbol => symbol.Source == SymbolSource.Estimated);

    public static IReadOnlyList<string> MarkersOf(IRowSource data) =>
        (data as Table)?.MissingMarkers ?? (data as Tables.IFileRows)?.MissingMarkers ?? [];

    public static ModelContents Of(GlmFit fit)
    {
        SymbolPlan plan = fit.Problem.Observations.Plan;
        var symbols = new ModelSymbol[fit.SymbolValues.Length];
        for (int s = 0; s < symbols.Length; s++)
        {
            string? column = plan.ExtraOf[s] == RowWeighting.None ? null : plan.ExtraNames[plan.ExtraOf[s]];
            bool isEstimated = s == plan.Nuisance && fit.Nuisance!.IsEstimated;
            SymbolSource source =
                column is not null ? SymbolSource.Column
                : s == plan.Total ? SymbolSource.Total
                : isEstimated ? SymbolSource.Estimated
                : SymbolSource.Set;
            symbols[s] = new ModelSymbol(
                source,
                Figure.Of(fit.SymbolValues[s]) ?? double.NaN,
                column,
                isEstimated ? fit.Nuisance!.StandardError : null
            );
        }

        return new ModelContents
        {
            Encoding = fit.Design.Encoding,
            Weights = fit.Options.Weights,
            MissingMarkers = MarkersOf(fit.Problem.Source),
            Symbols = symbols,
            Coefficients = fit.Coefficients,
            Linear = fit.Linear,
            Warnings = fit.Warnings,
            Observations = fit.Observations,
            Fingerprint = fit.RowFingerprint,
            Deviance = fit.Deviance,
            LogLikelihood = fit.LogLikelihood,
            Dispersion = fit.Dispersion,
            DispersionIsEstimated = fit.DispersionIsEstimated,
            KnownDispersion = plan.KnownDispersion,
            Firth = fit.Options.Firth,
            IsRobust = fit.Options.IsRobust,
        };
    }
}
