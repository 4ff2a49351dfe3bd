using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GlmDerive.Designs;

namespace GlmDerive.Passes.Rows;

/// <summary>
/// Where the next block's columns probably lie, so that the loops that sum this block can have memory deliver them
/// meanwhile. The addresses are never read, so a wrong one costs only time.
/// </summary>
internal static class UpcomingColumns
{
    public const int Most = 64;

    /// <summary>Fills as many addresses as there is room for: the numbers' first, then the codes'.</summary>
    public static Span<nint> Of(DesignBlock design, int thinning, Span<nint> room)
    {
        int count = 0;
        foreach (ReadOnlyMemory<double> column in design.Dense)
        {
            Add(column.Span, room);
        }

        Add(design.Response.Span, room);
        Add(design.Offset.Span, room);
        foreach (ReadOnlyMemory<double> column in design.Extras)
        {
            Add(column.Span, room);
        }

        foreach (ReadOnlyMemory<int> column in design.Codes)
        {
            Add(column.Span, room);
        }

        return room[..count];

        unsafe void Add<T>(ReadOnlySpan<T> column, Span<nint> addresses)
            where T : unmanaged
        {
            if (!column.IsEmpty && count < addresses.Length)
            {
                T* start = (T*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(column));
                addresses[count++] = (nint)(start + (DesignBlock.Capacity * thinning));
            }
        }
    }
}
