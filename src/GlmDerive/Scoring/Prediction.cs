using System.Collections;

namespace GlmDerive;

/// <summary>Whether a row has a prediction, and if not, why.</summary>
public enum PredictionStatus
{
    /// <summary>A value that the model needs is missing.</summary>
    MissingValue,

    /// <summary>It has one.</summary>
    Predicted,

    /// <summary>It depends on a coefficient that is aliased or infinite.</summary>
    Undetermined,

    /// <summary>
    /// The linear predictor gives a mean outside the family's range, as a negative count under the identity link.
    /// </summary>
    OutOfRange,

    /// <summary>What was asked for is infinite, does not exist, or could not be computed.</summary>
    Infinite,

    /// <summary>
    /// A factor has a level that the fit did not see. Only under <see cref="PredictOptions.SkipUnseenLevels"/>.
    /// </summary>
    UnseenLevel,

    /// <summary>
    /// A term is undefined or infinite, as the logarithm of 0 is, or a number lies beyond the breaks of <c>cut</c>.
    /// Only under <see cref="PredictOptions.SkipUnseenLevels"/>.
    /// </summary>
    UndefinedTerm,
}

/// <summary>The prediction for one row. A figure that does not exist is null.</summary>
public readonly record struct Prediction
{
    /// <summary>Why there is no <see cref="Value"/>, if there is none.</summary>
    public PredictionStatus Status { get; init; }

    /// <summary>The estimate.</summary>
    public double? Value { get; init; }

    /// <summary>Its standard error, by the delta method.</summary>
    public double? StandardError { get; init; }

    /// <summary>
    /// The lower bound of a confidence interval that is built on the link scale or, where several parts move the
    /// estimate, on a log or logit scale. It does not bound a single new response.
    /// </summary>
    public double? Lower { get; init; }

    /// <summary>The upper bound of that interval.</summary>
    public double? Upper { get; init; }

    /// <summary>
    /// The row is in a level of a random effect that the fit did not see. That effect is taken as 0, and its variance
    /// is in the standard error and the interval.
    /// </summary>
    public bool HasNewLevel { get; init; }

    internal static Prediction Of(double value, double error, double lower, double upper) =>
        !double.IsFinite(value)
            ? new() { Status = PredictionStatus.Infinite }
            : new()
            {
                Status = PredictionStatus.Predicted,
                Value = value,
                StandardError = Figure.Of(error),
                Lower = Figure.Of(lower),
                Upper = Figure.Of(upper),
            };
}

/// <summary>A prediction for each input row, in order.</summary>
public sealed class Predictions : IReadOnlyList<Prediction>
{
    private readonly Prediction[] rows;

    internal Predictions(Prediction[] rows, IReadOnlyList<GlmWarning> warnings) =>
        (this.rows, Warnings) = (rows, warnings);

    /// <summary>Which rows have no prediction, and what the reader of the data assumed.</summary>
    public IReadOnlyList<GlmWarning> Warnings { get; }

    /// <inheritdoc/>
    public int Count => rows.Length;

    /// <inheritdoc/>
    public Prediction this[int index] => rows[index];

    /// <inheritdoc/>
    public IEnumerator<Prediction> GetEnumerator() => ((IEnumerable<Prediction>)rows).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
