namespace GlmDerive.Families;

/// <summary>An interval, or the multiples of <paramref name="Step"/> in one. A step of 0 means every real number.</summary>
internal readonly record struct ValueSet(double Lower, bool IncludesLower, double Upper, bool IncludesUpper, double Step = 0)
{
    public bool Bounds(double value) =>
        (IncludesLower ? value >= Lower : value > Lower) && (IncludesUpper ? value <= Upper : value < Upper);
}
