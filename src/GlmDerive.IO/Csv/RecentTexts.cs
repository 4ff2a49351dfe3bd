using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace GlmDerive.IO.Csv;

/// <summary>
/// The codes of short texts that one parser has met, found by their bytes so that a level is seldom decoded twice.
/// </summary>
internal sealed class RecentTexts
{
    private const int IndexBits = 12;

    private readonly Entry[] entries = new Entry[1 << IndexBits];

    /// <summary>The one entry in which a field's text may be.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref Entry For(Vector128<byte> key, int field)
    {
        const ulong Odd = 0x9E3779B97F4A7C15;
        var halves = key.AsUInt64();
        var mixed = (halves[0] * Odd) + halves[1] + (ulong)field;
        return ref entries[((mixed ^ (mixed >> 32)) * Odd) >> (64 - IndexBits)];
    }

    internal struct Entry
    {
        public Vector128<byte> Key;
        public int Field;
        public int Code;
    }
}
