using GlmDerive.Foundation;
using GlmDerive.LinearAlgebra;

namespace GlmDerive;

/// <summary>All that is needed to estimate x·β and its standard error for a new row x.</summary>
/// <param name="Values">
/// One solution. An aliased or infinite coefficient has a finite stand-in, right for any row that the fit determines.
/// </param>
/// <param name="CovarianceRoot">
/// F by rows, one a coefficient, with covariance F·Fᵀ. |Fᵀx| keeps digits that xᵀCx would cancel. The rows are empty if
/// there is no covariance.
/// </param>
/// <param name="NullDirections">
/// Changes of β that the fit cannot see. It determines a row only if the row is orthogonal to them all.
/// </param>
/// <param name="ShapeRoot">
/// F's row for an estimated shape that is not orthogonal to the coefficients; otherwise null.
/// </param>
internal sealed record LinearEstimate(
    double[] Values,
    double[][] CovarianceRoot,
    double[][] NullDirections,
    double[]? ShapeRoot
)
{
    /// <summary>Among the <see cref="Loadings"/>, marks a coefficient whose error is not known.</summary>
    public const int Unknown = -1;

    /// <summary>
    /// Beside a large factor, F's rows are not the coefficients'. Each coefficient's error is then a combination of
    /// those rows and, at indices below <see cref="Unknown"/>, of independent errors of variance 1.
    /// </summary>
    public SparseRows? Loadings { get; init; }

    public bool HasCovariance => CovarianceRoot is not [[], ..];

    public static int OwnError(int number) => Unknown - 1 - number;

    /// <summary>x·direction, or 0 if that is rounding.</summary>
    public static double Along(SparseVector row, double[] direction) =>
        row.Dot(direction) is var sum && Math.Abs(sum) > ScoringTolerances.Rounding * row.DotOfSizes(direction)
            ? sum
            : 0;

    public bool Determines(SparseVector row)
    {
        foreach (double[] direction in NullDirections)
        {
            if (Along(row, direction) != 0)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The standard error of x·β + <paramref name="shapeSlope"/>·k; NaN if there is no covariance.</summary>
    public double StandardError(SparseVector row, double shapeSlope = 0) => ErrorOf(row, shapeSlope).Size;

    public EstimateError ErrorOf(int column) =>
        Loadings is null && HasCovariance ? new(CovarianceRoot[column], null) : ErrorOf(SparseVector.Unit(column));

    public EstimateError ErrorOf(SparseVector row, double shapeSlope = 0)
    {
        if (!HasCovariance)
        {
            return EstimateError.Unknown;
        }

        SparseVector sources = Loadings is null ? row : new();
        for (int k = 0; Loadings is not null && k < row.Count; k++)
        {
            if (row.Values[k] != 0)
            {
                sources.Add(Loadings.IndicesOf(row.Indices[k]), Loadings.ValuesOf(row.Indices[k]), row.Values[k]);
            }
        }

        SparseVector? own = Loadings is null ? null : new();
        (own is null ? null : sources)?.Combine();
        var shared = new double[CovarianceRoot.Length == 0 ? 0 : CovarianceRoot[0].Length];
        for (int k = 0; k < sources.Count; k++)
        {
            (int source, double loading) = (sources.Indices[k], sources.Values[k]);
            if (source == Unknown)
            {
                return EstimateError.Unknown;
            }

            if (source < Unknown)
            {
                own!.Add(source, loading);
            }
            else if (loading != 0)
            {
                Spans.AddScaled(shared, loading, CovarianceRoot[source]);
            }
        }

        if (ShapeRoot is not null)
        {
            Spans.AddScaled(shared, shapeSlope, ShapeRoot);
        }

        return new(shared, own);
    }

    /// <summary>A dense root of some coefficients' covariance; null if one has no error.</summary>
    public double[][]? RootOf(int[] columns)
    {
        EstimateError[] errors = Array.ConvertAll(columns, ErrorOf);
        int[] own = [.. errors.SelectMany(error => error.Own?.Indices.ToArray() ?? []).Distinct()];
        return Array.Exists(errors, error => double.IsNaN(error.Size))
            ? null
            : Array.ConvertAll(errors, double[] (error) =>
                [.. error.Shared, .. own.Select(index => error.Own![index])]
            );
    }
}

/// <summary>An estimate's error as a combination of independent ones of variance 1.</summary>
/// <param name="Shared">Those that any estimate may have.</param>
/// <param name="Own">Those of single levels of a large factor, in order.</param>
internal readonly record struct EstimateError(double[] Shared, SparseVector? Own)
{
    public static EstimateError Unknown { get; } = new([double.NaN], null);

    public double Size => Math.Sqrt(CovarianceWith(this));

    public double CovarianceWith(EstimateError other)
    {
        double sum = Shared.Length == other.Shared.Length ? Spans.Dot(Shared, other.Shared) : double.NaN;
        for (int k = 0; other.Own is not null && k < Own?.Count; k++)
        {
            sum += other.Own.Indices.BinarySearch(Own.Indices[k]) is >= 0 and var place
                ? Own.Values[k] * other.Own.Values[place]
                : 0;
        }

        return sum;
    }
}
