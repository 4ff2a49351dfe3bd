namespace GlmDerive;

/// <summary>Results hold null, never NaN or an infinity, for a figure that does not exist.</summary>
internal static class Figure
{
    public static double? Of(double value) => double.IsFinite(value) ? value : null;
}
