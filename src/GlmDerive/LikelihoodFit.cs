using GlmDerive.Comparing;
using GlmDerive.Designs;
using GlmDerive.Estimation.Likelihoods;
using GlmDerive.Foundation;
using GlmDerive.Inference;
using GlmDerive.Models;
using GlmDerive.Optimisation;
using GlmDerive.Passes.Likelihoods;
using GlmDerive.Scoring;
using GlmDerive.Scoring.Parts;
using MathNet.Numerics.LinearAlgebra;

namespace GlmDerive;

/// <summary>
/// A fit by maximum likelihood in every parameter: of a distribution, a family with further parts, censored or
/// truncated rows, or a factor response. Standard errors come from the joint observed information, and tests are z. The
/// methods read the data again, which must not have changed. Threads may share it.
/// </summary>
public sealed class LikelihoodFit : IFittedModel
{
    internal LikelihoodFit(LikelihoodProblem problem)
    {
        Problem = problem;
        var trace = new FitTrace(problem.Options, problem.Observations.Layout.Reported);
        LikelihoodOptimum found = problem.Fit(trace.Observer);
        Fitted = new FittedModel(problem, found.Optimum, dispersion: 1, testDegreesOfFreedom: null);
        Coefficients = new CoefficientTable(Fitted.Coefficients);
        Point last = found.Optimum.At;
        LogLikelihood =
            -(
                Fitted.Terms is { IsMarginal: true }
                    ? found.Optimum.Variances!.Criterion
                    : last.Objective - last.Totals.Penalty
            ) / 2;
        Parts = PartFigures.Of(Structure, Fitted);
        Warnings = [.. LikelihoodWarnings.Of(problem, Fitted, found.OtherMaximum), .. Fitted.CovarianceWarnings];
        Trace = trace.Finish(LogLikelihood, double.NaN, 1);
    }

    /// <summary>The formula as it was given.</summary>
    public string Formula => Design.Formula;

    /// <summary>The name of the family or the distribution, or <c>Multinomial</c> or <c>Ordinal</c>.</summary>
    public string Name => Structure.Choice.Name;

    /// <summary>The options as they were given.</summary>
    public FitOptions Options => Problem.Options;

    /// <summary>The estimates of every part in turn. Those after the first part's are named as <c>zi~age</c>.</summary>
    public CoefficientTable Coefficients { get; }

    /// <summary>The linear predictors, in the coefficients' order.</summary>
    public IReadOnlyList<ModelPart> Parts { get; }

    /// <summary>
    /// False under separation, where the figures are those of a limit. A fit that reaches nothing throws instead.
    /// </summary>
    public bool Converged => Warnings.All(warning => warning.Code != "separation");

    /// <summary>The steps taken over all the rows.</summary>
    public int Iterations => Fitted.Optimum.Iterations;

    /// <summary>The complete rows whose weight is not 0.</summary>
    public long Observations => Problem.RowCount;

    /// <summary>The coefficients that are not aliased.</summary>
    public int Rank => Fitted.Optimum.Estimable.Count;

    /// <summary>With every constant.</summary>
    public double LogLikelihood { get; }

    /// <summary>Akaike's criterion, counting every coefficient. Null under an elastic net.</summary>
    public double? Aic => (-2 * LogLikelihood) + (2 * Fitted.ParameterCount);

    /// <summary>
    /// Schwarz's criterion. Where weights are counts of a factor response, the sample's size is their sum.
    /// </summary>
    public double? Bic => (-2 * LogLikelihood) + (Math.Log(Problem.SampleSize) * Fitted.ParameterCount);

    /// <summary>
    /// A new matrix of the coefficients' covariances. The row and the column of one that has no standard error are NaN.
    /// </summary>
    public Matrix<double> Covariance =>
        Matrix<double>.Build.Dense(Coefficients.Count, Coefficients.Count, (i, j) =>
            Fitted.CovarianceOf(i, j) ?? double.NaN
        );

    /// <summary>Each smooth, in the formula's order.</summary>
    public IReadOnlyList<SmoothTerm> Smooths => Fitted.Terms?.Smooths ?? [];

    /// <summary>Each random intercept and slope, in the formula's order.</summary>
    public IReadOnlyList<RandomEffect> RandomEffects => Fitted.Terms?.RandomEffects ?? [];

    /// <summary>Null unless the fit had <see cref="FitOptions.Penalty"/>.</summary>
    public PenaltyEstimate? Penalty => Fitted.Terms?.Penalty;

    /// <summary>
    /// The <see cref="Rank"/>, with a penalised coefficient counted by the share that it is not shrunk.
    /// </summary>
    public double EffectiveDegreesOfFreedom => Fitted.Optimum.EffectiveRank;

    /// <summary>What the reader of these figures must know.</summary>
    public IReadOnlyList<GlmWarning> Warnings { get; }

    /// <summary>Each iteration from the start on, if <see cref="FitOptions.Trace"/> was set.</summary>
    public IReadOnlyList<FitIteration> Trace { get; }

    /// <summary>What was learnt, without the rows: it predicts, simulates and validates, and can be saved.</summary>
    public LikelihoodModel Model =>
        field ??= new(
            new LikelihoodContents
            {
                Structure = Structure,
                Coefficients = Coefficients,
                Linear = Fitted.Linear,
                Terms = Fitted.Terms,
                Warnings = Warnings,
                Observations = Observations,
                Cases = Problem.SampleSize,
                Fingerprint = Problem.Fingerprint,
                LogLikelihood = LogLikelihood,
                IsRobust = Options.IsRobust,
                MissingMarkers = FittedContents.MarkersOf(Problem.Source),
            }
        );

    internal LikelihoodProblem Problem { get; private set; }

    internal FittedModel Fitted { get; private set; }

    internal LikelihoodStructure Structure => Problem.Observations.Structure;

    internal Design Design => Problem.Observations.Design;

    /// <summary>The part of this name, such as <c>zi</c>.</summary>
    /// <exception cref="KeyNotFoundException">There is none.</exception>
    public ModelPart Part(string name) =>
        Parts.FirstOrDefault(part => part.Name == SymbolName.AsDeclared(name, Structure.Choice.SymbolNames))
        ?? throw new KeyNotFoundException(
            $"No part is named '{name}'. The parts are {string.Join(", ", Parts.Select(part => part.Name))}."
        );

    /// <inheritdoc cref="GlmFit.Intervals"/>
    public IReadOnlyList<IntervalEstimate> Intervals(
        IntervalMethod method = IntervalMethod.Wald,
        double level = 0.95
    ) => Fitted.Intervals(method, level);

    /// <summary>
    /// Tests the dropping of each term that no interaction contains, in each part, by the likelihood ratio. A
    /// multinomial's term is dropped for all its levels at once.
    /// </summary>
    /// <exception cref="GlmConvergenceException">A reduced model could not be fitted.</exception>
    public IReadOnlyList<TermTest> TestTerms() => Refits.TestTerms(Fitted);

    /// <summary>The same fit, whose analyses and report this token stops in place of the fit's own.</summary>
    public LikelihoodFit WithCancellation(CancellationToken cancellationToken)
    {
        var copy = (LikelihoodFit)MemberwiseClone();
        copy.Fitted = Fitted.With(cancellationToken);
        copy.Problem = (LikelihoodProblem)copy.Fitted.Problem;
        return copy;
    }

    /// <inheritdoc cref="GlmFit.Estimate"/>
    public IntervalEstimate Estimate(string expression, double level = 0.95)
    {
        ArgumentNullException.ThrowIfNull(expression);
        return Fitted.Estimate(expression, level);
    }

    /// <summary>
    /// E[Y], the quantile residual and the log-likelihood of each input row, in order; null for a row that was dropped.
    /// </summary>
    /// <param name="seed">The same seed gives the same residuals.</param>
    public IEnumerable<LikelihoodRow?> Rows(int seed = 1) => RowBatches(seed, []).SelectMany(batch => batch.Results);

    /// <summary>The summary, with any warnings.</summary>
    public override string ToString() => Summaries.FitSummary.Text(this);

    IReadOnlyList<ModelInput> IFittedModel.Inputs => Model.Inputs;

    FittedContents IFittedModel.Contents => Model.Contents;

    Predictions IFittedModel.Predict(IRowSource data, PredictOptions? options) => Model.Predict(data, options);

    Prediction IFittedModel.Predict(IReadOnlyDictionary<string, object?> row, PredictOptions? options) =>
        Model.Predict(row, options);

    Candidate IFittedModel.AsCandidate(string name) => new(name, Model.Contents, Design.Data);

    internal IEnumerable<ResultBatch<LikelihoodRow?>> RowBatches(int seed, string[] carriedColumns) =>
        OwnRows().Figures(seed, carriedColumns);

    /// <summary>The rows that take part, one after another in the same object.</summary>
    internal IEnumerable<PartRow> FittedRows() => OwnRows().TakingPart();

    private FittedRows OwnRows() => new(Model.Contents.Parts, Design, Problem.Observations.Parallelism);
}
