using GlmDerive.Designs;
using GlmDerive.Foundation;
using GlmDerive.Inference;
using GlmDerive.LinearAlgebra;
using GlmDerive.Models;
using GlmDerive.ModelValidation;
using GlmDerive.Scoring;
using GlmDerive.Tables;

namespace GlmDerive.Marginals;

/// <summary>
/// Averages E[Y] or P(Y > t), and its gradient, over the rows at each value of a column. The rows are read a batch at a
/// time.
/// </summary>
internal sealed class MarginalMeans
{
    /// <summary>Of all the gradients together.</summary>
    private const long MostNumbers = 200_000_000;

    private readonly FittedContents model;
    private readonly EffectOptions options;
    private readonly PredictOptions reading;
    private readonly RowMeans means;
    private readonly double quantile;
    private readonly Dictionary<string, Group> groups = [];
    private readonly RowNotes notes = new();

    /// <summary>Counts the complete rows that lack their group or the value to move, by that column.</summary>
    private readonly Dictionary<string, long> lacking = [];

    private bool hasLimits;

    public MarginalMeans(FittedContents model, EffectOptions options)
    {
        (this.model, this.options, quantile) = (model, options, Distributions.Quantile(options.Level, null));
        if (options.SurvivalAt is { } time && (!double.IsFinite(time) || model.Parts.Density is null))
        {
            throw new GlmInputException(
                "invalid-option",
                Advice.Option("EffectOptions.SurvivalAt", "--survival-at")
                    + (
                        double.IsFinite(time)
                            ? " is for a response that is a number, and this one is a factor. Leave it out."
                            : " must be a finite number."
                    )
            );
        }

        reading = new()
        {
            Type = options.SurvivalAt is null ? PredictionType.Response : PredictionType.Survival,
            At = options.SurvivalAt,
            Population = options.Population,
            SkipUnseenLevels = options.SkipUnseenLevels,
            CancellationToken = options.CancellationToken,
        };
        means = new(model, reading);
    }

    public MarginalEffects Run(IRowSource data) => UnseenLevels.WithRemedy(nameof(EffectOptions), () => Average(data));

    private MarginalEffects Average(IRowSource data)
    {
        data = model.Encoding.WithItsText(data);
        Header header = Header.Of(data);
        var column = new Counterfactual(model, data, options);
        RowGrouping? grouping = options.By is null ? null : new(model, header, options.By);
        string[] read = [.. header.Names.Intersect([.. RowMeans.ColumnsOf(model, header), .. grouping?.Columns ?? []])];
        foreach (Table table in data.ReadBatches(read, options.CancellationToken).Where(table => table.RowCount > 0))
        {
            Add(table, column, grouping);
        }

        List<GlmWarning> warnings = Warnings();
        var cells = (
            from name in grouping?.InOrder(groups.Keys) ?? [.. groups.Keys]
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

    private List<GlmWarning> Warnings()
    {
        List<GlmWarning> warnings = notes.Warnings("had to be left out");
        warnings.AddRange(
            lacking.Select(column => new GlmWarning(
                "missing-values",
                $"The averages leave out {Figures.Count(column.Value, "row")} in which "
                    + $"{CellText.Quote(column.Key)} is missing."
            ))
        );
        if (groups.Values.Any(group => group.Sums.Any(sum => !sum.Exists)))
        {
            warnings.Add(
                new(
                    "undetermined",
                    "Some figures are left out, because some row then has no prediction: it depends on a "
                        + "coefficient that is aliased or infinite, "
                        + "or its mean is infinite or out of range, or jumps."
                )
            );
        }

        if (hasLimits)
        {
            warnings.Add(
                new(
                    "separation",
                    "Some rows depend on an infinite coefficient, as those of a level without events do. They count "
                        + "at their limit, and the standard errors take that limit as known."
                )
            );
        }

        return warnings;
    }

    private void Add(Table table, Counterfactual column, RowGrouping? grouping)
    {
        UsedRow[] rows = [.. UsedRows(table, column, grouping)];
        if (rows.Length == 0)
        {
            return;
        }

        table = RowSelection.Of(table, Array.ConvertAll(rows, row => row.Index), 0);
        foreach ((int v, string value) in column.Values.Index())
        {
            Sum(column.Set(table, value), rows, v, _ => 1, cause => column.Refusal(value, cause));
        }

        if (column.IsSlope)
        {
            (double[] steps, bool[] hasSlope) = new SlopeSteps(means, column, table).Choose();
            (Table above, Table below) = (column.Moved(table, steps, 1), column.Moved(table, steps, -1));
            double Width(int row) => above[column.Column].Numbers.Span[row] - below[column.Column].Numbers.Span[row];
            Sum(above, rows, 0, row => 1 / Width(row), cause => column.Refusal(null, cause));
            Sum(below, rows, 0, row => -1 / Width(row), cause => column.Refusal(null, cause));
            foreach (UsedRow row in rows.Where((_, i) => !hasSlope[i]))
            {
                Array.ForEach(row.Group.Sums, sum => sum.Value = double.NaN);
            }
        }
    }

    /// <summary>Those that the model can read as they stand. Each adds its weight to its group.</summary>
    private IEnumerable<UsedRow> UsedRows(Table table, Counterfactual column, RowGrouping? grouping)
    {
        RowCount?[] counts = RowCount.Of(model, table, withResponse: false, reading);
        TableBatch batch = means.Bind(table, options.SkipUnseenLevels);
        var statuses = new PredictionStatus[table.RowCount];
        Column own = table[column.Column];
        foreach (RowCursor row in means.Cursors(batch).Where(row => counts[row.Index] is not null))
        {
            statuses[row.Index] = row.HasUnseenLevel ? PredictionStatus.UnseenLevel : PredictionStatus.Predicted;
            double weight = counts[row.Index]!.Value.Count;
            if (row.HasUnseenLevel || weight == 0)
            {
                continue;
            }

            string? name = grouping is null ? "" : grouping.Of(row);
            if (name is null || (column.IsSlope && (own.IsText || double.IsNaN(own.Numbers.Span[row.Index]))))
            {
                string absent = name is null ? options.By! : column.Column;
                lacking[absent] = lacking.GetValueOrDefault(absent) + 1;
                continue;
            }

            Group group = GroupOf(name, Math.Max(column.Values.Length, 1));
            group.Weight += weight;
            yield return new(row.Index, group, weight);
        }

        notes.Add(batch, row => statuses[row]);
    }

    /// <summary>Adds each row's mean, times a factor, to the sums at a value's place.</summary>
    private void Sum(
        Table changed,
        UsedRow[] rows,
        int place,
        Func<int, double> factor,
        Func<GlmInputException?, GlmInputException> refusal
    )
    {
        int count = 0;
        try
        {
            foreach (MeanRow row in means.Read(means.Bind(changed, skipsUnseenLevels: false)))
            {
                int index = row.Cursor.Index;
                (_, Group group, double weight) = rows[index];
                for (int outcome = 0; outcome < row.Values.Length; outcome++)
                {
                    group.Sums[(place * row.Values.Length) + outcome].Add(row, outcome, weight * factor(index));
                }

                hasLimits |= row.IsLimit;
                count++;
            }
        }
        catch (GlmInputException cause)
        {
            throw refusal(cause);
        }

        if (count != rows.Length)
        {
            throw refusal(null);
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

    private readonly record struct UsedRow(int Index, Group Group, double Weight);

    /// <summary>By value, and within that by outcome.</summary>
    private sealed record Group(Linearised[] Sums)
    {
        public double Weight { get; set; }
    }

    /// <summary>A figure with its gradient by the coefficients.</summary>
    private sealed class Linearised(double value, double[] gradient)
    {
        private bool isEstimated;

        public double Value { get; set; } = value;

        /// <summary>For a sum of rows. One of limits alone would seem to have no error.</summary>
        public bool Exists => isEstimated && !double.IsNaN(Value);

        public double[] Gradient => gradient;

        public Linearised Over(double divisor) =>
            new(Exists ? Value / divisor : double.NaN, Vectors.Scaled(1 / divisor, gradient));

        public void Add(MeanRow row, int outcome, double weight)
        {
            isEstimated |= !row.IsLimit;
            Value += row.Status == PredictionStatus.Predicted ? weight * row.Values[outcome] : double.NaN;
            for (int k = 0; k < row.Designs.Length; k++)
            {
                row.Designs[k].AddTo(gradient, weight * row.Slopes[outcome][k]);
            }
        }
    }
}
