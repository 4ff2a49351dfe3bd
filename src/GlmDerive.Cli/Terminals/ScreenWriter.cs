using System.Text;
using GlmDerive.Foundation;

namespace GlmDerive.Cli.Terminals;

/// <summary>
/// Passes text on with its control characters made visible, so that a cell of a file cannot drive the terminal.
/// </summary>
internal sealed class ScreenWriter : TextWriter
{
    private readonly TextWriter screen;

    public ScreenWriter(TextWriter screen) => (this.screen, NewLine) = (screen, "\n");

    public override Encoding Encoding => screen.Encoding;

    public override void Write(char value) => Write(value.ToString());

    public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

    public override void Write(string? value) => screen.Write(PlainText.Lines(value ?? ""));

    public override void Flush() => screen.Flush();
}
