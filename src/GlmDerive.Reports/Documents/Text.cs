using GlmDerive.Algebra;
using GlmDerive.Foundation;

namespace GlmDerive.Reports.Documents;

/// <summary>Writes a document for a terminal.</summary>
internal static class Text
{
    private const int Indent = 4;

    /// <summary>Stands for a space inside a formula until the lines have been broken.</summary>
    private const char Glue = '\u00A0';

    public static void Write(Document document, TextPage page, int width)
    {
        page.Heading(document.Title);
        page.Line(new string('=', Math.Min(width, PlainText.Width(document.Title))));
        foreach (Block block in document.Blocks)
        {
            page.Gap();
            Write(block, page, width);
        }
    }

    private static void Write(Block block, TextPage page, int width)
    {
        switch (block)
        {
            case Heading heading:
                page.Heading(heading.Text);
                page.Line(heading.Level == 1 ? new string('-', Math.Min(width, PlainText.Width(heading.Text))) : "");
                break;
            case Paragraph paragraph:
                Wrap(page, "", paragraph.Text, width);
                break;
            case Bullets bullets:
                foreach (Prose item in bullets.Items)
                {
                    Wrap(page, "  - ", item, width);
                }

                break;
            case MathBlock equations:
                Write(equations, page, width);
                break;
        }
    }

    private static void Write(MathBlock equations, TextPage page, int width)
    {
        int left = equations.Items.Select(equation => Equation.InlineWidth(equation.Left)).DefaultIfEmpty().Max();
        foreach (Equation equation in equations.Items)
        {
            string start =
                new string(' ', Indent + left - Equation.InlineWidth(equation.Left))
                + UnicodePrinter.Instance.Inline(equation.Left);
            foreach (List<Notation> line in equation.Lines(width - Indent - left, Equation.InlineWidth))
            {
                page.Line(
                    start
                        + (Equation.StartsSide(line) ? "" : "  ")
                        + UnicodePrinter.Instance.Inline(new Notation.Row(line))
                );
                start = new string(' ', Indent + left);
            }
        }
    }

    private static void Wrap(TextPage page, string bullet, Prose prose, int width)
    {
        foreach ((int index, string line) in TextPage.Wrap(PlainText.Line(Write(prose)), width - bullet.Length).Index())
        {
            page.Line((index == 0 ? bullet : new string(' ', bullet.Length)) + line.Replace(Glue, ' '));
        }
    }

    private static string Write(Prose prose) =>
        prose.Write(
            text => text,
            math =>
                UnicodePrinter.Instance.Inline(math) is var formula && formula.Length < 40
                    ? formula.Replace(' ', Glue)
                    : formula
        );
}
