using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace GlmDerive.LinearAlgebra;

/// <summary>Pooled scratch columns for one block of rows, each starting on a cache line.</summary>
internal sealed class Panel : IDisposable
{
    /// <summary>
    /// A block's 512 rows and one cache line more, so that the columns do not all compete for the same cache sets.
    /// </summary>
    public const int Stride = 520;

    private readonly double[] store;
    private readonly int start;

    public Panel(int columns)
    {
        Columns = columns;
        store = ArrayPool<double>.Shared.Rent((columns * Stride) + Spans.Lanes);
        start = FirstAligned(store);
    }

    public int Columns { get; }

    public Span<double> All => store.AsSpan(start, Columns * Stride);

    /// <summary>
    /// The first index that starts a cache line. If the collector moves the array, only speed suffers.
    /// </summary>
    public static unsafe int FirstAligned(double[] array) =>
        (int)((0 - (nuint)Unsafe.AsPointer(ref array[0])) % 64 / sizeof(double));

    public Span<double> Column(int index, int length) => store.AsSpan(start + (index * Stride), length);

    public ReadOnlyMemory<double> Memory(int index, int length) => store.AsMemory(start + (index * Stride), length);

    /// <summary>
    /// Writes each row of the first four columns as four neighbours, <paramref name="step"/> after those of the row
    /// before.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void TransposeFour(int rows, Span<double> target, int step)
    {
        ref double source = ref MemoryMarshal.GetReference(All[..((3 * Stride) + rows)]);
        ref double record = ref MemoryMarshal.GetReference(target[..(((rows - 1) * step) + 4)]);
        nuint row = 0;
        for (; Avx.IsSupported && row + 2 <= (nuint)rows; row += 2, record = ref Unsafe.Add(ref record, 2 * step))
        {
            Vector256<double> even = Vector256.Create(
                Vector128.LoadUnsafe(ref source, row),
                Vector128.LoadUnsafe(ref source, row + (2 * Stride))
            );
            Vector256<double> odd = Vector256.Create(
                Vector128.LoadUnsafe(ref source, row + Stride),
                Vector128.LoadUnsafe(ref source, row + (3 * Stride))
            );
            Avx.UnpackLow(even, odd).StoreUnsafe(ref record);
            Avx.UnpackHigh(even, odd).StoreUnsafe(ref record, (nuint)step);
        }

        for (; row < (nuint)rows; row++, record = ref Unsafe.Add(ref record, step))
        {
            for (nuint k = 0; k < 4; k++)
            {
                Unsafe.Add(ref record, k) = Unsafe.Add(ref source, row + (k * Stride));
            }
        }
    }

    public void Dispose() => ArrayPool<double>.Shared.Return(store);
}
