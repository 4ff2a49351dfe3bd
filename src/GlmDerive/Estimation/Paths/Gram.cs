using System.Runtime.CompilerServices;
using GlmDerive.LinearAlgebra;

namespace GlmDerive.Estimation.Paths;

/// <summary>
/// An information H as coordinate descent needs it. A change δ of the position is kept as an image, from which one
/// entry of H·δ is cheap, and which is cheap to update for one coordinate.
/// </summary>
internal abstract class Gram(double[] diagonal, int imageLength)
{
    public double[] Diagonal => diagonal;

    public static Gram Of(ISymmetricSums products) =>
        products is Triangle dense
            ? new Dense([
                .. Enumerable
                    .Range(0, dense.Order)
                    .Select(i => Enumerable.Range(0, dense.Order).Select(j => dense[i, j]).ToArray()),
            ])
            : new Sparse(
                ((SparseSymmetric)products).ToRows(),
                [.. Enumerable.Range(0, products.Order).Select(products.Diagonal)]
            );

    public static Gram OfRoot(List<double[]> rows, int count) =>
        new Root([.. Enumerable.Range(0, count).Select(j => rows.ConvertAll(row => row[j]).ToArray())], rows.Count);

    public double[] NewImage() => new double[imageLength];

    public abstract void Move(double[] image, int coordinate, double by);

    public virtual double Product(double[] image, int coordinate) => image[coordinate];

    private sealed class Dense(double[][] rows) : Gram([.. rows.Select((row, i) => row[i])], rows.Length)
    {
        public override void Move(double[] image, int coordinate, double by) =>
            Spans.AddScaled(image, by, rows[coordinate]);
    }

    private sealed class Sparse(SparseRows rows, double[] diagonal) : Gram(diagonal, rows.Count)
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Move(double[] image, int coordinate, double by)
        {
            for (int k = rows.Starts[coordinate]; k < rows.Starts[coordinate + 1]; k++)
            {
                image[rows.Indices[k]] += by * rows.Values[k];
            }
        }
    }

    /// <summary>The image is √W·X·δ, so this is descent on the residuals.</summary>
    private sealed class Root(double[][] columns, int rows)
        : Gram(Array.ConvertAll(columns, column => Spans.Dot(column, column)), rows)
    {
        public override void Move(double[] image, int coordinate, double by) =>
            Spans.AddScaled(image, by, columns[coordinate]);

        public override double Product(double[] image, int coordinate) => Spans.Dot(image, columns[coordinate]);
    }
}
