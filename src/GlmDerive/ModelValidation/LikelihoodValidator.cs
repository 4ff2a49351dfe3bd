using GlmDerive.Designs;
using GlmDerive.Families.Densities;
using GlmDerive.Models;
using GlmDerive.Passes.Likelihoods;
using GlmDerive.Scoring;
using GlmDerive.Scoring.Parts;
using MathNet.Numerics.Statistics;

namespace GlmDerive.ModelValidation;

/// <summary>
/// Measures a likelihood model against known responses: always by their likelihood, and by what else their kind allows.
/// A few numbers of each row are held.
/// </summary>
internal sealed class LikelihoodValidator(PartModel model, CancellationToken cancellation)
{
    private const int ResidualSeed = 1;

    /// <summary>E[Y] is proportional to exp(offset) to this share where that is an exposure.</summary>
    private const double ProportionalityTolerance = 1e-9;

    private readonly PartReading reading = PartReading.AsFitted(model);
    private readonly List<JudgedRow> rows = [];
    private readonly RowNotes notes = new();

    private bool IsSeenWhole =>
        model is { Structure: DensityStructure { IsTruncated: false }, Encoding.IsCensored: false };

    private bool MayBeLifetime =>
        model
            is
        {
            Density.IsDiscrete: false,
            Density.MayHaveMassAtZero: false,
            Encoding.IsCensored: true,
            Choice.TruncateAbove: null
        };

    public LikelihoodValidation Run(IRowSource data, RowGrouping? grouping = null, bool skipsUnseenLevels = false)
    {
        foreach (TableBatch batch in reading.Batches(data, grouping?.Columns ?? [], cancellation))
        {
            var statuses = new PredictionStatus[batch.RowCount];
            var judged = new JudgedRow?[batch.RowCount];
            batch.SkipUnseenLevels(skipsUnseenLevels);
            reading.ForEach(
                batch,
                row => judged[row.Index] = Judge(row, grouping, out statuses[row.Index]),
                cancellation
            );
            notes.Add(batch, row => statuses[row]);
            rows.AddRange(judged.OfType<JudgedRow>());
        }

        List<GlmWarning> warnings = notes.Warnings("had to be left out");
        if (rows.Count == 0)
        {
            throw Validator.NoRows(data, warnings);
        }

        LikelihoodValidation common = ByLikelihood(warnings);
        return model.Density is null ? WithLevels(common)
            : IsSeenWhole ? WithExpectations(common, warnings, grouping)
            : rows.TrueForAll(row => row.Lifetime is not null) ? WithLifetimes(common, grouping)
            : common;
    }

    private static ScoredRow Expectation(PartRow row, double y)
    {
        RowPredictors predictors = row.Predictors;
        double expected = predictors.Distribution().Mean;
        double rate = row.Offset == 0 ? expected : predictors.Distribution(predictors.Moved(0, -row.Offset)).Mean;
        bool hasExposure =
            predictors.Model.Encoding.HasOffset
            && Math.Abs((rate * Math.Exp(row.Offset)) - expected) <= ProportionalityTolerance * expected;
        return new(
            y,
            row.UserWeight * row.Denominator,
            row.Cases,
            row.Offset,
            expected,
            hasExposure ? rate : double.NaN,
            Math.Pow(y - expected, 2)
        );
    }

    private static Lifetime? LifetimeOf(PartRow row, Observation observed)
    {
        if (!observed.IsExact && observed.Upper != double.PositiveInfinity)
        {
            return null;
        }

        RowDistribution y = row.Predictors.Distribution();
        double hazard =
            y.LogBetween(observed.TruncatedBelow, double.PositiveInfinity)
            - y.LogBetween(observed.From, double.PositiveInfinity);
        return new(observed.TruncatedBelow, observed.From, observed.IsExact, row.UserWeight, y.Quantile(0.5), hazard);
    }

    private static (double Hit, double SquaredError) Classify(double[] probabilities, int level)
    {
        double most = probabilities.Max();
        return (
            probabilities[level] == most ? 1.0 / probabilities.Count(p => p == most) : 0,
            probabilities.Select((p, other) => Math.Pow(p - (other == level ? 1 : 0), 2)).Sum()
        );
    }

    private JudgedRow? Judge(PartRow row, RowGrouping? grouping, out PredictionStatus status)
    {
        status =
            !row.TakesPart ? PredictionStatus.Predicted
            : row.HasUnseenLevel ? PredictionStatus.UnseenLevel
            : row.Predictors.Status();
        if (!row.TakesPart || status != PredictionStatus.Predicted)
        {
            return null;
        }

        row.RequirePossible();
        Observation observed = row.Observed;
        double logLikelihood = row.LogLikelihood();
        return new(row.Multiplicity, logLikelihood, row.QuantileResidual(ResidualSeed))
        {
            ImpossibleAt = double.IsFinite(logLikelihood) ? null : row.Place,
            Group = grouping?.Of(row),
            Scored = IsSeenWhole ? Expectation(row, observed.Lower) : default,
            Lifetime = MayBeLifetime ? LifetimeOf(row, observed) : null,
            Level = model.Density is null ? Classify(row.Predictors.Probabilities(), (int)observed.Lower) : default,
        };
    }

    private LikelihoodValidation ByLikelihood(List<GlmWarning> warnings)
    {
        if (rows.Find(row => row.ImpossibleAt is not null) is { } first)
        {
            warnings.Add(
                new(
                    "impossible",
                    "The model gives some responses no probability, or an infinite density, so the rows "
                        + $"have no log-likelihood. The first is {first.ImpossibleAt}."
                )
            );
        }

        double total = rows.Sum(row => row.LogLikelihood);
        (double mean, double deviation) = rows.Select(row => row.Residual).OfType<double>().MeanStandardDeviation();
        return new()
        {
            Observations = rows.Count,
            LogLikelihood = Figure.Of(total),
            MeanLogLikelihood = Figure.Of(total / rows.Sum(row => row.Multiplicity)),
            ResidualMean = Figure.Of(mean),
            ResidualStandardDeviation = Figure.Of(deviation),
            Warnings = warnings,
        };
    }

    private LikelihoodValidation WithLevels(LikelihoodValidation common)
    {
        double cases = rows.Sum(row => row.Multiplicity);
        return common with
        {
            Accuracy = rows.Sum(row => row.Multiplicity * row.Level.Hit) / cases,
            BrierScore = rows.Sum(row => row.Multiplicity * row.Level.SquaredError) / cases,
        };
    }

    private LikelihoodValidation WithExpectations(
        LikelihoodValidation common,
        List<GlmWarning> warnings,
        RowGrouping? grouping
    )
    {
        if (!rows.TrueForAll(row => double.IsFinite(row.Scored.Expected)))
        {
            warnings.Add(
                new(
                    "infinite",
                    "The expectation of some responses is infinite or does "
                        + "not exist, so only their likelihood is measured."
                )
            );
            return common;
        }

        bool byRate = rows.TrueForAll(row => row.Scored.HasRate);
        IEnumerable<TieGroup> groups = rows.Select(row => row.Scored.Ranked(byRate));
        var ranked = Ranking.Of(groups);
        double? gini = rows.TrueForAll(row => row.Scored.Response >= 0) ? Figure.Of(ranked.Gini()) : null;
        return WithDeciles(common, ranked) with
        {
            Grouped = GroupedAmounts.Of(grouping, rows.Select(row => row.Group), groups),
            Gini = gini,
            NormalizedGini = Ranking.Normalised(gini, Ranking.PerfectGini(groups)),
        };
    }

    private LikelihoodValidation WithLifetimes(LikelihoodValidation common, RowGrouping? grouping)
    {
        Lifetime[] lives = [.. rows.Select(row => row.Lifetime!)];
        IEnumerable<TieGroup> events = lives.Select(life => new TieGroup(
            -life.Median,
            Rows: 1,
            life.Weight,
            life.Fails ? life.Weight : 0,
            life.Weight * life.Hazard,
            life.Weight * life.Weight * life.Hazard
        ));
        return WithDeciles(common, Ranking.Of(events)) with
        {
            Grouped = GroupedAmounts.Of(grouping, rows.Select(row => row.Group), events),
            Concordance = Concordance.Of(lives),
        };
    }

    private static LikelihoodValidation WithDeciles(LikelihoodValidation common, Ranking ranked) =>
        double.IsFinite(ranked.Total.Expected)
            ? common with
            {
                Actual = ranked.Total.Actual,
                Expected = ranked.Total.Expected,
                Deciles = ranked.Deciles(),
            }
            : common;

    private sealed record JudgedRow(double Multiplicity, double LogLikelihood, double? Residual)
    {
        /// <summary>The row's place, if its log-likelihood is not finite.</summary>
        public string? ImpossibleAt { get; init; }

        public string? Group { get; init; }

        public ScoredRow Scored { get; init; }

        public Lifetime? Lifetime { get; init; }

        public (double Hit, double SquaredError) Level { get; init; }
    }
}
