using GlmDerive.Foundation;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Rows;
using MathNet.Numerics.LinearAlgebra;

namespace GlmDerive.Inference;

/// <summary>
/// The meat of a clustered sandwich. Two ways add their meats, and take away that of their intersections, so the result
/// may have negative eigenvalues.
/// </summary>
/// <param name="Added">The sum over the ways.</param>
/// <param name="Overlap">That of the intersections; null for one way.</param>
/// <param name="FewestClusters">Of either way.</param>
internal sealed record ClusterMeat(Triangle Added, Triangle? Overlap, int FewestClusters)
{
    private const long MostNumbers = 400_000_000;

    /// <summary>A difference of meats is known to this share of them.</summary>
    private const double Rounding = 1e-9;

    /// <summary>Each way's meat has the factor G/(G − 1) of its own clusters, and the inflation.</summary>
    public static ClusterMeat Of(Observations rows, ClusterScorePass pass, double inflation)
    {
        Designs.Factors.Factor[] ways = rows.Design.Clusters;
        double most = Math.Min(rows.Design.RowCount, ways.Aggregate(1.0, (count, way) => count * way.Levels.Length));
        if (most * pass.Order > MostNumbers)
        {
            throw new GlmInputException(
                "too-large",
                $"The clusters of '{string.Join("' × '", ways.Select(way => way.Label))}' times the coefficients are "
                    + $"more than {Figures.Count(MostNumbers)}. Use coarser clusters or a smaller model.",
                ways[0].Label
            );
        }

        var added = new Triangle(pass.Order);
        int fewest = Enumerable.Range(0, ways.Length).Min(way => AddTo(added, [way]));
        Triangle? overlap = ways.Length == 2 ? new Triangle(pass.Order) : null;
        if (overlap is not null)
        {
            AddTo(overlap, [0, 1]);
        }

        return new(added, overlap, fewest);

        int AddTo(Triangle meat, int[] crossed)
        {
            Dictionary<long, double[]> sums = rows.Run(pass with { Ways = crossed }).ByCluster;
            if (sums.Count < 2)
            {
                string name = ways[crossed[0]].Label;
                throw new GlmInputException(
                    "one-cluster",
                    $"'{name}' has only one cluster, and a clustered covariance needs at least two.",
                    name
                );
            }

            foreach (double[] score in sums.Values)
            {
                for (int i = 0; i < score.Length; i++)
                {
                    if (score[i] != 0)
                    {
                        Spans.AddScaled(meat.Row(i), inflation * score[i] * sums.Count / (sums.Count - 1), score);
                    }
                }
            }

            return sums.Count;
        }
    }

    /// <summary>A root of A·Aᵀ − B·Bᵀ with its negative eigenvalues set to 0.</summary>
    public static double[][] ClippedRoot(double[][] a, double[][] b)
    {
        Matrix<double> first = Matrix<double>.Build.DenseOfRowArrays(a),
            second = Matrix<double>.Build.DenseOfRowArrays(b);
        var spectrum = (first.TransposeAndMultiply(first) - second.TransposeAndMultiply(second)).Evd(
            Symmetricity.Symmetric
        );
        double[] lengths = [.. spectrum.EigenValues.Select(value => Math.Sqrt(Math.Max(value.Real, 0)))];
        double[][] root = spectrum.EigenVectors.MapIndexed((_, k, entry) => entry * lengths[k]).ToRowArrays();

        // A coefficient that was not estimated keeps a variance of exactly 0.
        return [.. root.Select((row, j) => Array.TrueForAll(a[j], entry => entry == 0) ? new double[row.Length] : row)];
    }

    /// <summary>The Cholesky factor of the whole meat; null if that has a negative eigenvalue.</summary>
    public Triangle? Root(Parallelism parallelism)
    {
        var meat = new Triangle(Added.Order);
        Added.Entries.CopyTo(meat.Entries);
        if (Overlap is null)
        {
            return CholeskyFactor.Of(meat, parallelism).Lower;
        }

        // A negative pivot leaves a column of zeros, and its row is then longer than its diagonal entry allows.
        Spans.AddScaled(meat.Entries, -1, Overlap.Entries);
        Triangle root = CholeskyFactor.Of(meat, parallelism).Lower;
        return Enumerable
            .Range(0, root.Order)
            .All(i => Spans.Dot(root.Row(i), root.Row(i)) - (Added[i, i] - Overlap[i, i]) <= Rounding * Added[i, i])
            ? root
            : null;
    }
}
