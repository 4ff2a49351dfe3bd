namespace GlmDerive.Foundation;

/// <summary>
/// Hashes that are the same on every machine and in every release, since files and seeds depend on them. They do not
/// resist forgery.
/// </summary>
internal static class Hashing
{
    /// <summary>2⁶⁴ over the golden ratio, whose multiples are spread evenly.</summary>
    public const ulong GoldenRatio = 0x9E3779B97F4A7C15;

    /// <summary>SplitMix64's step, from a state that has taken in one more value.</summary>
    public static ulong Mix(ulong state, ulong value) => Scramble((state ^ value) + GoldenRatio);

    /// <summary>SplitMix64's finaliser.</summary>
    public static ulong Scramble(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    public static ulong Of(string text)
    {
        ulong hash = 1;
        foreach (char unit in text)
        {
            hash = Mix(hash, unit);
        }

        return hash;
    }
}
