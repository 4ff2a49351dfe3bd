using GlmDerive.Foundation;
using GlmDerive.Inference;
using GlmDerive.LinearAlgebra;
using GlmDerive.Models;
using GlmDerive.ModelValidation;
using GlmDerive.Scoring;
using GlmDerive.Tables;

namespace GlmDerive.Tariffs;

/// <summary>Makes a tariff in one reading of the rows, which also checks that each model is multiplicative.</summary>
internal sealed class TariffBuilder
{
    private readonly FittedContents[] models;
    private readonly TariffOptions options;
    private readonly PricedRows priced;
    private readonly double quantile;

    /// <summary>Each term once, with the models that have it.</summary>
    private readonly RatingTerm[][] terms;

    /// <summary>For each model, E[Y] over exp(η), which is 1 under a log link on the mean.</summary>
    private readonly double[] factors;

    /// <summary>For each model, the design of a row in the base levels.</summary>
    private readonly SparseVector[] bases;

    public TariffBuilder(FittedContents[] models, TariffOptions options)
    {
        (this.models, this.options) = (models, options);
        priced = new PricedRows(models, options.SkipUnseenLevels, options.CancellationToken);
        if (
            models
                .SelectMany(model => model.Encoding.Parts.Skip(1))
                .FirstOrDefault(part => part.Layout.Terms.Length > 0 || part.HasOffset) is
            { } varying
        )
        {
            throw new GlmInputException(
                "no-tariff",
                $"The part '{varying.Name}' has terms of its own, so E[Y] need not be a product of "
                    + $"relativities. Make it ~ 1, or use predict."
            );
        }

        quantile = Distributions.Quantile(
            options.Level,
            models is [ModelContents only] ? only.TestDegreesOfFreedom : null
        );
        terms =
        [
            .. models
                .SelectMany(
                    (model, m) =>
                        model.Encoding.Layout.Terms.Select((_, t) => new RatingTerm(m, model.Encoding.Parts[0], t))
                )
                .GroupBy(term => term.Name)
                .SelectMany(named =>
                    named.All(named.First().IsSameAs)
                        ?
                        [
                            [.. named],
                        ]
                        : named.Chunk(1)
                ),
        ];
        factors = Array.ConvertAll(models, _ => double.NaN);
        bases = Array.ConvertAll(models, model => model.Encoding.Layout.HasIntercept ? SparseVector.Unit(0) : new());
    }

    public Tariff Run(IRowSource data) => UnseenLevels.WithRemedy(nameof(TariffOptions), () => Build(data));

    private Tariff Build(IRowSource data)
    {
        TieGroup[][] sums = Array.ConvertAll(terms, same => new TieGroup[same[0].Levels.Length]);
        List<TieGroup> all = [];
        foreach (PricedRow row in priced.Read(data, []))
        {
            RequireMultiplicative(row.Rows);
            all.Add(row.Sums);
            for (int t = 0; t < terms.Length; t++)
            {
                if (terms[t][0].CellOf(row.Rows[terms[t][0].Model].Cursor) is >= 0 and var cell)
                {
                    sums[t][cell] = sums[t][cell].Plus(row.Sums);
                }
            }
        }

        TariffRow[] rows = [.. terms.Zip(sums, RowsOf).SelectMany(own => own)];
        double? rate = Figure.Of(factors.Aggregate((a, b) => a * b) * Math.Exp(Sum(bases.Index()).Value));
        List<GlmWarning> warnings = priced.Warnings();
        if (rate is null || Array.Exists(rows, row => row.Relativity is null))
        {
            warnings.Add(
                new(
                    "undetermined",
                    (rate is null ? "The base rate and some relativities are" : "Some relativities are")
                        + " left out, because a model has not seen their levels, or their coefficients are "
                        + "aliased or infinite. Merge those levels with others, or choose another base."
                )
            );
        }

        return new(rate, rows, AmountValidation.Of(all, warnings), options.Level);
    }

    private void RequireMultiplicative(MeanRow[] rows)
    {
        foreach ((int m, MeanRow row) in rows.Index().Where(model => !model.Item.IsLimit))
        {
            double factor = row.Values[0] / Math.Exp(row.Designs[0].Dot(models[m].Linear.Values) + row.Cursor.Offset);
            factors[m] = double.IsNaN(factors[m]) ? factor : factors[m];
            if (
                !priced.Means[m].IsProportional(row.Cursor)
                || !(Math.Abs(factor - factors[m]) <= RowMeans.Proportional * factor)
            )
            {
                throw new GlmInputException(
                    "no-tariff",
                    $"Under its {models[m].LinkName} link, the mean of "
                        + $"{CellText.Quote(models[m].Encoding.ResponseName!)} is no product of relativities. "
                        + $"A tariff needs a log link ({Advice.Option("LogLink", "--link log")}), and a mean that is "
                        + "proportional to exp(η), which a hurdle on counts is not."
                );
            }
        }
    }

    private TariffRow[] RowsOf(RatingTerm[] same, TieGroup[] sums)
    {
        string[] levels = same[0].Levels;
        string name = Array.Exists(terms, other => other[0].Name == same[0].Name && other[0].Model != same[0].Model)
            ? $"{same[0].Name} ({(same[0].Model == 0 ? "frequency" : "severity")})"
            : same[0].Name;
        int first = options.Base == TariffBase.First ? 0 : sums.Index().MaxBy(cell => cell.Item.Exposure).Index;
        Dictionary<string, int>[] cells = Array.ConvertAll(same, term =>
            term.Levels.Index().DistinctBy(level => level.Item).ToDictionary(level => level.Item, level => level.Index)
        );
        SparseVector? Entries(int k, int cell) =>
            (k == 0 ? cell : cells[k].GetValueOrDefault(levels[cell], -1)) is >= 0 and var own
                ? same[k].EntriesOf(own)
                : null;
        SparseVector?[] references = [.. same.Select((term, k) => term.HasBase ? Entries(k, first) : new())];
        foreach ((RatingTerm term, SparseVector? reference) in same.Zip(references))
        {
            bases[term.Model]
                .Add(reference is null ? [0] : reference.Indices, reference is null ? [double.NaN] : reference.Values);
        }

        return
        [
            .. levels.Select(
                (level, cell) =>
                {
                    (double value, double error) = Sum(
                        same.Select((term, k) => (term.Model, Less(Entries(k, cell), references[k])))
                    );
                    static double? Exp(double power) => Figure.Of(Math.Exp(power));
                    return new TariffRow(name, level)
                    {
                        IsPerUnit = same[0].IsPerUnit,
                        Exposure = sums[cell].Exposure,
                        Relativity = Exp(value),
                        Lower = error > 0 ? Exp(value - (quantile * error)) : null,
                        Upper = error > 0 ? Exp(value + (quantile * error)) : null,
                        Actual = sums[cell].Actual,
                        Expected = sums[cell].Expected,
                    };
                }
            ),
        ];
    }

    /// <summary>A level that a model lacks makes it NaN.</summary>
    private static SparseVector Less(SparseVector? entries, SparseVector? reference)
    {
        var difference = new SparseVector();
        if (entries is null || reference is null)
        {
            difference.Add(0, double.NaN);
            return difference;
        }

        difference.Add(entries.Indices, entries.Values);
        difference.Add(reference.Indices, reference.Values, -1);
        difference.Combine();
        return difference;
    }

    /// <summary>The sum of each model's x·β, and its standard error if the models are independent.</summary>
    private (double Value, double Error) Sum(IEnumerable<(int Model, SparseVector Entries)> shares) =>
        shares.Aggregate((Value: 0.0, Error: 0.0), (sum, share) =>
        {
            LinearEstimate linear = models[share.Model].Linear;
            return linear.Determines(share.Entries)
                ? (
                    sum.Value + share.Entries.Dot(linear.Values),
                    double.Hypot(sum.Error, linear.StandardError(share.Entries))
                )
                : (double.NaN, double.NaN);
        });
}
