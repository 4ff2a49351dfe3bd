using GlmDerive.Foundation;

namespace GlmDerive.Cli.Terminals;

/// <summary>What a stream is connected to.</summary>
/// <param name="Writer">Takes its text.</param>
/// <param name="Width">The columns of the screen; null for a file or a pipe.</param>
/// <param name="HasColor">Escape codes may be used.</param>
internal sealed record Channel(TextWriter Writer, int? Width = null, bool HasColor = false);

/// <summary>
/// Where a command's results, warnings and progress go. Escape codes come from here alone, never from the text.
/// </summary>
internal sealed class Terminal(Channel output, Channel error, CancellationToken cancellation = default)
{
    private const string Bold = "\e[1m";
    private const string Yellow = "\e[1;33m";
    private const string Red = "\e[1;31m";
    private const string Reset = "\e[0m";

    private readonly ProgressBar? progress = error.Width is { } width
        ? new ProgressBar(error.Writer, width, TimeProvider.System)
        : null;
    private readonly TextWriter results = output.Width is null ? output.Writer : new ScreenWriter(output.Writer);

    /// <summary>Standard output. On a screen, control characters are shown and not obeyed.</summary>
    public TextWriter Out
    {
        get
        {
            if (output.Width is not null)
            {
                progress?.Finish();
            }

            return results;
        }
    }

    /// <summary>The columns that text may take.</summary>
    public int Width => output.Width ?? TextPage.DefaultWidth;

    /// <summary>Null unless standard error is a screen.</summary>
    public IProgress<GlmProgress>? Progress => progress;

    /// <summary>Signalled by Ctrl-C.</summary>
    public CancellationToken Cancellation => cancellation;

    /// <summary>A page as wide as the screen. Into a file or a pipe, tables are never folded.</summary>
    public TextPage NewPage() => new(Width, foldsTables: output.Width is not null);

    /// <summary>The same, with its results going to a file.</summary>
    public Terminal RedirectedTo(TextWriter file) => new(new Channel(file), error, cancellation);

    public void Write(TextPage page)
    {
        progress?.Clear();
        foreach (TextLine line in page.Lines)
        {
            output.Writer.WriteLine(line.IsHeading && output.HasColor ? Bold + line.Text + Reset : line.Text);
        }
    }

    public void Warn(IEnumerable<GlmWarning> warnings)
    {
        foreach (GlmWarning warning in warnings)
        {
            Tell($"warning ({warning.Code}): ", Yellow, warning.Message);
        }
    }

    /// <summary>Writes a line that has its own form, such as a compiler's diagnostic, to standard error.</summary>
    public void Note(string message) => Tell("", Bold, message);

    /// <summary>
    /// Writes the message that ends a command. One that reads <c>FILE(LINE,COLUMN): error GLMnnn</c> is left as it is.
    /// </summary>
    public void Fail(string message)
    {
        // What was written before the failure ends at a whole row.
        IgnoringFailure(output.Writer.Flush);
        Tell(message.Contains(": error GLM", StringComparison.Ordinal) ? "" : "error: ", Red, message);
    }

    public void Flush()
    {
        progress?.Finish();
        output.Writer.Flush();
    }

    private static void IgnoringFailure(Action write)
    {
        try
        {
            write();
        }
        catch (Exception exception)
            when (exception is IOException or UnauthorizedAccessException or ClosedPipeException or GlmInputException)
        {
            // There is nowhere left to say so.
        }
    }

    private void Tell(string label, string color, string message) =>
        IgnoringFailure(() =>
        {
            progress?.Clear();
            error.Writer.WriteLine(
                (error.HasColor && label != "" ? color + label + Reset : label) + PlainText.Lines(message)
            );
            error.Writer.Flush();
        });
}
