namespace GlmDerive.Reports.Documents;

/// <summary>
/// What a page says, in no format yet. Every string in it is plain text, which each writer escapes in its own way.
/// </summary>
internal sealed record Document(string Title, IReadOnlyList<Block> Blocks);

internal abstract record Block;

/// <summary>Level 1 is the first under the title.</summary>
internal sealed record Heading(int Level, string Text) : Block;

internal sealed record Paragraph(Prose Text) : Block;

internal sealed record Bullets(IReadOnlyList<Prose> Items) : Block;

/// <summary>Text whose lines and spaces are kept. In HTML only.</summary>
internal sealed record Listing(string Text) : Block;

/// <summary>Displayed, and aligned at their first equals signs. One that has nothing to say is left out.</summary>
internal sealed record MathBlock(params IReadOnlyList<Equation> Items) : Block
{
    public IReadOnlyList<Equation> Items { get; } = [.. Items.Where(equation => equation.Sides.Count > 0)];
}

/// <summary>A table. Its first column names the rows. Not in plain text.</summary>
internal sealed record Grid(IReadOnlyList<GridColumn> Columns) : Block
{
    /// <summary>The headings, and then each row's cells.</summary>
    public IEnumerable<IEnumerable<string>> Lines =>
        Columns[0]
            .Cells.Select((_, row) => Columns.Select(column => column.Cells[row]))
            .Prepend(Columns.Select(column => column.Heading));
}

internal sealed record GridColumn(string Heading, IReadOnlyList<string> Cells, bool HoldsNumbers = false)
{
    public static GridColumn Names(string heading, IEnumerable<string> cells) => new(heading, [.. cells]);

    public static GridColumn Numbers(string heading, IEnumerable<string> cells) =>
        Names(heading, cells) with
        {
            HoldsNumbers = true,
        };
}

/// <summary>A warning that must not be missed. In HTML only.</summary>
internal sealed record Notice(string Label, string Text) : Block;

/// <summary>Labelled figures, side by side. In HTML only.</summary>
internal sealed record Facts(IReadOnlyList<(string Label, string Value)> Items) : Block;

/// <summary>Plots, side by side where there is room. In HTML only.</summary>
internal sealed record Gallery(IReadOnlyList<Chart> Charts) : Block;

/// <summary>A plot with its title and what to read from it.</summary>
internal sealed record Chart(string Title, Plots.Plot Plot, Prose? Caption);
