namespace GlmDerive.Compiler;

/// <summary>A model file is damaged, or it or a family holds something that the target cannot express.</summary>
public sealed class ExportException(DiagnosticKind kind, string message) : Exception(Printable.Line(message))
{
    public DiagnosticKind Kind => kind;

    internal static ExportException Inexpressible(string message) => new(DiagnosticKind.Inexpressible, message);

    internal static ExportException Damaged(string reason) =>
        new(
            DiagnosticKind.DamagedModel,
            $"The model file is damaged: {reason}. Restore the file, or fit and save the model again."
        );
}
