using GlmDerive.Designs;
using GlmDerive.Estimation;
using GlmDerive.Estimation.Variances;
using GlmDerive.Inference;
using GlmDerive.Passes.Coordinates;
using MathNet.Numerics.LinearAlgebra;

namespace GlmDerive;

/// <summary>
/// A fitted model. Each figure means what it means in R's <c>summary(glm(…))</c>, and one that does not exist is null.
/// The methods read the data again, which must not have changed. Threads may share it.
/// </summary>
public sealed class GlmFit : IFittedModel
{
    /// <summary>The φ of the log-likelihood: deviance/n where it is free.</summary>
    private readonly double likelihoodDispersion;

    internal GlmFit(GlmProblem problem, Optimum optimum, NullModel? nullFit, FitTrace trace)
    {
        Problem = problem;
        bool isPearson = DispersionIsEstimated && !DispersionIsMaximumLikelihood;
        double? residualDegrees = isPearson ? problem.RowCount - optimum.EffectiveRank : null;
        Fitted = new FittedModel(problem, optimum, DispersionEstimate.Of(problem, optimum), residualDegrees);
        double deviance = Math.Max(optimum.At.Totals.Deviance, 0);
        likelihoodDispersion =
            isPearson && Family.HasDensity && double.IsFinite(deviance) ? deviance / Observations : Fitted.Dispersion;
        (Deviance, NullDeviance) = (Figure.Of(deviance), Figure.Of(Math.Max(nullFit?.Deviance ?? double.NaN, 0)));
        if (problem.HasLikelihood && likelihoodDispersion > 0)
        {
            LinearPredictor[] predictors = LinearPredictor.At(optimum.At.Columns, optimum.At.Position);
            LogLikelihood = Figure.Of(
                (
                    Fitted.Terms is { IsMarginal: true }
                        ? -optimum.Variances!.Criterion / 2
                        : optimum.Shape?.LogLikelihood
                )
                    ?? LogLikelihoods.At(
                        optimum.GlmRows,
                        problem.Statistics.Frequencies,
                        predictors,
                        deviance,
                        likelihoodDispersion
                    )
            );
        }

        Coefficients = new CoefficientTable(Fitted.Coefficients);
        SymbolValues = FittedSymbols.Of(optimum, Fitted.Dispersion);
        Nuisance = FittedSymbols.NuisanceOf(optimum, SymbolValues, Linear);
        Warnings = [.. FitWarnings.Of(problem, Fitted), .. Fitted.CovarianceWarnings];
        Trace = trace.Finish(LogLikelihood, deviance, likelihoodDispersion);
    }

    /// <summary>The formula as it was given.</summary>
    public string Formula => Design.Formula;

    /// <summary>The family as it was given.</summary>
    public Family Family => Problem.Observations.Family;

    /// <summary>The link that was used.</summary>
    public Link Link => Problem.Link;

    /// <summary>The options as they were given.</summary>
    public FitOptions Options => Problem.Options;

    /// <summary>The estimates, their standard errors and their tests.</summary>
    public CoefficientTable Coefficients { get; }

    /// <summary>
    /// False under separation, where the figures are those of a limit. A fit that reaches nothing throws instead.
    /// </summary>
    public bool Converged => Optimum.Separation is null;

    /// <summary>The steps taken over all the rows; where a shape is estimated, the steps in the shape.</summary>
    public int Iterations => Optimum.Iterations;

    /// <summary>The complete rows whose weight is not 0.</summary>
    public long Observations => Problem.Statistics.Count;

    /// <summary>The coefficients that are not aliased.</summary>
    public int Rank => Optimum.Estimable.Count;

    /// <summary>The observations less the <see cref="EffectiveDegreesOfFreedom"/>, rounded.</summary>
    public long ResidualDegreesOfFreedom => Observations - (long)Math.Round(EffectiveDegreesOfFreedom);

    /// <summary>The observations, less 1 if there is an intercept.</summary>
    public long NullDegreesOfFreedom => Observations - (Design.Layout.HasIntercept ? 1 : 0);

    /// <summary>The residual deviance. Null where it is infinite, as a Tweedie's can be at y = 0.</summary>
    public double? Deviance { get; }

    /// <summary>The deviance of the intercept and the offset alone.</summary>
    public double? NullDeviance { get; }

    /// <summary>Pearson's χ².</summary>
    public double? Pearson => Figure.Of(Optimum.At.Totals.Pearson);

    /// <summary>φ: its estimate where it is free, by default Pearson's, and otherwise its fixed value.</summary>
    public double? Dispersion => Figure.Of(Fitted.Dispersion);

    /// <summary>True if φ is estimated. Tests are then t and F, unless that is by maximum likelihood.</summary>
    public bool DispersionIsEstimated => Problem.Observations.Plan.EstimatesDispersion;

    /// <summary>
    /// With a free dispersion at deviance/n, or at its maximum-likelihood estimate if that was asked for. Null for a
    /// quasi family, and for counts that are not whole.
    /// </summary>
    public double? LogLikelihood { get; }

    /// <summary>Akaike's criterion, counting all that was estimated.</summary>
    public double? Aic => (-2 * LogLikelihood) + (2 * ParameterCount);

    /// <summary>Schwarz's criterion.</summary>
    public double? Bic => (-2 * LogLikelihood) + (Math.Log(Observations) * ParameterCount);

    /// <summary>The family's nuisance symbol; null if it has none.</summary>
    public NuisanceValue? Nuisance { get; }

    /// <summary>
    /// A new matrix of the coefficients' covariances. The row and the column of one that has no standard error are NaN.
    /// </summary>
    public Matrix<double> Covariance =>
        Matrix<double>.Build.Dense(Coefficients.Count, Coefficients.Count, (i, j) => CovarianceOf(i, j) ?? double.NaN);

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

    /// <summary>
    /// The likelihood as a function of the coefficients, with the nuisance symbol as <see cref="LogLikelihood"/> has
    /// it.
    /// </summary>
    public GlmLikelihood Likelihood => new(Problem, Optimum.GlmRows, likelihoodDispersion);

    /// <summary>What was learnt, without the rows: it predicts, simulates and validates, and can be saved.</summary>
    public GlmModel Model => field ??= new GlmModel(this);

    internal GlmProblem Problem { get; private set; }

    internal FittedModel Fitted { get; private set; }

    internal Optimum Optimum => Fitted.Optimum;

    internal Design Design => Problem.Observations.Design;

    internal LinearEstimate Linear => Fitted.Linear;

    /// <summary>
    /// In the order of the family's symbols: a huge stand-in for a shape at infinity, and NaN for one that varies by
    /// row.
    /// </summary>
    internal double[] SymbolValues { get; }

    internal bool DispersionIsMaximumLikelihood =>
        Options.Dispersion == DispersionMethod.MaximumLikelihood
        || (DispersionIsEstimated && Problem.VarianceMethod is not (null or VarianceMethod.Smoothing));

    internal double? ParameterCount => Fitted.ParameterCount + (Nuisance?.IsEstimated == true ? 1 : 0);

    internal ulong RowFingerprint => Problem.Statistics.Check!.Fingerprint;

    /// <summary>A confidence interval for each coefficient.</summary>
    public IReadOnlyList<IntervalEstimate> Intervals(
        IntervalMethod method = IntervalMethod.Wald,
        double level = 0.95
    ) => Fitted.Intervals(method, level);

    /// <summary>
    /// Tests the dropping of each term that no interaction contains. A free dispersion stays at the full fit's Pearson
    /// estimate, where the F test of R's <c>drop1</c> takes the deviance over its degrees of freedom.
    /// </summary>
    /// <exception cref="GlmConvergenceException">A reduced model could not be fitted.</exception>
    public IReadOnlyList<TermTest> TestTerms() => Refits.TestTerms(Fitted);

    /// <summary>The same fit, whose analyses and report this token stops in place of the fit's own.</summary>
    public GlmFit WithCancellation(CancellationToken cancellationToken)
    {
        var copy = (GlmFit)MemberwiseClone();
        copy.Fitted = Fitted.With(cancellationToken);
        copy.Problem = (GlmProblem)copy.Fitted.Problem;
        return copy;
    }

    /// <summary>
    /// Estimates an expression in the coefficients, such as <c>-`(Intercept)`/dose</c>, by the delta method.
    /// </summary>
    /// <exception cref="GlmInputException">The expression cannot be read, or has no value at this fit.</exception>
    public IntervalEstimate Estimate(string expression, double level = 0.95)
    {
        ArgumentNullException.ThrowIfNull(expression);
        return Fitted.Estimate(expression, level);
    }

    /// <summary>
    /// The fitted value, the residuals and the influence of each input row, in order; null for a row that was dropped.
    /// </summary>
    public IEnumerable<RowDiagnostics?> Rows() =>
        RowBatches().SelectMany(new Scoring.RowExpectations(Model.Contents).AddTo);

    /// <summary>
    /// The randomised quantile residual of each input row, which is standard normal under the model even for small
    /// counts. Null for a row that takes no part, and throughout if the fit has no likelihood.
    /// </summary>
    /// <param name="seed">The same seed gives the same residuals.</param>
    public IEnumerable<double?> QuantileResiduals(int seed = 1) =>
        Scoring
            .Sampling.QuantileResiduals.Of(Fitted, Model.Contents, seed, Design.Rows)
            .SelectMany(batch => batch.Residuals);

    /// <summary>
    /// Estimates the power p in V = μ^p from the squared residuals: near 1 suggests the Poisson, 2 the gamma, 3 the
    /// inverse Gaussian.
    /// </summary>
    /// <exception cref="GlmInputException">The fitted means are not all positive, or do not differ.</exception>
    public IntervalEstimate EstimateVariancePower(double level = 0.95) =>
        ModelValidation.VariancePower.Of(Fitted, Model.Contents, level);

    /// <summary>The summary, with any warnings.</summary>
    public override string ToString() => Summaries.FitSummary.Text(this);

    IReadOnlyList<ModelInput> IFittedModel.Inputs => Model.Inputs;

    Models.FittedContents IFittedModel.Contents => Model.Contents;

    Predictions IFittedModel.Predict(IRowSource data, PredictOptions? options) => Model.Predict(data, options);

    Prediction IFittedModel.Predict(IReadOnlyDictionary<string, object?> row, PredictOptions? options) =>
        Model.Predict(row, options);

    Comparing.Candidate IFittedModel.AsCandidate(string name) => new(name, Model.Contents, Design.Data);

    internal IEnumerable<DiagnosedBatch> RowBatches(IDesignSource? rows = null) =>
        DiagnosedBatch.All(Fitted, rows ?? Design.Rows);

    internal double? CovarianceOf(int i, int j) => Fitted.CovarianceOf(i, j);
}
