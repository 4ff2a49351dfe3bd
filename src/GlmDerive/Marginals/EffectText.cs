using GlmDerive.Foundation;
using GlmDerive.Tables;

namespace GlmDerive.Marginals;

/// <summary>The text of marginal effects.</summary>
internal static class EffectText
{
    public static void Write(TextPage page, MarginalEffects effects)
    {
        EffectOptions options = effects.Options;
        string intervals = $"with {Figures.Percent(options.Level)} intervals:";
        string mean = options.SurvivalAt is { } time ? $"P(Y > {NumberText.Write(time)})" : "response";
        Table($"The mean {mean} if every row had each {options.Of}, {intervals}", effects.Means, tests: false);
        Table(
            $"{(options.Contrast == EffectContrast.Ratio ? "Ratios to" : "Differences from")} "
                + $"{effects.Means.Select(first => first.Value).FirstOrDefault()}:",
            effects.Contrasts,
            tests: true
        );
        Table(
            $"The average change in the mean {mean} for a unit of {options.Of}, {intervals}",
            effects.Slopes,
            tests: true
        );
        if (options.Population)
        {
            page.Paragraph("Every random effect is taken as 0.");
        }

        void Table(string heading, IReadOnlyList<EffectEstimate> rows, bool tests)
        {
            if (rows.Count == 0)
            {
                return;
            }

            var table = new TextTable();
            (string? Heading, Func<EffectEstimate, string?> Cell)[] names =
            [
                (options.By, row => row.By),
                ("Outcome", row => row.Outcome),
                (options.Of, row => row.Value),
            ];
            foreach (
                (string? name, Func<EffectEstimate, string?> cell) in names.Where(column =>
                    column.Cell(rows[0]) is not null
                )
            )
            {
                table.Left(name!, rows.Select(row => cell(row)!));
            }

            Func<double?, string> format = Figures.Aligned(rows.Select(row => row.StandardError ?? row.Estimate));
            table
                .Right("Estimate", rows.Select(row => format(row.Estimate)))
                .Right("Std. Error", rows.Select(row => format(row.StandardError)))
                .Right("Lower", rows.Select(row => format(row.Lower)))
                .Right("Upper", rows.Select(row => format(row.Upper)));
            page.Heading(heading);
            page.Table(tests ? table.Tests("p-value", [.. rows.Select(row => row.PValue)]) : table);
        }
    }
}
