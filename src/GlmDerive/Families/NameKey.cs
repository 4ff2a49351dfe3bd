namespace GlmDerive.Families;

/// <summary>How the names of families and links are compared. The compiler shares this file.</summary>
internal static class NameKey
{
    /// <summary>Without case, <c>-</c>, <c>_</c> or <c>.</c>.</summary>
    public static string Of(string name) => name.Replace("-", "").Replace("_", "").Replace(".", "").ToLowerInvariant();
}
