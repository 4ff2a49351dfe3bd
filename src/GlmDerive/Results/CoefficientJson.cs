using System.Text.Json;
using GlmDerive.Foundation;

namespace GlmDerive.Results;

/// <summary>A coefficient as JSON, on standard output and in model files alike.</summary>
internal static class CoefficientJson
{
    /// <summary>The members of a coefficient's object.</summary>
    public static void WriteCoefficient(this Utf8JsonWriter json, Coefficient coefficient)
    {
        json.WriteString("name", coefficient.Name);
        json.WriteFigure("estimate", coefficient.Estimate);
        json.WriteFigure("standardError", coefficient.StandardError);
        json.WriteFigure("statistic", coefficient.Statistic);
        json.WriteFigure("pValue", coefficient.PValue);
        if (coefficient.Limit is not null)
        {
            json.WriteString("limit", NameOf(coefficient.Limit));
        }
    }

    public static string? NameOf(CoefficientLimit? limit) =>
        limit switch
        {
            CoefficientLimit.PositiveInfinity => "inf",
            CoefficientLimit.NegativeInfinity => "-inf",
            CoefficientLimit.Undetermined => "undetermined",
            _ => null,
        };
}
