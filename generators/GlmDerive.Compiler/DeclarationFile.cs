namespace GlmDerive.Compiler;

/// <summary>A <c>.family</c> or <c>.link</c> file. The path's ending tells which.</summary>
public sealed record DeclarationFile(string Path, string Text)
{
    public bool IsLink => Path.EndsWith(".link", StringComparison.OrdinalIgnoreCase);

    public static bool HasEnding(string path) =>
        path.EndsWith(".family", StringComparison.OrdinalIgnoreCase)
        || path.EndsWith(".link", StringComparison.OrdinalIgnoreCase);
}
