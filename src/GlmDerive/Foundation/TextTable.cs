using System.Text;

namespace GlmDerive.Foundation;

/// <summary>Columns of text, each aligned left or right. The first names the rows.</summary>
internal sealed class TextTable
{
    private const string Gutter = "  ";

    private readonly List<TextColumn> columns = [];

    public TextTable Left(string heading, IEnumerable<string> cells) => Add(heading, cells, isLeft: true);

    public TextTable Right(string heading, IEnumerable<string> cells) => Add(heading, cells, isLeft: false);

    /// <summary>
    /// The heading and the rows. Columns that do not fit follow in a further block under the same row names, as R
    /// prints a wide matrix. Nothing is cut: a name that is too long runs on over several lines.
    /// </summary>
    public List<TextLine> Layout(int width)
    {
        List<TextLine> lines = [];
        int nameWidth = Math.Min(
            columns[0].Width,
            Math.Max(width / 2, width - columns.Skip(1).Sum(column => column.Width + Gutter.Length))
        );
        int next = 1;
        do
        {
            int first = next,
                used = nameWidth;
            while (next < columns.Count && (next == first || (long)used + Gutter.Length + columns[next].Width <= width))
            {
                used += Gutter.Length + columns[next++].Width;
            }

            if (first > 1)
            {
                lines.Add(new TextLine(""));
            }

            AddBlock(lines, nameWidth, columns.GetRange(first, next - first));
        } while (next < columns.Count);
        return lines;
    }

    public static string Pad(string text, int width, bool isLeft)
    {
        var padding = new string(' ', Math.Max(0, width - PlainText.Width(text)));
        return isLeft ? text + padding : padding + text;
    }

    private void AddBlock(List<TextLine> lines, int nameWidth, List<TextColumn> block)
    {
        for (int row = 0; row < columns[0].Cells.Count; row++)
        {
            List<string> name = TextPage.Wrap(columns[0].Cells[row], nameWidth);
            var line = new StringBuilder(Pad(name[0], nameWidth, columns[0].IsLeft));
            foreach (TextColumn column in block)
            {
                line.Append(Gutter).Append(Pad(column.Cells[row], column.Width, column.IsLeft));
            }

            name[0] = line.ToString().TrimEnd();
            foreach (string text in name)
            {
                lines.Add(new TextLine(text, IsHeading: row == 0));
            }
        }
    }

    private TextTable Add(string heading, IEnumerable<string> cells, bool isLeft)
    {
        var column = new TextColumn([], isLeft);
        foreach (string cell in cells.Prepend(heading))
        {
            column.Cells.Add(PlainText.Line(cell));
            column.Width = Math.Max(column.Width, PlainText.Width(column.Cells[^1]));
        }

        columns.Add(column);
        return this;
    }

    private sealed record TextColumn(List<string> Cells, bool IsLeft)
    {
        public int Width { get; set; }
    }
}
