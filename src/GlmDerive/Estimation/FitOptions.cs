namespace GlmDerive;

/// <summary>How the coefficients' covariance is estimated.</summary>
public enum CovarianceKind
{
    /// <summary>The inverse of the expected information.</summary>
    Expected,

    /// <summary>The inverse of the observed information.</summary>
    Observed,

    /// <summary>The sandwich estimate.</summary>
    HC0,

    /// <summary>The sandwich estimate times n/(n − p).</summary>
    HC1,

    /// <summary>The sandwich estimate, each squared score over 1 − leverage.</summary>
    HC2,

    /// <summary>The sandwich estimate, each squared score over (1 − leverage)².</summary>
    HC3,
}

/// <summary>How a free dispersion is estimated.</summary>
public enum DispersionMethod
{
    /// <summary>Pearson's χ² over its degrees of freedom. Tests are t and F.</summary>
    Pearson,

    /// <summary>By maximum likelihood, as <c>MASS::gamma.dispersion</c> does. Tests are z and χ².</summary>
    MaximumLikelihood,
}

/// <summary>The choices of a fit. The defaults suit nearly every model.</summary>
public sealed record FitOptions
{
    /// <summary>The link; the family's default if null.</summary>
    public Link? Link { get; init; }

    /// <summary>
    /// The column of prior weights: row i has the dispersion φ/wᵢ. For a binomial proportion they are the trials. Where
    /// no column has this name it is an expression, such as <c>1/dist^2</c>.
    /// </summary>
    public string? Weights { get; init; }

    /// <summary>
    /// Computed columns, each as <c>NAME = EXPRESSION</c>, for the formula, later definitions, the weights and the
    /// subset. They are saved with the model.
    /// </summary>
    public IReadOnlyList<string>? Definitions { get; init; }

    /// <summary>
    /// A condition, such as <c>age >= 18</c>. The fit is as if the data held only the rows where it is true.
    /// </summary>
    public string? Subset { get; init; }

    /// <summary>
    /// Symbols of the family that vary by row, each with its column. <see cref="Family.Fix"/> sets one to a number.
    /// </summary>
    public IReadOnlyDictionary<string, string>? SymbolColumns { get; init; }

    /// <summary>
    /// For a likelihood fit: rows are seen only if Y is above this, as with a deductible. A number or a column.
    /// </summary>
    public string? TruncateBelow { get; init; }

    /// <summary>For a likelihood fit: rows are seen only if Y is at most this. A number or a column.</summary>
    public string? TruncateAbove { get; init; }

    /// <summary>How to step.</summary>
    public Solver Solver { get; init; }

    /// <summary>The coefficients to start from, in the design's order.</summary>
    public IReadOnlyList<double>? Start { get; init; }

    /// <summary>
    /// The search ends when its next step is shorter than this many standard errors. The default is 1e-8.
    /// </summary>
    public double? Tolerance { get; init; }

    /// <summary>
    /// The most steps of one search. The default is 500; 5,000 for IRLS and Fisher scoring, and 200,000 for the
    /// gradient.
    /// </summary>
    public int? MaxIterations { get; init; }

    /// <summary>How to estimate the covariance.</summary>
    public CovarianceKind Covariance { get; init; }

    /// <summary>
    /// The column that groups dependent rows, or two as in <c>firm,year</c>. The covariance is then HC0 by cluster,
    /// times G/(G − 1); under <see cref="CovarianceKind.HC1"/>, times (n − 1)/(n − p) as well.
    /// </summary>
    public string? Cluster { get; init; }

    /// <summary>How to estimate a free dispersion. If null, a GLM takes Pearson's estimate.</summary>
    public DispersionMethod? Dispersion { get; init; }

    /// <summary>
    /// Maximises the likelihood times Jeffreys' prior, which is finite under separation. For a fixed dispersion.
    /// </summary>
    public bool Firth { get; init; }

    /// <summary>A ridge, a lasso or an elastic net. There are then no standard errors.</summary>
    public PenaltyOptions? Penalty { get; init; }

    /// <summary>Estimates the variances of random effects by restricted maximum likelihood.</summary>
    public bool Reml { get; init; }

    /// <summary>Records the deviance and the coefficients after each iteration.</summary>
    public bool Trace { get; init; }

    /// <summary>
    /// The most threads to use; every processor if null. The result is the same to the last bit for any number.
    /// </summary>
    public int? MaxThreads { get; init; }

    /// <summary>Hears of each iteration.</summary>
    public IProgress<GlmProgress>? Progress { get; init; }

    /// <summary>Ends the fit, and any later analysis of it, with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }

    /// <summary>Runs the passes over a source in place of this process's threads.</summary>
    internal Func<IRowSource, Partitions.IExecutor>? Executor { get; init; }

    internal bool IsRobust => Penalty is null && (Cluster is not null || Covariance >= CovarianceKind.HC0);

    /// <summary>What numbers the clusters, or the folds.</summary>
    internal string? Grouping => Penalty?.FoldColumn ?? Cluster;
}
