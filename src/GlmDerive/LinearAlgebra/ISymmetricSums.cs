namespace GlmDerive.LinearAlgebra;

/// <summary>A symmetric matrix that is being summed: dense, or sparse where a factor is large.</summary>
internal interface ISymmetricSums
{
    int Order { get; }

    double Diagonal(int i);

    /// <summary>Adds to an entry and its mirror image.</summary>
    void Add(int i, int j, double value);

    /// <summary>Adds entries off the diagonal, and may keep their memory.</summary>
    void Add(EntryList entries);

    double[] Multiply(ReadOnlySpan<double> x);

    /// <summary>The matrix with more on its diagonal. This one stays as it is.</summary>
    ISymmetricSums PlusDiagonal(double[] amounts);

    /// <summary>Ends this object's use, since a dense matrix is factored in place.</summary>
    IInformation Factorise(Parallelism parallelism);
}

/// <summary>Those entries of an inverse whose row and column meet in some row of the design.</summary>
internal interface ISelectedInverse
{
    double At(int i, int j);
}
