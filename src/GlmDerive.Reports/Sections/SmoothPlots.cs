using GlmDerive.Designs;
using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Planning;
using GlmDerive.Designs.Variables;
using GlmDerive.Formulas;
using GlmDerive.Inference;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Reports.Documents;
using GlmDerive.Reports.Plots;
using GlmDerive.Summaries;
using static GlmDerive.Reports.Documents.Numerals;

namespace GlmDerive.Reports.Sections;

/// <summary>
/// One smooth's share of its predictor: a curve with a band and a rug, or for two columns a heat map.
/// </summary>
/// <param name="analysis">The fit.</param>
/// <param name="covariates">The model's columns.</param>
/// <param name="predictor">Whose smooth it is.</param>
/// <param name="columns">The model's columns of the smooth.</param>
internal sealed class SmoothPlots(FitAnalysis analysis, Covariates covariates, PredictorLayout predictor, int[] columns)
{
    /// <summary>Four printed pages; and the cells along a side of a heat map.</summary>
    private const int MaxPlots = 24,
        Cells = 30;

    public static IEnumerable<Chart> Of(FitAnalysis analysis, Func<int, Covariates> covariatesOf) =>
        (
            from predictor in analysis.Predictors
            from term in predictor.Design.Terms.Index()
            where term.Item.Role == TermRole.Smooth
            from copy in term
                .Item.Columns.Select(column => predictor.FirstColumn + column)
                .Chunk(term.Item.Roughness[0].Length)
                .Index()
            select (predictor, term, copy)
        )
            .Zip(analysis.Fitted.Terms!.Smooths)
            .Take(MaxPlots)
            .Select(each =>
                new SmoothPlots(
                    analysis,
                    covariatesOf(each.First.predictor.Part),
                    each.First.predictor,
                    each.First.copy.Item
                ).Draw(each.Second, each.First.term.Index, each.First.copy.Index)
            )
            .OfType<Chart>();

    private Chart? Draw(SmoothTerm smooth, int term, int copy)
    {
        PartPlan plan = analysis.Design.Parts[predictor.Part].Plan;
        Covariate[] Used(Variable variable) =>
            [
                .. variable
                    .Inputs.Select(input =>
                        Array.Find(covariates.All, column =>
                            column.Name == analysis.Design.Encoding.Plan.Inputs[input].Name
                        )!
                    )
                    .Distinct(),
            ];
        Variable[] variables = Array.ConvertAll(plan.Formula.Terms[term], v => plan.Variables[v]!);

        // A smooth by a number is drawn for a unit of its column, and one by a factor at a value in its own level.
        (Covariate, object)[] settings =
            variables is [_, var other] && Used(other) is [var column]
                ? [(column, other is Factor ? InOwnLevel(column, predictor.Design.Terms[term].Factors[0], copy) : 1.0)]
                : [];
        string title = $"{smooth.Name}, edf {Decimals(smooth.EffectiveDegreesOfFreedom, 2)}";
        return Used(variables[0]) switch
        {
            [{ Levels: null } x] => Curve(title, x, settings),
            [{ Levels: null } x, { Levels: null } y, ..] => HeatMap(title, x, y, settings),
            _ => null,
        };
    }

    /// <summary>The level itself or, where the factor is computed from the column, a value at which the smooth acts.</summary>
    private object InOwnLevel(Covariate column, TermFactor factor, int copy) =>
        factor.Label == column.Name
            ? factor.Levels[factor.Skipped + copy]
            : (column.Levels ?? column.Range.Cast<object>()).FirstOrDefault(
                value => At((column, value))?.StandardError > 0,
                column.Typical
            );

    private Prediction? At(params (Covariate, object)[] settings) => covariates.At(settings, row =>
        {
            SparseVector all = new(),
                own = new();
            analysis.Design.Encoding.EncodeRow(row, block =>
                predictor.Design.AddRow(block.Parts[predictor.Part], 0, all, predictor.FirstColumn)
            );
            Array.ForEach(columns, column => own.Add(column, all[column]));
            double value = own.Dot(analysis.Fitted.Linear.Values),
                error = analysis.Fitted.Linear.StandardError(own);
            double reach = Distributions.Quantile(analysis.Level, null) * error;
            return Prediction.Of(value, error, value - reach, value + reach);
        });

    private Chart? Curve(string title, Covariate x, (Covariate, object)[] settings) =>
        EffectPlot.Of(
            title,
            x,
            [Array.ConvertAll(x.Range, value => At([.. settings, (x, value)]))],
            "Effect",
            null,
            []
        );

    private Chart? HeatMap(string title, Covariate x, Covariate y, (Covariate, object)[] settings)
    {
        (double[] across, double[] up) = (x.Range, y.Range);
        Dot Corner(double i, double j) =>
            new(double.Lerp(across[0], across[^1], i / Cells), double.Lerp(up[0], up[^1], j / Cells));
        (int I, int J, double Value)[] cells =
        [
            .. from i in Enumerable.Range(0, Cells)
            from j in Enumerable.Range(0, Cells)
            let middle = Corner(i + 0.5, j + 0.5)
            let value = At([.. settings, (x, middle.X), (y, middle.Y)])?.Value
            where value is not null
            select (i, j, value.Value),
        ];
        if (cells.Length == 0)
        {
            return null;
        }

        (double least, double most) = (cells.Min(cell => cell.Value), cells.Max(cell => cell.Value));
        var plot = new Plot(Axis.Linear(x.Name, across), Axis.Linear(y.Name, up));
        Array.ForEach(cells, cell =>
            plot.Shade(
                Corner(cell.I, cell.J),
                Corner(cell.I + 1, cell.J + 1),
                cell.Value / Math.Max(Math.Max(most, -least), double.Epsilon)
            )
        );
        plot.Points(covariates.Pairs(x, y), series: 4, radius: 1.2, opacity: 0.5);
        return new(
            title,
            plot,
            $"From {Significant(least, 3)} to {Significant(most, 3)}: blue is below 0, white is 0 and orange "
                + $"is above. The dots are rows; far from them the surface is a guess."
        );
    }
}
