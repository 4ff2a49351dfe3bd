using GlmDerive.Foundation;

namespace GlmDerive.ModelValidation;

/// <summary>The text summary of a validation.</summary>
internal static class ValidationText
{
    public static void Write(TextPage page, Validation validation)
    {
        page.Entry("Observations", Figures.Count(validation.Observations));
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
        page.Entry(
            "Actual/expected",
            $"{Figures.Short(validation.Actual, 6)} / {Figures.Short(validation.Expected, 6)} = "
                + $"{Figures.Fixed(Figure.Of(validation.Actual / validation.Expected ?? double.NaN), 4)}"
        );
        page.Entry(
            "Gini",
            validation.Gini is null
                ? null
                : $"{Figures.Fixed(validation.Gini, 4)} (normalised {Figures.Fixed(validation.NormalizedGini, 4)})"
        );
        page.Entry("AUC", validation.BrierScore is null ? null : Figures.Fixed(validation.Auc, 4));
        page.Entry("Brier score", validation.BrierScore is null ? null : Figures.Number(validation.BrierScore, 4));
        if (validation.Deciles is not { Count: > 0 } groups)
        {
            return;
        }

        Func<double?, string> amount = Figures.Aligned(groups.Select(group => (double?)group.Expected), 3);
        Func<double?, string> exposure = Figures.Aligned(
            groups.Select(group => (double?)group.Exposure),
            groups.All(group => double.IsInteger(group.Exposure)) ? 1 : 3
        );
        page.Heading("From the lowest predictions up:");
        page.Table(
            new TextTable()
                .Right("Decile", groups.Select(group => Figures.Count(group.Decile)))
                .Right("Rows", groups.Select(group => Figures.Count(group.Observations)))
                .Right("Exposure", groups.Select(group => exposure(group.Exposure)))
                .Right("Actual", groups.Select(group => amount(group.Actual)))
                .Right("Expected", groups.Select(group => amount(group.Expected)))
                .Right("Ratio", groups.Select(group => Figures.Fixed(group.Ratio, 3)))
        );
    }
}
