using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.Models;
using GlmDerive.Scoring;

namespace GlmDerive.Judging;

/// <summary>
/// Judges a model's predictions for rows with known responses. Ranking needs all the rows, so a few numbers of each are
/// held.
/// </summary>
internal sealed class Validator(GlmModel model, CancellationToken cancellation)
{
    private readonly RowReading reading = RowReading.AsFitted(model);
    private readonly List<JudgedRow> rows = [];
    private readonly List<double>[] symbolColumns = Array.ConvertAll(model.Contents.Symbols, _ => new List<double>());
    private readonly PredictionCurve curve = new(
        model.Formulas,
        PredictedQuantity.Response,
        RowReading.StandIns(model)
    );
    private double deviance;
    private double priorWeight;

    public Validation Run(IRowSource data)
    {
        var notes = new RowNotes();
        foreach (TableBatch batch in reading.Batches(data, [], cancellation))
        {
            var statuses = new PredictionStatus[batch.RowCount];
            foreach (ModelRow row in reading.Rows(batch, cancellation))
            {
                statuses[row.Index] = row.TakesPart ? Add(row) : PredictionStatus.Predicted;
            }

            notes.Add(batch, row => statuses[row]);
        }

        List<GlmWarning> warnings = notes.Warnings("had to be left out");
        return rows.Count > 0
            ? Summarise(warnings)
            : throw new GlmInputException(
                string.Join(
                    ' ',
                    warnings.Select(warning => warning.Message).Prepend($"{data.Name} has no rows that can be judged.")
                )
            );
    }

    private PredictionStatus Add(ModelRow row)
    {
        double eta = row.LinearPart + row.Offset;
        PredictionStatus status = Scorer.Locate(model, row.Design, row.Symbols, ref eta);
        if (status != PredictionStatus.Predicted)
        {
            return status;
        }

        RowTerms terms = row.TermsAt(eta);
        (deviance, priorWeight) = (deviance + terms.Deviance, priorWeight + terms.Prior);
        double[] symbols = model.Formulas.StatisticIsResponse ? row.Symbols : row.DensitySymbols();
        (double expected, double slope) = curve.At(eta, symbols);
        bool hasExposure = model.Encoding.HasOffset && Math.Abs(slope - expected) <= 1e-9 * expected;
        double rate = hasExposure ? curve.At(row.LinearPart, symbols).Value : double.NaN;
        double weight = row.UserWeight * row.Denominator;
        rows.Add(
            new JudgedRow(
                row.Response,
                weight,
                reading.Trials == RowReading.None ? weight : weight * row.Symbols[reading.Trials],
                row.Offset,
                expected,
                rate
            )
        );
        for (int s = 0; s < symbolColumns.Length; s++)
        {
            if (model.Contents.Symbols[s].Source is SymbolSource.Column or SymbolSource.Total)
            {
                symbolColumns[s].Add(row.Symbols[s]);
            }
        }

        return status;
    }

    private Validation Summarise(List<GlmWarning> warnings)
    {
        bool hasExposure = rows.TrueForAll(row => row.Rate > 0),
            isFinite = rows.TrueForAll(row => double.IsFinite(row.Expected));
        if (!isFinite)
        {
            warnings.Add(
                new GlmWarning(
                    "infinite",
                    "The expectation of some responses is infinite or does not exist, so only the deviance is judged."
                )
            );
        }

        var ranked = new Ranking(rows.Select(row => row.Ranked(hasExposure)));
        bool isBinary = isFinite && IsBinary();
        double? gini = isFinite && rows.TrueForAll(row => row.Response >= 0) ? Figure.Of(ranked.Gini()) : null;
        double perfectGini =
            isBinary && !hasExposure
                ? 1 - (ranked.Total.Actual / ranked.Total.Exposure)
                : new Ranking(
                    rows.Select(row => row.Ranked(hasExposure))
                        .Select(rung => rung with { Key = rung.Actual / rung.Exposure })
                ).Gini();
        Ranking? trials =
            !isBinary ? null
            : hasExposure ? new Ranking(rows.Select(row => row.Ranked(byRate: false)))
            : ranked;
        return new Validation
        {
            Observations = rows.Count,
            Deviance = Figure.Of(deviance),
            MeanDeviance = Figure.Of(deviance / priorWeight),
            NullDeviance = NullDeviance(),
            Actual = ranked.Total.Actual,
            Expected = Figure.Of(ranked.Total.Expected),
            Gini = gini,
            NormalizedGini = perfectGini > 1e-12 ? gini / perfectGini : null,
            Auc = trials is null
                ? null
                : Figure.Of((1 + (trials.Gini() / (1 - (trials.Total.Actual / trials.Total.Exposure)))) / 2),
            BrierScore = trials is null
                ? null
                : rows.Sum(row =>
                    row.Count * ((row.Response * (1 - (2 * row.Expected))) + (row.Expected * row.Expected))
                ) / trials.Total.Exposure,
            Deciles = isFinite ? ranked.Deciles() : [],
            Warnings = warnings,
        };
    }

    /// <summary>Each row is one trial, or a proportion of several.</summary>
    private bool IsBinary() =>
        model.Formulas.Support(reading.Symbols) is var support
        && reading.Total == RowReading.None
        && (
            (support is { Lower: 0, Upper: 1 } && (support.Step != 0 || model.Encoding.HasFailures))
            || (rows.TrueForAll(row => row.Response is 0 or 1) && (support.Upper == 1 || !model.Encoding.HasOffset))
        );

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
        for (int s = 0; s < symbolColumns.Length; s++)
        {
            FamilySymbol symbol = family.Symbols[s];
            if (symbolColumns[s].Count > 0)
            {
                columns.Add(Column.FromNumbers(bySymbol[symbol.Name] = "symbol " + s, symbolColumns[s].ToArray()));
            }
            else if (s != reading.DispersionSymbol)
            {
                family = family.Fix(symbol.Name, reading.Symbols[s]);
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
            return Glm.Fit("y ~ offset(known)", new Table(columns), family, options).Deviance;
        }
        catch (Exception failure) when (failure is GlmConvergenceException or GlmInputException)
        {
            // As in a fit's summary, a null model that cannot be fitted has no deviance.
            return null;
        }

        Column Numbers(string name, Func<JudgedRow, double> value) =>
            Column.FromNumbers(name, rows.Select(value).ToArray());
    }

    /// <param name="Response">y.</param>
    /// <param name="Weight">The user's weight, times the trials of <c>cbind</c>.</param>
    /// <param name="Count">That, times any trials that a symbol gives.</param>
    /// <param name="Offset">The offset.</param>
    /// <param name="Expected">E[Y].</param>
    /// <param name="Rate">E[Y] without the offset, if exp(offset) multiplies it; otherwise NaN.</param>
    private readonly record struct JudgedRow(
        double Response,
        double Weight,
        double Count,
        double Offset,
        double Expected,
        double Rate
    )
    {
        public Rung Ranked(bool byRate) =>
            new(
                byRate ? Rate : Expected,
                1,
                byRate ? Count * Math.Exp(Offset) : Count,
                Count * Response,
                Count * Expected
            );
    }
}
