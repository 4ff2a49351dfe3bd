namespace GlmDerive.Foundation;

internal sealed record TextLine(string Text, bool IsHeading = false);

/// <summary>Text laid out to a width. Whatever is put on it loses its control characters.</summary>
internal sealed class TextPage(int width = TextPage.DefaultWidth, bool foldsTables = false)
{
    public const int DefaultWidth = 100;

    private readonly List<TextLine> lines = [];

    public IReadOnlyList<TextLine> Lines => lines;

    /// <summary>Leaves a line empty, unless the last one is.</summary>
    public void Gap()
    {
        if (lines is [.., { Text: not "" }])
        {
            lines.Add(new TextLine(""));
        }
    }

    public void Heading(string text)
    {
        Gap();
        lines.AddRange(Wrap(PlainText.Line(text), width).ConvertAll(line => new TextLine(line, IsHeading: true)));
    }

    /// <summary>A line that is never broken, such as a command to copy.</summary>
    public void Line(string text) => lines.Add(new TextLine(PlainText.Line(text).TrimEnd()));

    public void Paragraph(string text) => Definition("", 0, text);

    /// <summary>A label, and beside it text that keeps to the right of <paramref name="indent"/>.</summary>
    public void Definition(string label, int indent, string text)
    {
        label = PlainText.Line(label);
        if (label != "" && PlainText.Width(label) >= indent)
        {
            Line(label);
            label = "";
        }

        foreach (string line in Wrap(PlainText.Line(text), width - indent))
        {
            Line(label + new string(' ', indent - PlainText.Width(label)) + line);
            label = "";
        }
    }

    public void Table(TextTable table) => lines.AddRange(table.Layout(foldsTables ? width : int.MaxValue));

    public override string ToString() => string.Concat(lines.ConvertAll(line => line.Text + "\n"));

    /// <summary>Breaks at spaces, and inside a word only when it is longer than a line.</summary>
    public static List<string> Wrap(string text, int width)
    {
        List<string> wrapped = [];
        for (int fitting; (fitting = Math.Max(PlainText.Fitting(text, width), 2)) < text.Length;)
        {
            int space = text.LastIndexOf(' ', fitting);
            wrapped.Add(text[..(space > 0 ? space : fitting)].TrimEnd());
            text = text[(space > 0 ? space : fitting)..].TrimStart();
        }

        wrapped.Add(text);
        return wrapped;
    }
}
