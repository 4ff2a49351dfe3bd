using GlmDerive.Foundation;

namespace GlmDerive.Scoring.Sampling;

/// <summary>
/// Random numbers that depend on their seed and place alone, so that no split into threads or batches changes them.
/// </summary>
internal static class Uniforms
{
    /// <summary>Residuals draw apart from every simulation, or those of simulated data would not be uniform.</summary>
    public const int ResidualDraw = -1;

    /// <summary>A number strictly between 0 and 1.</summary>
    public static double At(int seed, long row, int draw) =>
        ((Hashing.Mix(Hashing.Mix(Hashing.Mix(0, (uint)seed), (ulong)row), (uint)draw) >> 12) + 0.5) / (1L << 52);
}
