using GlmDerive.Foundation;
using GlmDerive.Inference;
using GlmDerive.LinearAlgebra;
using GlmDerive.Models;
using GlmDerive.ModelValidation;
using GlmDerive.Scoring;
using GlmDerive.Tables;

namespace GlmDerive.Marginals;

/// <summary>
/// Averages E[Y] and its gradient over the rows, at each value of a column. The rows are read a batch at a time.
/// </summary>
internal sealed class Standardisation(FittedContents model, EffectOptions options)
{
    /// <summary>Of all the gradients together.</summary>
    private const long MostNumbers = 200_000_000;

    private readonly RowMeans means = new(model);
    private readonly double quantile = Distributions.Quantile(options.Level, null);
    private readonly Dictionary<string, Group> groups = [];
    private readonly List<GlmWarning> warnings = [];
    private long rowCount,
        usedCount;

    public MarginalEffects Run(IRowSource data)
    {
        data = model.Encoding.WithItsText(data);
        Header header = Header.Of(data);
        var column = new Counterfactual(model, data, options);
        RowGrouping? grouping = options.By is null ? null : new(model, header, options.By);
        string[] read = [.. header.Names.Intersect([.. RowMeans.ColumnsOf(model, header), .. grouping?.Columns ?? []])];
        foreach (Table table in data.ReadBatches(read, options.CancellationToken))
        {
            Add(table, column, grouping);
        }

        Note(
            usedCount < rowCount,
            "missing-values",
            $"{Figures.Count(rowCount - usedCount)} of {Figures.Count(rowCount, "row")} were left out, "
                + $"because a value is missing."
        );
        Note(
            groups.Values.Any(group => group.Sums.Any(sum => double.IsNaN(sum.Value))),
            "undetermined",
            "Some figures are left out, because some row then has no prediction: it depends on a coefficient "
                + "that is aliased or infinite, or its mean is out of range."
        );
        var cells = (
            from name in grouping?.InOrder(groups.Keys) ?? [.. groups.Keys]
            where groups[name].Weight > 0
            from outcome in means.Outcomes.Index()
            select (
                By: grouping is null ? null : name,
                Outcome: outcome.Item,
                Means: groups[name]
                    .Sums.Where((_, k) => k % means.Outcomes.Length == outcome.Index)
                    .Select(sum => sum.Over(groups[name].Weight))
                    .ToArray()
            )
        ).ToList();
        return cells.Count == 0
            ? throw Validator.NoRows(data, warnings)
            : new(options)
            {
                Means =
                [
                    .. cells.SelectMany(cell =>
                        column.Values.Select(
                            (value, v) =>
                                Described(new(cell.By, value, cell.Outcome), cell.Means[v]) with
                                {
                                    PValue = null,
                                }
                        )
                    ),
                ],
                Contrasts =
                [
                    .. cells.SelectMany(cell =>
                        column
                            .Values.Select(
                                (value, v) => Contrast(new(cell.By, value, cell.Outcome), cell.Means[v], cell.Means[0])
                            )
                            .Skip(1)
                    ),
                ],
                Slopes =
                [
                    .. cells
                        .Where(_ => column.IsSlope)
                        .Select(cell => Described(new(cell.By, null, cell.Outcome), cell.Means[0])),
                ],
                Warnings = warnings,
            };
    }

    private void Note(bool applies, string code, string message) =>
        warnings.AddRange(applies ? [new GlmWarning(code, message)] : []);

    private void Add(Table table, Counterfactual column, RowGrouping? grouping)
    {
        RowCount?[] counts = RowCount.Of(model, table, withResponse: false, options.CancellationToken);
        var groupOf = new Group?[table.RowCount];
        foreach (RowCursor row in means.Read(table, options.CancellationToken).Select(mean => mean.Cursor))
        {
            if (counts[row.Index] is { Count: var weight } && (grouping is null ? "" : grouping.Of(row)) is { } name)
            {
                (groupOf[row.Index] = GroupOf(name, Math.Max(column.Values.Length, 1))).Weight += weight;
                usedCount++;
            }
        }

        rowCount += table.RowCount;
        warnings.AddRange([.. table.Warnings.Except(warnings)]);
        foreach ((int v, string value) in column.Values.Index())
        {
            Sum(column.Set(table, value), v, _ => 1);
        }

        if (column.IsSlope)
        {
            (Table above, Table below) = (column.Moved(table, 1), column.Moved(table, -1));
            (ReadOnlyMemory<double> high, ReadOnlyMemory<double> low) = (
                above[column.Column].Numbers,
                below[column.Column].Numbers
            );
            Sum(above, 0, row => 1 / (high.Span[row] - low.Span[row]));
            Sum(below, 0, row => -1 / (high.Span[row] - low.Span[row]));
        }

        void Sum(Table changed, int place, Func<int, double> factor)
        {
            foreach (MeanRow row in means.Read(changed, options.CancellationToken))
            {
                int index = row.Cursor.Index;
                for (
                    int outcome = 0;
                    groupOf[index] is { } group && counts[index]!.Value.Count > 0 && outcome < row.Values.Length;
                    outcome++
                )
                {
                    group
                        .Sums[(place * row.Values.Length) + outcome]
                        .Add(row, outcome, counts[index]!.Value.Count * factor(index));
                }
            }
        }
    }

    private Group GroupOf(string name, int values)
    {
        int sums = values * means.Outcomes.Length,
            length = means.Linear.Values.Length;
        return groups.TryGetValue(name, out Group? known) ? known
            : (groups.Count + 1L) * sums * length <= MostNumbers
                ? groups[name] = new([.. Enumerable.Range(0, sums).Select(_ => new Linearised(0, new double[length]))])
            : throw new GlmInputException(
                "too-large",
                $"The groups times the values times the coefficients are more than "
                    + $"{Figures.Count(MostNumbers)}. Use fewer groups or values."
            );
    }

    private EffectEstimate Contrast(EffectEstimate named, Linearised mean, Linearised first)
    {
        if (options.Contrast == EffectContrast.Difference)
        {
            return Described(named, new(mean.Value - first.Value, Vectors.Difference(mean.Gradient, first.Gradient)));
        }

        double ratio = mean.Value / first.Value;
        EffectEstimate logarithm = Described(
            named,
            new(
                Math.Log(ratio),
                Vectors.Sum(Vectors.Scaled(1 / mean.Value, mean.Gradient), -1 / first.Value, first.Gradient)
            )
        );
        static double? Exp(double? bound) => Figure.Of(Math.Exp(bound ?? double.NaN));
        return logarithm with
        {
            Estimate = Figure.Of(ratio),
            StandardError = ratio * logarithm.StandardError,
            Lower = Exp(logarithm.Lower),
            Upper = Exp(logarithm.Upper),
        };
    }

    private EffectEstimate Described(EffectEstimate named, Linearised figure)
    {
        double error = double.IsFinite(figure.Value)
            ? means.Linear.StandardError(SparseVector.Of(figure.Gradient))
            : double.NaN;
        return named with
        {
            Estimate = Figure.Of(figure.Value),
            StandardError = Figure.Of(error),
            Lower = Figure.Of(figure.Value - (quantile * error)),
            Upper = Figure.Of(figure.Value + (quantile * error)),
            PValue = error > 0 ? Distributions.TwoSided(figure.Value / error, null) : null,
        };
    }

    /// <summary>By value, and within that by outcome.</summary>
    private sealed record Group(Linearised[] Sums)
    {
        public double Weight { get; set; }
    }

    /// <summary>A figure with its gradient by the coefficients.</summary>
    private sealed class Linearised(double value, double[] gradient)
    {
        public double Value { get; private set; } = value;

        public double[] Gradient => gradient;

        public Linearised Over(double divisor) => new(Value / divisor, Vectors.Scaled(1 / divisor, gradient));

        public void Add(MeanRow row, int outcome, double weight)
        {
            Value += row.Status == PredictionStatus.Predicted ? weight * row.Values[outcome] : double.NaN;
            for (int k = 0; k < row.Designs.Length; k++)
            {
                row.Designs[k].AddTo(gradient, weight * row.Slopes[outcome][k]);
            }
        }
    }
}
