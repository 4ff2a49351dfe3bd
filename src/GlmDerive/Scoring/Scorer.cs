using GlmDerive.Designs;
using GlmDerive.Foundation;
using GlmDerive.Models;
using GlmDerive.Scoring.Parts;

namespace GlmDerive.Scoring;

/// <summary>Predicts one kind of quantity, with its standard error and interval. Threads may share it.</summary>
internal abstract class Scorer
{
    /// <exception cref="GlmInputException">The options do not suit each other or the model.</exception>
    public static Scorer Of(FittedContents model, PredictOptions options)
    {
        RefuseMismatch(options);
        bool isOfMean =
            options is
            { Type: PredictionType.Response or PredictionType.Link or PredictionType.Mean or PredictionType.Parameter };
        return
            model is ModelContents glm
            && isOfMean
            && (options.Part is null || options is { Part: "mean", Type: PredictionType.Link })
            ? new GlmScorer(glm, options)
            : new PartScorer(model, [Estimands.Of(model.Parts, options)], options);
    }

    /// <summary>Gives each row a prediction for each level of a factor response, in turn.</summary>
    /// <exception cref="GlmInputException">The response is no factor, or the options do not suit it.</exception>
    public static Scorer OfLevels(FittedContents model, PredictOptions options)
    {
        if (options is not { Type: PredictionType.Response or PredictionType.Probability, Part: null })
        {
            throw new GlmInputException(
                "invalid-option",
                "Probabilities gives the probability of every level. Leave out PredictOptions.Type and Part, "
                    + "or call Predict."
            );
        }

        options = options with { Type = PredictionType.Probability };
        RefuseMismatch(options);
        return new PartScorer(model, Estimands.OfLevels(model.Parts), options);
    }

    /// <summary>Gives each row a prediction at each of <see cref="PredictOptions.Points"/>, in turn.</summary>
    /// <exception cref="GlmInputException">The options do not suit each other or the model.</exception>
    public static Scorer OfPoints(FittedContents model, PredictOptions options)
    {
        PredictOptions[] each = Array.ConvertAll(options.Points!, point => options with { At = point });
        Array.ForEach(each, RefuseMismatch);
        return new PartScorer(model, Array.ConvertAll(each, one => Estimands.Of(model.Parts, one)), options);
    }

    public abstract IEnumerable<ResultBatch<Prediction>> Score(
        IRowSource data,
        string[] carriedColumns,
        RowNotes notes,
        CancellationToken cancellation
    );

    public abstract Prediction Score(IReadOnlyDictionary<string, object?> row);

    public abstract ModelInput[] Inputs { get; }

    public Predictions Score(IRowSource data, CancellationToken cancellation)
    {
        var notes = new RowNotes();
        Prediction[] rows = [.. Score(data, [], notes, cancellation).SelectMany(batch => batch.Results)];
        return new Predictions(rows, notes.Warnings());
    }

    public static PredictionStatus FirstFault(ReadOnlySpan<Prediction> predictions)
    {
        foreach (Prediction prediction in predictions)
        {
            if (prediction.Status != PredictionStatus.Predicted)
            {
                return prediction.Status;
            }
        }

        return PredictionStatus.Predicted;
    }

    /// <summary>Scores a batch, with <paramref name="width"/> results to a row.</summary>
    protected static Prediction[] Results(
        TableBatch batch,
        int width,
        PredictOptions options,
        Action<Prediction[]> fill
    )
    {
        var results = new Prediction[(long)batch.RowCount * width];
        if (options.SkipUnseenLevels)
        {
            (batch.UnseenRows, batch.UndefinedRows) = (new bool[batch.RowCount], new bool[batch.RowCount]);
        }

        fill(results);
        Mark(batch.UndefinedRows, PredictionStatus.UndefinedTerm);
        Mark(batch.UnseenRows, PredictionStatus.UnseenLevel);
        return results;

        void Mark(bool[]? rows, PredictionStatus status)
        {
            for (int row = 0; row < rows?.Length; row++)
            {
                results.AsSpan(row * width, rows[row] ? width : 0).Fill(new() { Status = status });
            }
        }
    }

    private static void RefuseMismatch(PredictOptions options)
    {
        if (!Enum.IsDefined(options.Type))
        {
            throw new ArgumentOutOfRangeException(
                nameof(options),
                options.Type,
                "There is no such type of prediction."
            );
        }

        string at = Advice.Option("PredictOptions.At", "--at"),
            type = Estimands.NameOf(options.Type);
        bool takesPoint = options.Type is PredictionType.Quantile or PredictionType.Survival or PredictionType.Density;
        string? fault = options switch
        {
            { Type: PredictionType.Quantile, At: not (> 0 and < 1) } =>
                $"{type} needs {at}, a probability between 0 and 1, such as 0.5 for the median.",
            _ when takesPoint && !double.IsFinite(options.At ?? double.NaN) =>
                $"{type} needs {at}, the value of the response at which to take it.",
            { At: not null } when !takesPoint =>
                $"{at} is for a quantile, a survival probability or a density, and not for {type}.",
            {
                Part: not null,
                Type: not (PredictionType.Link or PredictionType.Parameter or PredictionType.Probability)
            } => $"{Advice.Option("PredictOptions.Part", "--part")} is for a link, a parameter or a level's "
                + $"probability, and not for {type}.",
            _ => null,
        };
        if (fault is not null)
        {
            throw new GlmInputException("invalid-option", fault);
        }
    }
}

/// <summary>
/// Keeps the last scorer of a model, since a service that scores row after row asks the same each time.
/// </summary>
internal sealed class ScorerCache(FittedContents model)
{
    private Entry? last;

    public Scorer For(PredictOptions options)
    {
        PredictOptions key =
            options.CancellationToken == default ? options : options with { CancellationToken = default };
        return (last is { } entry && entry.Key == key ? entry : last = new(key, Scorer.Of(model, options))).Scorer;
    }

    private sealed record Entry(PredictOptions Key, Scorer Scorer);
}
