using GlmDerive.Estimation.Variances;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Coordinates;

namespace GlmDerive.Inference;

/// <summary>
/// The covariance of a model with a large factor, in memory that is proportional to its levels. A level's error is its
/// regression on the core's errors, plus one of its own.
/// </summary>
internal static class EliminatedCovariance
{
    /// <summary>
    /// That of the coefficients given the variances, plus what the errors of the outer parameters add.
    /// </summary>
    public static (double[][] Root, SparseRows Loadings) Of(VarianceEstimate variances, double scale) =>
        Of(
            variances.Information.Spherical,
            variances.Structure.Columns,
            variances.Information.Prior.CovarianceRoot,
            variances.Sensitivities,
            scale
        );

    /// <param name="information">The information of some coordinates u.</param>
    /// <param name="columns">The coordinates of the coefficients.</param>
    /// <param name="transform">Those as combinations of u; null if they are u.</param>
    /// <param name="shifts">Further independent errors of the coordinates.</param>
    /// <param name="scale">√φ.</param>
    /// <returns>The core's root, and the <see cref="LinearEstimate.Loadings"/>.</returns>
    public static (double[][] Root, SparseRows Loadings) Of(
        BlockInformation information,
        Parametrisation columns,
        SparseRows? transform,
        double[][] shifts,
        double scale
    )
    {
        EliminatedBlocks blocks = information.Blocks;
        double[] regressions = blocks.Regressions();
        int order = information.Core!.Order;
        var loadings = SparseRows.Of(columns.ColumnCount, (column, row) =>
        {
            SparseVector functional = columns.Functional(column);
            for (int k = 0; k < functional.Count; k++)
            {
                ReadOnlySpan<int> coordinates = transform is null
                    ? functional.Indices[k..(k + 1)]
                    : transform.IndicesOf(functional.Indices[k]);
                for (int i = 0; i < coordinates.Length; i++)
                {
                    Add(
                        row,
                        coordinates[i],
                        functional.Values[k] * (transform is null ? 1 : transform.ValuesOf(functional.Indices[k])[i])
                    );
                }
            }

            for (int shift = 0; shift < shifts.Length; shift++)
            {
                row.Add(order + shift, functional.Dot(shifts[shift]));
            }

            row.Combine();
        });
        double[][] root =
        [
            .. information.Core.InverseRoot.Select(
                double[] (row) => [.. Vectors.Scaled(scale, row), .. new double[shifts.Length]]
            ),
            .. shifts.Select((_, shift) => Vectors.Unit(order + shifts.Length, order + shift)),
        ];
        return (
            Array.TrueForAll(loadings.Values, double.IsFinite)
                ? root
                :
                [
                    [double.NaN],
                ],
            loadings
        );

        void Add(SparseVector row, int coordinate, double weight)
        {
            (int block, int place) = (blocks.Layout.BlockOf[coordinate], blocks.Layout.Place[coordinate]);
            if (block == Elimination.InCore)
            {
                row.Add(place, weight);
                return;
            }

            row.Add(blocks.ColumnsOf(block), blocks.Border(regressions, block, place), -weight);
            Span<double> own = stackalloc double[blocks.SizeOf(block)];
            for (int k = place; k < own.Length; k++)
            {
                blocks.InverseRootColumn(block, k, own);
                row.Add(LinearEstimate.OwnError(blocks.Layout.Members(block)[k]), scale * weight * own[place]);
            }
        }
    }
}
