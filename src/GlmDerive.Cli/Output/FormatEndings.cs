namespace GlmDerive.Cli.Output;

/// <summary>The formats that the endings of files stand for.</summary>
internal static class FormatEndings
{
    /// <summary>The format's name for an ending such as <c>md</c>. Most endings are their format's name.</summary>
    public static string FormatOf(string ending) =>
        ending.TrimStart('.').ToLowerInvariant() switch
        {
            "txt" => "text",
            "md" => "markdown",
            "tex" => "latex",
            "htm" => "html",
            "py" => "python",
            "cs" or "c#" => "csharp",
            var same => same,
        };
}
