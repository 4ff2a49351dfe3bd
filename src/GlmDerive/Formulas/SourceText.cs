using GlmDerive.Tables;

namespace GlmDerive.Formulas;

/// <summary>What the user typed, for refusals that put a caret under the place.</summary>
internal sealed record SourceText(string Text, string Kind)
{
    private const int Margin = 50;

    public GlmInputException Refuse(
        int position,
        string message,
        string code = "invalid-formula",
        string? column = null
    )
    {
        var start = Math.Max(0, position - Margin);
        var end = Math.Min(Text.Length, position + Margin);
        var lead = start > 0 ? "…" : "";
        var shown = lead + CellText.Printable(Text[start..end]) + (end < Text.Length ? "…" : "");
        return new GlmInputException(
            code,
            $"In the {Kind}: {message}\n  {shown}\n  {new string(' ', lead.Length + position - start)}^",
            column
        );
    }
}
