using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.Models;
using GlmDerive.ModelValidation;
using GlmDerive.Sampling;
using GlmDerive.Scoring;

namespace GlmDerive;

/// <summary>
/// What a fit learnt, without its rows: all that is needed to score new ones. <see cref="GlmFit.Model"/> gives one, and
/// so does a model file. It never changes, so threads may share it.
/// </summary>
public sealed class GlmModel
{
    private Scorer? lastScorer;

    internal GlmModel(Family family, Link link, ModelContents contents) =>
        (Family, Link, Contents, Formulas) = (family, link, contents, family.Bind(link));

    /// <summary>The formula as it was given.</summary>
    public string Formula => Encoding.Formula;

    /// <summary>The family, with the symbols that were set.</summary>
    public Family Family { get; }

    /// <summary>The link that was used.</summary>
    public Link Link { get; }

    /// <summary>The estimates, their standard errors and their tests.</summary>
    public CoefficientTable Coefficients => Contents.Coefficients;

    /// <summary>The warnings of the fit.</summary>
    public IReadOnlyList<GlmWarning> Warnings => Contents.Warnings;

    internal ModelContents Contents { get; }

    internal RowModel Formulas { get; }

    internal DesignEncoding Encoding => Contents.Encoding;

    /// <summary>Predicts for each row, in order.</summary>
    /// <param name="data">Rows with the columns that the terms and the offsets use.</param>
    /// <param name="options">What to predict; by default E[Y], with a 95% interval.</param>
    /// <exception cref="GlmInputException">
    /// A column is absent, a level was not in the fit, or a term is undefined.
    /// </exception>
    public Predictions Predict(IRowSource data, PredictOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        var notes = new RowNotes();
        Prediction[] rows =
        [
            .. ScorerFor(options)
                .Score(data, [], notes, options?.CancellationToken ?? default)
                .SelectMany(batch => batch.Results),
        ];
        return new Predictions(rows, notes.Warnings());
    }

    /// <summary>Predicts for one row, without making a table.</summary>
    /// <param name="row">
    /// A number or a text for each column that the terms and the offsets use. Null is a missing value.
    /// </param>
    /// <param name="options">What to predict; by default E[Y], with a 95% interval.</param>
    /// <exception cref="GlmInputException">
    /// A column is absent, a level was not in the fit, or a term is undefined.
    /// </exception>
    public Prediction Predict(IReadOnlyDictionary<string, object?> row, PredictOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(row);
        return ScorerFor(options).Score(row);
    }

    /// <summary>
    /// Draws a response for each row from the fitted distribution; for <c>cbind</c>, the successes. Null where there is
    /// no prediction.
    /// </summary>
    /// <param name="data">
    /// Rows as for a prediction, with the weights or the counts where those give the trials or divide the dispersion.
    /// </param>
    /// <param name="seed">The same seed gives the same draws.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="GlmInputException">
    /// The family has no density, or the rows are refused as for a prediction.
    /// </exception>
    public IReadOnlyList<double?> Simulate(IRowSource data, int seed, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        return
        [
            .. new Simulator(this, seed, draws: 1)
                .Draw(data, [], new RowNotes(), cancellationToken)
                .SelectMany(batch => batch.Results)
                .Select(draws => draws?[0]),
        ];
    }

    /// <summary>
    /// Judges the predictions against the responses in some rows, which are best not those of the fit.
    /// </summary>
    /// <param name="data">Rows with every column that the fit used, the response and the weights included.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="GlmInputException">No row can be judged, or the rows are refused as for a fit.</exception>
    public Validation Validate(IRowSource data, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        return new Validator(this, cancellationToken).Run(data);
    }

    /// <summary>The rows in which a condition is true, to predict, simulate or validate.</summary>
    /// <param name="data">The rows. A table gives a table, and a stream a stream.</param>
    /// <param name="condition">A condition, such as <c>year == 2024</c>. It may use the model's definitions.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="GlmInputException">The condition cannot be read, or is true in no row.</exception>
    public IRowSource Subset(IRowSource data, string condition, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(condition);
        return Encoding.Select(data, condition, cancellationToken).Rows;
    }

    /// <summary>The family, the link and the formula.</summary>
    public override string ToString() => $"{Family.Name}, {Link.Name} link: {Formula}";

    /// <summary>A service that scores row after row asks the same each time.</summary>
    private Scorer ScorerFor(PredictOptions? options)
    {
        options ??= PredictOptions.Default;
        return lastScorer is { } last && last.Type == options.Type && last.Level == options.Level
            ? last
            : lastScorer = new Scorer(this, options.Type, options.Level);
    }
}
