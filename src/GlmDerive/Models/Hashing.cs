namespace GlmDerive.Models;

/// <summary>
/// Hashes that are the same on every machine and in every release, since files and seeds depend on them. They do not
/// resist forgery.
/// </summary>
internal static class Hashing
{
    /// <summary>SplitMix64's step, from a state that has taken in one more value.</summary>
    public static ulong Mix(ulong state, ulong value)
    {
        ulong bits = (state ^ value) + 0x9E3779B97F4A7C15;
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
