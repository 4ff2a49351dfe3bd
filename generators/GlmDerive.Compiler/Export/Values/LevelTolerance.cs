namespace GlmDerive.Compiler;

/// <summary>How far a number may lie from the level that it matches.</summary>
internal static class LevelTolerance
{
    /// <summary>A level has 15 digits. This is half a unit of the last, and the rounding of a double.</summary>
    public const double Relative = 6e-15;

    /// <summary>Long whole numbers keep all their digits, so their neighbours must not match.</summary>
    public const double Absolute = 0.25;

    public static double At(double level) => Math.Min(Relative * Math.Abs(level), Absolute);
}
