namespace GlmDerive.Families;

/// <summary>
/// The words that start a declaration's statements, the opening one first. The compiler shares this file.
/// </summary>
internal static class StatementKeywords
{
    public static readonly string[] Formulas = ["pdf", "pmf", "logpdf", "logpmf", "variance"];
    public static readonly string[] Family =
    [
        "family",
        "response",
        "parameter",
        "nuisance",
        "known",
        "let",
        .. Formulas,
        "aliases",
        "links",
    ];
    public static readonly string[] Link = ["link", "mean", "let", "function", "inverse"];
}
