using GlmDerive.Foundation;

namespace GlmDerive.ModelValidation;

/// <summary>The text summary of a validation.</summary>
internal static class ValidationText
{
    public static void Write(TextPage page, Validation validation)
    {
        page.Entry("Observations", Figures.Count(validation.Observations));
        if (!validation.IsOfAmounts)
        {
            page.Entry("Mean deviance", Figures.Number(validation.MeanDeviance));
            page.Entry(
                "Deviance",
                $"{Figures.Criterion(validation.Deviance)}, against "
                    + $"{Figures.Criterion(validation.NullDeviance)} for an intercept alone"
            );
            page.Entry(
                "Explained",
                validation.DevianceExplained is { } share
                    ? Figures.Fixed(100 * share, 2) + "% of the deviance"
                    : Figures.Absent
            );
        }

        WriteTotals(page, "Actual/expected", validation.Actual, validation.Expected);
        WriteGini(page, validation.Gini, validation.NormalizedGini);
        page.Entry("AUC", validation.BrierScore is null ? null : Figures.Fixed(validation.Auc, 4));
        page.Entry("Brier score", validation.BrierScore is null ? null : Figures.Number(validation.BrierScore, 4));
        WriteDeciles(page, validation.Deciles, "From the lowest predictions up:");
        WriteGroups(page, validation.Grouped, "By");
    }

    public static void Write(TextPage page, LikelihoodValidation validation)
    {
        page.Entry("Observations", Figures.Count(validation.Observations));
        page.Entry(
            "Log-likelihood",
            $"{Figures.Criterion(validation.LogLikelihood)}, or "
                + $"{Figures.Number(validation.MeanLogLikelihood)} on average"
        );
        page.Entry(
            "Residuals",
            validation.ResidualMean is null
                ? null
                : $"mean {Figures.Fixed(validation.ResidualMean, 3)} and standard deviation "
                    + $"{Figures.Fixed(validation.ResidualStandardDeviation, 3)} "
                    + "(quantile residuals: 0 and 1 under a true model)"
        );
        bool countsEvents = validation.Concordance is not null;
        if (validation.Actual is { } actual)
        {
            WriteTotals(page, countsEvents ? "Events/expected" : "Actual/expected", actual, validation.Expected);
        }

        WriteGini(page, validation.Gini, validation.NormalizedGini);
        page.Entry("Concordance", countsEvents ? Figures.Fixed(validation.Concordance, 4) : null);
        page.Entry("Accuracy", validation.Accuracy is null ? null : Figures.Fixed(validation.Accuracy, 4));
        page.Entry("Brier score", validation.BrierScore is null ? null : Figures.Number(validation.BrierScore, 4));
        WriteDeciles(
            page,
            validation.Deciles,
            countsEvents ? "Events, from the lowest risks up:" : "From the lowest predictions up:"
        );
        WriteGroups(page, validation.Grouped, countsEvents ? "Events by" : "By");
    }

    private static void WriteGroups(TextPage page, GroupedAmounts? grouped, string lead)
    {
        if (grouped is var (column, groups))
        {
            TextTable names = new TextTable().Left(column, groups.Select(group => group.Value ?? Figures.Absent));
            WriteGroups(page, $"{lead} {column}:", names, [.. groups]);
        }
    }

    private static void WriteTotals(TextPage page, string label, double actual, double? expected) =>
        page.Entry(
            label,
            $"{Figures.Short(actual, 6)} / {Figures.Short(expected, 6)} = "
                + $"{Figures.Fixed(Figure.Of(actual / expected ?? double.NaN), 4)}"
        );

    private static void WriteGini(TextPage page, double? gini, double? normalised) =>
        page.Entry(
            "Gini",
            gini is null ? null : $"{Figures.Fixed(gini, 4)} (normalised {Figures.Fixed(normalised, 4)})"
        );

    private static void WriteDeciles(TextPage page, IReadOnlyList<ValidationGroup> deciles, string heading) =>
        WriteGroups(
            page,
            heading,
            new TextTable().Right("Decile", deciles.Select(group => Figures.Count(group.Decile))),
            [.. deciles.Select(group => group.Amounts)]
        );

    private static void WriteGroups(TextPage page, string heading, TextTable names, GroupAmounts[] groups)
    {
        if (groups.Length == 0)
        {
            return;
        }

        Func<double?, string> amount = Figures.Aligned(groups.Select(group => (double?)group.Expected), 3);
        Func<double?, string> exposure = Figures.Aligned(
            groups.Select(group => (double?)group.Exposure),
            groups.All(group => double.IsInteger(group.Exposure)) ? 1 : 3
        );
        page.Heading(heading);
        page.Table(
            names
                .Right("Rows", groups.Select(group => Figures.Count(group.Observations)))
                .Right("Exposure", groups.Select(group => exposure(group.Exposure)))
                .Right("Actual", groups.Select(group => amount(group.Actual)))
                .Right("Expected", groups.Select(group => amount(group.Expected)))
                .Right("Ratio", groups.Select(group => Figures.Fixed(group.Ratio, 3)))
        );
    }
}
