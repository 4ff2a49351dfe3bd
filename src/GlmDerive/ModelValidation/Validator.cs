using GlmDerive.Estimation;
using GlmDerive.Families;
using GlmDerive.Models;
using GlmDerive.Scoring;

namespace GlmDerive.ModelValidation;

/// <summary>
/// Measures a model's predictions against known responses. Ranking needs all the rows, so a few numbers of each are
/// held.
/// </summary>
internal sealed class Validator(ModelContents model, CancellationToken cancellation)
{
    private readonly List<ScoredRow> rows = [];
    private readonly List<string?> groups = [];

    /// <summary>By the symbol's index, for each that varies from row to row.</summary>
    private readonly Dictionary<int, List<double>> symbolColumns = Enumerable
        .Range(0, model.Symbols.Length)
        .Where(s => model.Symbols[s].Source is SymbolSource.Column or SymbolSource.Total)
        .ToDictionary(s => s, _ => new List<double>());
    private double deviance;
    private double priorWeight;

    private RowReading Reading { get; } = RowReading.AsFitted(model);

    public static GlmInputException NoRows(IRowSource data, List<GlmWarning> reasons) =>
        new(
            "no-rows",
            string.Join(
                ' ',
                reasons.Select(reason => reason.Message).Prepend($"{data.Name} has no rows that can be used.")
            )
        );

    public Validation Run(IRowSource data, RowGrouping? grouping = null, bool skipsUnseenLevels = false)
    {
        var scorer = new RowScorer(model)
        {
            CarriedColumns = grouping?.Columns ?? [],
            SkipsUnseenLevels = skipsUnseenLevels,
        };
        foreach ((ScoredRow row, RowContribution terms, ModelRow cursor) in scorer.Score(data, stride: 1, cancellation))
        {
            rows.Add(row);
            deviance += terms.Deviance;
            priorWeight += terms.Prior;
            foreach ((int symbol, List<double> column) in symbolColumns)
            {
                column.Add(cursor.Symbols[symbol]);
            }

            if (grouping is not null)
            {
                groups.Add(grouping.Of(cursor));
            }
        }

        return rows.Count > 0 ? Summarise(scorer.Warnings(), grouping) : throw NoRows(data, scorer.Warnings());
    }

    private static double? Auc(Ranking trials) => Figure.Of((1 + (trials.Gini() / FailureShare(trials))) / 2);

    /// <summary>For a binary response, this is also the Gini index of a perfect ranking.</summary>
    private static double FailureShare(Ranking trials) => 1 - (trials.Total.Actual / trials.Total.Exposure);

    private Validation Summarise(List<GlmWarning> warnings, RowGrouping? grouping)
    {
        bool byRate = rows.TrueForAll(row => row.HasRate);
        bool isFinite = rows.TrueForAll(row => double.IsFinite(row.Expected));
        if (!isFinite)
        {
            warnings.Add(
                new GlmWarning(
                    "infinite",
                    "The expectation of some responses is infinite or does not exist, so only the deviance is measured."
                )
            );
        }

        Ranking ranked = Rank(byRate);
        bool isBinary = isFinite && IsBinary();
        double? gini = isFinite && rows.TrueForAll(row => row.Response >= 0) ? Figure.Of(ranked.Gini()) : null;
        double perfectGini =
            isBinary && !byRate ? FailureShare(ranked) : Ranking.PerfectGini(rows.Select(row => row.Ranked(byRate)));
        return new Validation
        {
            Observations = rows.Count,
            Deviance = Figure.Of(deviance),
            MeanDeviance = Figure.Of(deviance / priorWeight),
            NullDeviance = NullDeviance(),
            Actual = ranked.Total.Actual,
            Expected = Figure.Of(ranked.Total.Expected),
            Gini = gini,
            NormalizedGini = Ranking.Normalised(gini, perfectGini),
            Auc = isBinary ? Auc(byRate ? Rank(byRate: false) : ranked) : null,
            BrierScore = isBinary ? BrierScore() : null,
            Deciles = isFinite ? ranked.Deciles() : [],
            Grouped = GroupedAmounts.Of(grouping, groups, rows.Select(row => row.Ranked(byRate))),
            Warnings = warnings,
        };
    }

    private Ranking Rank(bool byRate) => Ranking.Of(rows.Select(row => row.Ranked(byRate)));

    /// <summary>Trial by trial: a share y of a row's trials miss by 1 − p, and the others by p.</summary>
    private double BrierScore() =>
        rows.Sum(row => row.Count * ((row.Response * (1 - (2 * row.Expected))) + (row.Expected * row.Expected)))
        / rows.Sum(row => row.Count);

    /// <summary>Each row is one trial, or a proportion of several.</summary>
    private bool IsBinary()
    {
        ValueSet support = model.Formulas.Support(Reading.Symbols);
        bool countsSuccesses = Reading.Total != RowReading.None;
        bool isProportionOfTrials =
            support is { Lower: 0, Upper: 1 } && (support.Step != 0 || model.Encoding.HasFailures);

        // With an offset, a count of 0 or 1 is an event over an exposure, whose expectation is no probability.
        bool expectsProbabilities = support.Upper == 1 || !model.Encoding.HasOffset;
        return !countsSuccesses
            && (isProportionOfTrials || (expectsProbabilities && rows.TrueForAll(row => row.Response is 0 or 1)));
    }

    private double? NullDeviance()
    {
        List<Column> columns =
        [
            Numbers("y", row => row.Response),
            Numbers("weight", row => row.Weight),
            Numbers("known", row => row.Offset),
        ];
        Dictionary<string, string> bySymbol = [];
        Family family = model.Family;
        for (int s = 0; s < family.Symbols.Count; s++)
        {
            string name = family.Symbols[s].Name;
            if (symbolColumns.TryGetValue(s, out List<double>? values))
            {
                bySymbol[name] = $"symbol {s}";
                columns.Add(Column.FromNumbers(bySymbol[name], values.ToArray()));
            }
            else if (s != Reading.DispersionSymbol)
            {
                family = family.Fix(name, Reading.Symbols[s]);
            }
        }

        try
        {
            var options = new FitOptions
            {
                Link = model.Link,
                Weights = "weight",
                SymbolColumns = bySymbol,
                CancellationToken = cancellation,
            };
            Optimum optimum = new GlmProblem("y ~ offset(known)", new Table(columns), family, options)
                .Fit(observer: null)
                .Optimum;
            return Figure.Of(Math.Max(optimum.At.Totals.Deviance, 0));
        }
        catch (Exception failure) when (failure is GlmConvergenceException or GlmInputException)
        {
            // As in a fit's summary, a null model that cannot be fitted has no deviance.
            return null;
        }

        Column Numbers(string name, Func<ScoredRow, double> value) =>
            Column.FromNumbers(name, rows.Select(value).ToArray());
    }
}
