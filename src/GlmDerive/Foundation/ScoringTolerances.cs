namespace GlmDerive.Foundation;

/// <summary>
/// What decides whether a row has a prediction. The compiler shares this file, so that exported code decides alike.
/// </summary>
internal static class ScoringTolerances
{
    /// <summary>A sum that keeps less than this share of its products is rounding.</summary>
    public const double Rounding = 1e-8;

    /// <summary>A figure that moves less than this, when a predictor moves by 1, has reached its limit.</summary>
    public const double Unchanged = 1e-6;

    /// <summary>A stand-in for infinity is moved by this share of itself, if that is more than 1.</summary>
    public const double FarStep = 0.05;
}
