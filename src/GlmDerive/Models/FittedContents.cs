using GlmDerive.Designs;
using GlmDerive.Results;
using MathNet.Numerics.LinearAlgebra;

namespace GlmDerive.Models;

/// <summary>What every kind of model knows of its fit.</summary>
internal abstract record FittedContents
{
    public required CoefficientTable Coefficients { get; init; }

    /// <summary>
    /// Over all the coefficients. An infinite one has a value so far out that the likelihood is at its limit, and an
    /// aliased one 0; the null directions of both are listed.
    /// </summary>
    public required LinearEstimate Linear { get; init; }

    public required IReadOnlyList<GlmWarning> Warnings { get; init; }

    public required long Observations { get; init; }

    /// <summary>Tells which rows were fitted, with what responses and weights.</summary>
    public required ulong Fingerprint { get; init; }

    public required double? LogLikelihood { get; init; }

    public required bool IsRobust { get; init; }

    /// <summary>The user's own markers of missing values in the data of the fit, which new files have too.</summary>
    public IReadOnlyList<string> MissingMarkers { get; init; } = [];

    /// <summary>Null without a penalty, a smooth, a random effect or an absorbed factor.</summary>
    public TermEstimates? Terms { get; init; }

    public abstract DesignEncoding Encoding { get; }

    /// <summary>The name of the family, the distribution or the model of a factor.</summary>
    public abstract string Name { get; }

    /// <summary>The name of the first part's link.</summary>
    public abstract string LinkName { get; }

    /// <summary>The model as predictors of a whole distribution.</summary>
    /// <exception cref="GlmInputException">It has no distribution.</exception>
    public abstract PartModel Parts { get; }

    /// <summary>The columns that are not aliased.</summary>
    public int[] Estimable =>
        [.. Enumerable.Range(0, Coefficients.Count).Where(j => Coefficients[j] is not { Estimate: null, Limit: null })];

    public double Rank => Terms?.EffectiveRank ?? Estimable.Length;

    public virtual double ParameterCount => Rank + (Terms?.VarianceCount ?? 0);

    /// <summary>The n of Schwarz's criterion.</summary>
    public virtual double SampleSize => Observations;

    public double? Aic => Terms?.Penalty is not null ? null : (-2 * LogLikelihood) + (2 * ParameterCount);

    public double? Bic =>
        Terms?.Penalty is not null ? null : (-2 * LogLikelihood) + (Math.Log(SampleSize) * ParameterCount);

    /// <summary>The optimum is finite and inside its range, as the score and Wald tests assume.</summary>
    public bool IsRegular => !Warnings.Any(warning => warning.Code is "separation" or "boundary");

    public string Description => $"{Name}, {LinkName} link: {Encoding.Formula}";

    /// <summary>NaN where a coefficient has no standard error.</summary>
    public Matrix<double> Covariance()
    {
        EstimateError[] errors = Array.ConvertAll(Parts.Structure.Layout.Reported, Linear.ErrorOf);
        return Matrix<double>.Build.Dense(errors.Length, errors.Length, (i, j) =>
            Coefficients[i].StandardError is null || Coefficients[j].StandardError is null
                ? double.NaN
                : errors[i].CovarianceWith(errors[j])
        );
    }

    public static IReadOnlyList<string> MarkersOf(IRowSource data) =>
        (data as Table)?.MissingMarkers ?? (data as Tables.IFileRows)?.MissingMarkers ?? [];
}
