using System.Runtime.CompilerServices;

namespace GlmDerive.LinearAlgebra;

/// <summary>
/// The lower triangle of a square matrix, packed by rows: half of a symmetric matrix, or a triangular one.
/// </summary>
internal sealed class Triangle(int order)
{
    private readonly double[] entries = new double[(long)order * (order + 1) / 2];

    public int Order => order;

    public Span<double> Entries => entries;

    /// <summary>The entry of a symmetric matrix; the indices may come in either order.</summary>
    public ref double this[int i, int j] => ref entries[i >= j ? Start(i) + j : Start(j) + i];

    /// <summary>A row as far as the diagonal.</summary>
    public Span<double> Row(int i) => entries.AsSpan(Start(i), i + 1);

    /// <summary>Where a row begins among the <see cref="Entries"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Start(int i) => (int)((long)i * (i + 1) / 2);
}
