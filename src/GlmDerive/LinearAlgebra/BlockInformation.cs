namespace GlmDerive.LinearAlgebra;

/// <summary>
/// An information whose largest factor is eliminated level by level, as in MixedModels.jl. The Schur complement that
/// is left is factored or, if it is large too, solved by conjugate gradients.
/// </summary>
internal sealed class BlockInformation : IInformation
{
    private readonly SparseSymmetric matrix;
    private readonly Parallelism parallelism;
    private readonly ConjugateGradients? iterative;

    /// <param name="matrix">The matrix.</param>
    /// <param name="parallelism">The threads.</param>
    /// <param name="negligible">A pivot below this share of its diagonal entry leaves a column of zeros.</param>
    public BlockInformation(
        SparseSymmetric matrix,
        Parallelism parallelism,
        double negligible = CholeskyFactor.Rounding
    )
    {
        (this.matrix, this.parallelism) = (matrix, parallelism);
        Elimination layout = matrix.Elimination;
        Norms = new double[matrix.Order];
        for (int i = 0; i < Norms.Length; i++)
        {
            Norms[i] = Math.Sqrt(Math.Abs(matrix.Diagonal(i)));
        }

        if (layout.IsIterative)
        {
            var core = new SparseSymmetric(new Elimination([.. layout.Core.Select(_ => Elimination.InCore)], 0));
            Blocks = new EliminatedBlocks(matrix, core, negligible, parallelism);
            iterative = new ConjugateGradients(core, Blocks, parallelism.Cancellation);
        }
        else
        {
            var core = new Triangle(layout.Core.Length);
            Blocks = new EliminatedBlocks(matrix, core, negligible, parallelism);
            Blocks.SubtractFrom(core);
            double[] least = Array.ConvertAll(layout.Core, i => negligible * Norms[i] * Norms[i]);
            Core = new CholeskyFactor(Substitution.Cholesky(core, least, parallelism), parallelism);
        }

        SmallestPivot = 1;
        for (int i = 0; i < Norms.Length; i++)
        {
            double ratio = PivotRoot(i) / Norms[i];
            SmallestPivot = Math.Min(SmallestPivot, double.IsFinite(ratio) ? ratio * ratio : 0);
        }
    }

    public EliminatedBlocks Blocks { get; }

    /// <summary>The factor of the Schur complement; null where that is solved by iteration.</summary>
    public CholeskyFactor? Core { get; }

    public double SmallestPivot { get; }

    public double[] Norms { get; }

    /// <summary>The factor's diagonal entry. An iterative core has none, and gives its column's length.</summary>
    public double PivotRoot(int i)
    {
        (int block, int place) = (matrix.Elimination.BlockOf[i], matrix.Elimination.Place[i]);
        return block != Elimination.InCore
            ? Blocks.Square(block, place)[^1]
            : Core?.Lower[place, place] ?? Math.Sqrt(Math.Max(matrix.Diagonal(i), 0));
    }

    public double[] Solve(ReadOnlySpan<double> b)
    {
        double[] x = [.. b],
            core = Blocks.Forward(x);
        return Blocks.Backward(x, Core?.Solve(core) ?? iterative!.Solve(core));
    }

    public double[] Multiply(ReadOnlySpan<double> x) => matrix.Multiply(x);

    public double LogDeterminant() => 2 * Enumerable.Range(0, Norms.Length).Sum(i => Math.Log(PivotRoot(i)));

    /// <summary>Whitening would make the columns dense, so it is asked for only where no digit is left.</summary>
    public double LargestInflation() => 1;

    public CholeskyFactor ToDense() => CholeskyFactor.Of(matrix.ToDense(), parallelism);

    public ISelectedInverse SelectedInverse(CancellationToken cancellation) =>
        new BlockInverse(Blocks, Core!.InverseProduct(cancellation));
}
