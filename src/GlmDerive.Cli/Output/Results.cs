using System.Text.Json;
using GlmDerive.Cli.Terminals;
using GlmDerive.Foundation;
using GlmDerive.IO;

namespace GlmDerive.Cli.Output;

/// <summary>Writes a command's result in the format that was asked for.</summary>
internal static class Results
{
    /// <summary>
    /// The warnings follow on standard error, where a reader sees them last, and even if the result's reader has left.
    /// </summary>
    public static void WriteAs(
        this Terminal terminal,
        string? format,
        IReadOnlyList<GlmWarning> warnings,
        Action<TextPage> text,
        Action<Utf8JsonWriter> members,
        Action<CsvWriter> table
    )
    {
        CsvWriter? csv = null;
        try
        {
            switch (format)
            {
                case "json":
                    WriteJson(terminal, warnings, members);
                    break;
                case "csv":
                    table(csv = new CsvWriter(terminal.Out));
                    break;
                default:
                    WriteText(terminal, warnings, text);
                    break;
            }

            terminal.Flush();
        }
        finally
        {
            terminal.Warn(csv?.Warning is { } guarded ? [.. warnings, guarded] : warnings);
        }
    }

    public static void WriteDocument(this Terminal terminal, string text, IReadOnlyList<GlmWarning> warnings)
    {
        try
        {
            terminal.Out.Write(text);
            terminal.Flush();
        }
        finally
        {
            terminal.Warn(warnings);
        }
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

    /// <summary>The page names the warnings, since it may be kept apart from them.</summary>
    private static void WriteText(Terminal terminal, IReadOnlyList<GlmWarning> warnings, Action<TextPage> write)
    {
        TextPage page = terminal.NewPage();
        write(page);
        if (warnings.Count > 0)
        {
            page.Gap();
            page.Entry("Warnings", string.Join(", ", warnings.Select(warning => warning.Code).Distinct()));
        }

        terminal.Write(page);
    }

    private static void WriteJson(
        Terminal terminal,
        IReadOnlyList<GlmWarning> warnings,
        Action<Utf8JsonWriter> members
    ) => JsonOutput.Write(terminal.Out, json =>
        {
            members(json);
            json.WriteWarnings(warnings);
        });
}
