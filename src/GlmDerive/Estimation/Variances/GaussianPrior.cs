using GlmDerive.LinearAlgebra;
using GlmDerive.Optimisation;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Estimation.Variances;

/// <summary>
/// The penalty |u|², where the coefficients are Λ·u. The information is factored as ΛᵀHΛ + I, which stays well
/// conditioned as a variance vanishes (Bates and others 2015).
/// </summary>
internal sealed class GaussianPrior(PriorStructure structure, SparseRows factor, SparseRows inverse) : Penalty
{
    public PriorStructure Structure => structure;

    /// <summary>Λ: 1 for a flat coordinate, and 0 for one of the outer search.</summary>
    public SparseRows CovarianceRoot => factor;

    /// <summary>Λ⁻¹ over the normal coordinates, and 0 elsewhere.</summary>
    public SparseRows Inverse => inverse;

    public override bool AddsCurvature => true;

    /// <summary>What the penalty takes from the score.</summary>
    public double[] Gradient(ReadOnlySpan<double> position) => inverse.MultiplyTransposed(inverse.Multiply(position));

    public double ValueAt(double[] position) => Spans.Dot(position, Gradient(position));

    public override ISymmetricSums NewProducts() => new Products(this, new SparseSymmetric(structure.Elimination));

    public override Point AddTo(Point at, Observations rows)
    {
        at.Totals.AddPenalty(ValueAt(at.Position));
        return at with { Score = Vectors.Difference(at.Score, Gradient(at.Position)) };
    }

    private sealed class Products(GaussianPrior prior, SparseSymmetric sums) : ISymmetricSums
    {
        public int Order => sums.Order;

        public double Diagonal(int i) => sums.Diagonal(i);

        public void Add(int i, int j, double value) => sums.Add(i, j, value);

        public void Add(EntryList entries) => sums.Add(entries);

        public double[] Multiply(ReadOnlySpan<double> x) => sums.Multiply(x);

        public ISymmetricSums PlusDiagonal(double[] amounts) =>
            new Products(prior, (SparseSymmetric)sums.PlusDiagonal(amounts));

        public IInformation Factorise(Parallelism parallelism) => new PosteriorInformation(prior, sums, parallelism);
    }
}
