namespace GlmDerive.LinearAlgebra;

/// <summary>
/// Solves a Schur complement that is never formed, with the core's diagonal as the preconditioner. It may be singular,
/// as three absorbed factors can leave it, so long as the system has a solution.
/// </summary>
internal sealed class ConjugateGradients(SparseSymmetric core, EliminatedBlocks blocks, CancellationToken cancellation)
{
    /// <summary>Shares of the first squared residual: the aim, and the most that rounding may leave.</summary>
    private const double Target = 1e-24,
        Acceptable = 1e-14;

    /// <summary>Rounding has won when an acceptable residual has not fallen for so many iterations.</summary>
    private const int Patience = 50;

    /// <summary>
    /// A squared residual that has grown so much has a part that is rounding, and that no solution can meet.
    /// </summary>
    private const double Diverged = 1e8;

    private const int MostIterations = 20_000;

    /// <exception cref="GlmConvergenceException">The factors are too weakly connected.</exception>
    public double[] Solve(double[] b)
    {
        double[] scales = [.. b.Select((_, i) => core.Diagonal(i) > 0 ? 1 / core.Diagonal(i) : 0)];
        double[] x = new double[b.Length],
            residual = [.. b],
            direction = new double[b.Length],
            scaled = [.. b],
            best = x;
        double first = 0,
            last = 0,
            least = double.PositiveInfinity;
        for (int iteration = 0, leastAt = 0; iteration < MostIterations; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            Spans.Multiply(scaled, residual, scales);
            double size = Spans.Dot(residual, scaled);
            first = iteration == 0 ? size : first;
            (best, least, leastAt) = size < least ? (x, size, iteration) : (best, least, leastAt);
            if (
                !(size > Target * first)
                || size > Diverged * least
                || (least <= Acceptable * first && iteration > leastAt + Patience)
            )
            {
                return best;
            }

            direction = Vectors.Sum(scaled, iteration == 0 ? 0 : size / last, direction);
            double[] product = core.Multiply(direction);
            blocks.SubtractProduct(direction, product);
            double length = size / Spans.Dot(direction, product);
            (x, last) = (Vectors.Sum(x, length, direction), size);
            Spans.AddScaled(residual, -length, product);
        }

        throw new GlmConvergenceException(
            "No estimate was reached: the absorbed factors are so weakly connected that conjugate gradients did "
                + "not solve for them. Absorb fewer factors, or merge rare levels.",
            []
        );
    }
}
