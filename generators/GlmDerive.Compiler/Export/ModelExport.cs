using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>The one way from a model file's text to code that scores rows with it.</summary>
public static class ModelExport
{
    public const string Ending = ".glm.json";

    private const long Steps = 20_000_000;

    /// <summary><c>claim-frequency.glm.json</c> gives <c>ClaimFrequencyModel</c>.</summary>
    public static string ClassNameOf(string path)
    {
        string file = path.Substring(path.LastIndexOfAny(['/', '\\']) + 1);
        int end = file.EndsWith(Ending, StringComparison.OrdinalIgnoreCase)
            ? file.Length - Ending.Length
            : file.LastIndexOf('.');
        string stem = end < 0 ? file : file.Substring(0, end),
            name = IsName(stem) && !stem.Contains('_') ? CSharpText.Capitalised(stem) : Names.Pascal(stem);
        return name.EndsWith("Model", StringComparison.Ordinal) ? name : name + "Model";
    }

    /// <exception cref="ExportException">The file is damaged, or C# cannot express the model.</exception>
    public static string ToCSharp(
        string text,
        string className,
        string rootNamespace,
        CancellationToken cancellation
    ) =>
        Export(
            text,
            program => new TypedModelEmitter(program, className).File(CSharpText.Namespace(rootNamespace)),
            cancellation
        );

    /// <exception cref="ExportException">The file is damaged, or SQL cannot express the model.</exception>
    public static string ToSql(string text, SqlSyntax dialect, string table, CancellationToken cancellation) =>
        Export(text, program => new SqlEmitter(program, dialect).Statement(table), cancellation);

    private static bool IsName(string text) =>
        text.Length > 0 && char.IsLetter(text[0]) && text.All(char.IsLetterOrDigit);

    private static string Export(string text, Func<ScoringProgram, string> print, CancellationToken cancellation)
    {
        using Work budget = Work.Begin(Steps, cancellation);
        try
        {
            return print(new(new(text, cancellation)));
        }
        catch (Exception failure) when (failure is not (ExportException or OperationCanceledException))
        {
            throw ExportException.Inexpressible(
                $"The export stopped: {failure.Message} This is a fault in GlmDerive; please report it."
            );
        }
    }
}
