using GlmDerive.Foundation;

namespace GlmDerive.Tariffs;

/// <summary>The text of a tariff.</summary>
internal static class TariffText
{
    public const string PerUnitNote = "A relativity per unit is raised to the power of its term's number.";

    /// <summary>The headings and the cells of the table. The first two columns are names.</summary>
    public static (string Heading, string[] Cells)[] Columns(IReadOnlyList<TariffRow> rows)
    {
        const int Digits = 3;
        Func<double?, string> amount = Figures.Aligned(rows.Select(row => (double?)row.Expected), Digits),
            exposure = Figures.Aligned(rows.Select(row => (double?)row.Exposure), Digits);
        static string Relativity(TariffRow row, double? value) =>
            value is null && row.Relativity is not null ? ""
            : row.IsPerUnit ? Figures.Number(value, 7)
            : Figures.Fixed(value, 4);
        (string, string[]) Column(string heading, Func<TariffRow, string> cell) => (heading, [.. rows.Select(cell)]);
        return
        [
            Column("Term", row => row.Term),
            Column("Level", row => row.Level),
            Column("Exposure", row => exposure(row.Exposure)),
            Column("Relativity", row => Relativity(row, row.Relativity)),
            Column("Lower", row => Relativity(row, row.Lower)),
            Column("Upper", row => Relativity(row, row.Upper)),
            Column("Actual", row => amount(row.Actual)),
            Column("Expected", row => amount(row.Expected)),
        ];
    }

    public static void Write(TextPage page, Tariff tariff)
    {
        page.Entry("Base rate", Figures.Number(tariff.BaseRate, 6));
        page.Heading($"Relativities, with {Figures.Percent(tariff.Level)} intervals:");
        page.Table(
            Columns(tariff.Rows)
                .Index()
                .Aggregate(new TextTable(), (table, column) =>
                    column.Index < 2
                        ? table.Left(column.Item.Heading, column.Item.Cells)
                        : table.Right(column.Item.Heading, column.Item.Cells)
                )
        );
        if (tariff.Rows.Any(row => row.IsPerUnit))
        {
            page.Paragraph(PerUnitNote);
        }
    }
}
