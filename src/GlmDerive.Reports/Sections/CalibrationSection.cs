using GlmDerive.Inference;
using GlmDerive.ModelValidation;
using GlmDerive.Reports.Documents;
using GlmDerive.Reports.Plots;
using GlmDerive.Summaries;
using static GlmDerive.Foundation.Figures;
using static GlmDerive.Reports.Documents.Numerals;

namespace GlmDerive.Reports.Sections;

/// <summary>Actual against expected, in the deciles that a validation gives.</summary>
internal static class CalibrationSection
{
    public static IEnumerable<Block> Of(GlmFit fit, FittedScale scale, double level)
    {
        if (scale.Type == PredictionType.Parameter)
        {
            return [];
        }

        var calibration = Calibration.Of(fit.Model.Contents, fit.Design.ShownData, fit.Options.CancellationToken);
        return calibration.Deciles.Length < 2
            ? []
            :
            [
                new Heading(1, "Actual against expected"),
                new Gallery([
                    new Chart("Means by decile", Draw(calibration, scale, level), Caption(fit, calibration, level)),
                ]),
                Table(calibration),
            ];
    }

    private static double Actual(ValidationGroup group) => group.Actual / group.Exposure;

    private static double Expected(ValidationGroup group) => group.Expected / group.Exposure;

    private static Plot Draw(Calibration calibration, FittedScale scale, double level)
    {
        double quantile = Distributions.Quantile(level, null);
        double Bound(ValidationGroup group, int side) =>
            Math.Clamp(
                Expected(group) + (side * quantile * Math.Sqrt(group.Variance) / group.Exposure),
                calibration.Range.Lower,
                calibration.Range.Upper
            );

        ValidationGroup[] groups = calibration.Deciles;
        string name = calibration.IsByRate ? "rate" : scale.Label;
        Axis axis = Axis.Linear(
            $"Expected {name}",
            groups.SelectMany(group => (double[])[Actual(group), Bound(group, -1), Expected(group), Bound(group, 1)])
        );
        var plot = new Plot(axis, axis with { Title = $"Actual {name}" });
        plot.Guide(new Dot(axis.Start, axis.Start), new Dot(axis.End, axis.End));
        foreach (ValidationGroup group in groups)
        {
            plot.Allowance(new Dot(Expected(group), Bound(group, -1)), new Dot(Expected(group), Bound(group, 1)));
        }

        plot.Points(groups.Select(group => new Dot(Expected(group), Actual(group))));
        return plot;
    }

    private static Prose Caption(GlmFit fit, Calibration calibration, double level)
    {
        string rows =
            calibration.Stride == 1
                ? "The rows are"
                : $"One row in {Count(calibration.Stride)} is taken, and these are";
        string order = calibration.IsByRate
            ? "rate, the mean per unit of exposure, and cut into tenths of the exposure"
            : "mean and cut into tenths of their weight";
        bool isSeparated = !fit.Converged;
        string omitted = isSeparated ? " Rows whose prediction depends on an infinite estimate are left out." : "";
        return Prose.Join(
            " ",
            Prose.Of(
                $"{rows} sorted by their fitted {order}; equal ones stay together.{omitted} If the model is "
                    + $"right, a decile’s actual value falls on its grey bar roughly {Percent(level)} of the "
                    + $"time. These are the rows that the model was fitted to, which flatter it."
            ),
            Prose.Optional(Caveats.OfCalibration(fit))
        );
    }

    private static Grid Table(Calibration calibration)
    {
        ValidationGroup[] groups = calibration.Deciles;
        string Name(ValidationGroup group, int index) =>
            Count(group.Decile)
            + (
                index == 0 ? " (lowest)"
                : index == groups.Length - 1 ? " (highest)"
                : ""
            );

        bool hasRatios = groups.All(group => group is { Expected: > 0, Actual: >= 0 });
        string unit = calibration.IsByRate ? " rate" : "";
        return new Grid([
            GridColumn.Names("Decile", groups.Select(Name)),
            GridColumn.Numbers("Rows", groups.Select(group => Count(group.Observations))),
            GridColumn.Numbers("Expected" + unit, groups.Select(group => Significant(Expected(group)))),
            GridColumn.Numbers("Actual" + unit, groups.Select(group => Significant(Actual(group)))),
            hasRatios
                ? GridColumn.Numbers("Ratio", groups.Select(group => Decimals(group.Ratio, 3)))
                : GridColumn.Numbers(
                    "Difference",
                    groups.Select(group => Significant(Actual(group) - Expected(group), 3))
                ),
        ]);
    }
}
