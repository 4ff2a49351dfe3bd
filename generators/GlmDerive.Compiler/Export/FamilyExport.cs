using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>A family for the GLMs of other languages.</summary>
public static class FamilyExport
{
    private const long Steps = 20_000_000;

    /// <exception cref="ExportException">It is no family, or R cannot express it.</exception>
    public static string ToR(CompiledDeclaration compiled) => Export(compiled, family => new RFamily(family).File());

    /// <exception cref="ExportException">It is no family, or Python cannot express it.</exception>
    public static string ToPython(CompiledDeclaration compiled) =>
        Export(compiled, family => new PythonFamily(family).File());

    private static string Export(CompiledDeclaration compiled, Func<ExportedFamily, string> print)
    {
        using Work budget = Work.Begin(Steps, CancellationToken.None);
        return compiled.Family is { } family
            ? print(new(family, compiled.Links))
            : throw ExportException.Inexpressible(
                $"Only a family can be exported for a GLM, and this declares a "
                    + $"{(compiled.Link is null ? "distribution" : "link")}."
            );
    }
}
