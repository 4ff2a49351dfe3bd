using System.Buffers;
using System.Runtime.CompilerServices;

namespace GlmDerive.LinearAlgebra;

/// <summary>Pooled scratch columns for one block of rows, each starting on a cache line.</summary>
internal sealed class Panel : IDisposable
{
    /// <summary>A block's 512 rows and one cache line more, so that the columns do not all compete for the same cache sets.</summary>
    public const int Stride = 520;

    private readonly double[] store;
    private readonly int start;

    public unsafe Panel(int columns)
    {
        Columns = columns;
        store = ArrayPool<double>.Shared.Rent((columns * Stride) + Spans.Lanes);
        // If the collector moves the array, only speed suffers.
        start = (int)((0 - (nuint)Unsafe.AsPointer(ref store[0])) % 64 / sizeof(double));
    }

    public int Columns { get; }

    public Span<double> All => store.AsSpan(start, Columns * Stride);

    public Span<double> Column(int index, int length) => store.AsSpan(start + (index * Stride), length);

    public ReadOnlyMemory<double> Memory(int index, int length) => store.AsMemory(start + (index * Stride), length);

    public void Dispose() => ArrayPool<double>.Shared.Return(store);
}
