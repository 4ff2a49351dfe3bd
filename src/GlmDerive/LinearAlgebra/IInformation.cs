namespace GlmDerive.LinearAlgebra;

/// <summary>
/// An information matrix A, as far as a search needs it: it need not be stored whole, nor be inverted.
/// </summary>
internal interface IInformation
{
    /// <summary>
    /// The least share of a column's squared length that the earlier columns leave unexplained; 0 if A is not positive
    /// definite.
    /// </summary>
    double SmallestPivot { get; }

    /// <summary>The roots of A's diagonal: the lengths of the columns whose cross product it is.</summary>
    double[] Norms { get; }

    /// <summary>A⁻¹b.</summary>
    double[] Solve(ReadOnlySpan<double> b);

    /// <summary>Ax.</summary>
    double[] Multiply(ReadOnlySpan<double> x);

    double LogDeterminant();

    /// <summary>
    /// The largest variance inflation factor. This takes the inverse, and so is asked only where a covariance is
    /// wanted.
    /// </summary>
    double LargestInflation();

    /// <summary>The dense factor, from which a whole covariance follows.</summary>
    CholeskyFactor ToDense();

    ISelectedInverse SelectedInverse(CancellationToken cancellation);
}
