using GlmDerive.Cli.Terminals;
using GlmDerive.IO;
using GlmDerive.Summaries;

namespace GlmDerive.Cli.Output;

/// <summary>Writes a command's result to standard output, and then its warnings to standard error, where a reader sees them last.</summary>
internal static class Results
{
    /// <summary>The page names the warnings, since it may be kept apart from them.</summary>
    public static void WriteText(this Terminal terminal, IReadOnlyList<GlmWarning> warnings, Action<TextPage> write) => terminal.WriteResult(warnings, () =>
    {
        TextPage page = terminal.NewPage();
        write(page);
        if (warnings.Count > 0)
        {
            page.Gap();
            page.Entry("Warnings", string.Join(", ", warnings.Select(warning => warning.Code).Distinct()));
        }

        terminal.Write(page);
    });

    public static void WriteJson(this Terminal terminal, IReadOnlyList<GlmWarning> warnings, Action<System.Text.Json.Utf8JsonWriter> writeMembers) =>
        terminal.WriteResult(warnings, () => JsonOutput.Write(terminal.Out, json =>
        {
            writeMembers(json);
            json.WriteWarnings(warnings);
        }));

    public static void WriteCsv(this Terminal terminal, IReadOnlyList<GlmWarning> warnings, Action<CsvWriter> write)
    {
        var csv = new CsvWriter(terminal.Out);
        terminal.WriteResult(warnings, () => write(csv));
        terminal.Warn(csv.Warning is { } guarded ? [guarded] : []);
    }

    public static void WriteRow(this CsvWriter csv, params ReadOnlySpan<string> cells)
    {
        foreach (string cell in cells)
        {
            csv.Write(cell);
        }

        csv.EndRow();
    }

    public static void WriteFigures(this CsvWriter csv, params ReadOnlySpan<double?> figures)
    {
        foreach (double? figure in figures)
        {
            csv.Write(figure + 0.0);
        }
    }

    /// <summary>The warnings are given even if the reader of the result leaves early.</summary>
    public static void WriteResult(this Terminal terminal, IReadOnlyList<GlmWarning> warnings, Action write)
    {
        try
        {
            write();
            terminal.Flush();
        }
        finally
        {
            terminal.Warn(warnings);
        }
    }
}
