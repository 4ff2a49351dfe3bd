using GlmDerive.Comparing;
using GlmDerive.Estimation;
using GlmDerive.Estimation.Input;
using GlmDerive.Estimation.Likelihoods;
using GlmDerive.Inference;
using GlmDerive.Marginals;
using GlmDerive.Models;
using GlmDerive.ModelValidation;
using GlmDerive.Passes.Likelihoods;
using GlmDerive.Tariffs;
using MathNet.Numerics.LinearAlgebra;

namespace GlmDerive;

/// <summary>Fits generalised linear models.</summary>
public static class Glm
{
    /// <summary>
    /// Fits a model given by an R formula, such as <c>claims ~ age + region + offset(log(exposure))</c>.
    /// </summary>
    /// <param name="formula">The response and the terms.</param>
    /// <param name="data">A <see cref="Table"/>, or a source that is read again on each pass.</param>
    /// <param name="family">The distribution of the response.</param>
    /// <param name="options">The link, the weights and other choices.</param>
    /// <exception cref="GlmInputException">The formula, the data or an option was refused.</exception>
    /// <exception cref="GlmConvergenceException">No estimate was reached.</exception>
    public static GlmFit Fit(string formula, IRowSource data, Family family, FitOptions? options = null)
    {
        GlmProblem problem = Pose(formula, data, family, options);
        var trace = new FitTrace(problem.Options, problem.Observations.Layout.Reported);
        try
        {
            (Optimum optimum, NullModel? nullFit) = problem.Fit(trace.Observer);
            return new GlmFit(problem, optimum, nullFit, trace);
        }
        catch (GlmConvergenceException failure) when (ExposureHint.Advice(problem) is { } advice)
        {
            throw new GlmConvergenceException($"{failure.Message} {advice}", failure.LastIterate);
        }
    }

    /// <summary>
    /// Fits a model given by its whole design matrix. The coefficients are named x1, x2, …, and a first column of ones
    /// (Intercept).
    /// </summary>
    /// <param name="x">The design, one row an observation. No intercept is added.</param>
    /// <param name="y">The response.</param>
    /// <param name="family">The distribution of the response.</param>
    /// <param name="options">The link and other choices that name no column.</param>
    /// <param name="weights">Prior weights.</param>
    /// <param name="offset">Added to the linear predictor.</param>
    /// <inheritdoc cref="Fit(string, IRowSource, Family, FitOptions?)" path="/exception"/>
    public static GlmFit Fit(
        Matrix<double> x,
        Vector<double> y,
        Family family,
        FitOptions? options = null,
        Vector<double>? weights = null,
        Vector<double>? offset = null
    )
    {
        ArgumentNullException.ThrowIfNull(x);
        ArgumentNullException.ThrowIfNull(y);
        (string formula, Table table) = MatrixData.ToTable(x, y, weights, offset);
        return Fit(
            formula,
            table,
            family,
            weights is null ? options : (options ?? new()) with { Weights = MatrixData.Weights }
        );
    }

    /// <summary>
    /// Fits a distribution by maximum likelihood. The formula's first part models its first parameter, and further
    /// parts the others: <c>y ~ x; sigma ~ z</c>. A parameter with neither a part nor a value is one constant.
    /// </summary>
    /// <param name="formula">
    /// The response, which may be <c>Surv(…)</c>, and the parts, which may include <c>zi</c> or <c>hurdle</c>.
    /// </param>
    /// <param name="data">A <see cref="Table"/>, or a source that is read again on each pass.</param>
    /// <param name="distribution">The distribution of the response, with the symbols that are set.</param>
    /// <param name="options">A link, the weights, any truncation and other choices.</param>
    /// <inheritdoc cref="Fit(string, IRowSource, Family, FitOptions?)" path="/exception"/>
    public static LikelihoodFit Fit(
        string formula,
        IRowSource data,
        Distribution distribution,
        FitOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(distribution);
        return Fit(formula, data, new LikelihoodChoice { Distribution = distribution }, options);
    }

    /// <summary>
    /// Fits a family by maximum likelihood in everything, a dispersion too. It takes further parts, as in <c>y ~ x; k ~
    /// z; zi ~ w</c>, a <c>Surv(…)</c> response, and truncation.
    /// </summary>
    /// <inheritdoc cref="Fit(string, IRowSource, Family, FitOptions?)" path="/param"/>
    /// <inheritdoc cref="Fit(string, IRowSource, Family, FitOptions?)" path="/exception"/>
    public static LikelihoodFit FitLikelihood(
        string formula,
        IRowSource data,
        Family family,
        FitOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(family);
        return Fit(formula, data, new LikelihoodChoice { Family = family }, options);
    }

    /// <summary>
    /// Fits a factor response, with ln(P(level)/P(first level)) linear in the terms. Weights are counts.
    /// </summary>
    /// <inheritdoc cref="Fit(string, IRowSource, Family, FitOptions?)" path="/exception"/>
    public static LikelihoodFit FitMultinomial(string formula, IRowSource data, FitOptions? options = null) =>
        Fit(formula, data, new LikelihoodChoice { Categories = CategoryModel.Multinomial }, options);

    /// <summary>
    /// Fits an ordered factor response, with g(P(Y ≤ level)) = ζ − η for a link g on (0, 1), by default the logit.
    /// Weights are counts.
    /// </summary>
    /// <inheritdoc cref="Fit(string, IRowSource, Family, FitOptions?)" path="/exception"/>
    public static LikelihoodFit FitOrdinal(string formula, IRowSource data, FitOptions? options = null) =>
        Fit(formula, data, new LikelihoodChoice { Categories = CategoryModel.Ordinal }, options);

    /// <summary>
    /// The likelihood of a model, without fitting it. The family's nuisance symbol must be set; a quasi family takes φ
    /// = 1.
    /// </summary>
    /// <inheritdoc cref="Fit(string, IRowSource, Family, FitOptions?)" path="/param"/>
    /// <exception cref="GlmInputException">The formula, the data or an option was refused.</exception>
    public static GlmLikelihood Likelihood(string formula, IRowSource data, Family family, FitOptions? options = null)
    {
        GlmProblem problem = Pose(formula, data, family, options);
        if (family.HasDensity && problem.Observations.Plan is { EstimatesShape: true } or { EstimatesDispersion: true })
        {
            string name = family.Symbols[problem.Observations.Plan.Nuisance].Name;
            throw new GlmInputException(
                "unset-symbol",
                $"The likelihood needs a value for '{name}' of the {family.Name} family. "
                    + "Pass it to the family's constructor, or use the Likelihood of a fit."
            );
        }

        return new GlmLikelihood(problem, problem.Observations, problem.Observations.Plan.FixedDispersion);
    }

    /// <summary>Fits counts that follow one multinomial, with ln p linear in the terms.</summary>
    /// <param name="formula">
    /// <c>n ~ a + b</c> reads one row for each cell; <c>~ a + b</c> counts raw rows into the full table.
    /// </param>
    /// <param name="data">The cells, or the raw rows.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <inheritdoc cref="Fit(string, IRowSource, Family, FitOptions?)" path="/exception"/>
    public static LoglinearFit Loglinear(string formula, IRowSource data, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(formula);
        ArgumentNullException.ThrowIfNull(data);
        var table = Contingency.CellTable.Of(formula, data, cancellationToken);
        return new LoglinearFit(
            formula,
            table,
            Fit(
                table.Formula,
                table.Rows,
                new PoissonFamily(),
                new FitOptions { CancellationToken = cancellationToken }
            )
        );
    }

    /// <summary>
    /// Compares fits of the same rows by AIC and BIC, and tests each against the one before it where they are nested.
    /// </summary>
    /// <param name="fits">Two or more fits, whose data are read again.</param>
    /// <exception cref="GlmInputException">They differ in their rows, responses or weights.</exception>
    public static ModelComparison Compare(params IReadOnlyList<GlmFit> fits)
    {
        ArgumentNullException.ThrowIfNull(fits);
        foreach (GlmFit fit in fits)
        {
            fit.Design.RequireUnchanged();
        }

        return new(
            Compared(fits, null, fits is [var first, ..] ? first.Options.CancellationToken : default),
            fits.Select(fit => fit.Model)
        );
    }

    /// <summary>Compares saved models as <see cref="Compare(IReadOnlyList{GlmFit})"/> compares fits.</summary>
    /// <param name="models">Two or more models.</param>
    /// <param name="data">
    /// The rows that they were fitted to. Without them there is no score test, and nesting must show in the
    /// coefficients' names.
    /// </param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="GlmInputException">
    /// They differ in their rows, responses or weights, or the data are not theirs.
    /// </exception>
    public static ModelComparison Compare(
        IReadOnlyList<GlmModel> models,
        IRowSource? data = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(models);
        return new(Compared(models, data, cancellationToken), models);
    }

    /// <summary>
    /// Compares fits or saved models of any kind by their likelihoods, such as a Poisson GLM with its zero-inflated
    /// form, and tests each against the one before it where they are nested.
    /// </summary>
    /// <param name="models">Two or more fits or models of the same rows.</param>
    /// <exception cref="GlmInputException">They differ in their rows, responses or weights.</exception>
    public static LikelihoodComparison CompareLikelihoods(params IReadOnlyList<IFittedModel> models)
    {
        ArgumentNullException.ThrowIfNull(models);
        return new(
            Compared(
                models,
                null,
                models.OfType<LikelihoodFit>().FirstOrDefault()?.Options.CancellationToken ?? default
            )
        );
    }

    /// <summary>Compares saved models of any kind, with the rows that show whether they are nested.</summary>
    /// <param name="models">Two or more models.</param>
    /// <param name="data">The rows that they were fitted to.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="GlmInputException">
    /// They differ in their rows, responses or weights, or the data are not theirs.
    /// </exception>
    public static LikelihoodComparison CompareLikelihoods(
        IReadOnlyList<IFittedModel> models,
        IRowSource data,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(models);
        ArgumentNullException.ThrowIfNull(data);
        return new(Compared(models, data, cancellationToken));
    }

    /// <summary>
    /// Sets a column to each value in every row and averages E[Y], by the model's weights: standardised means, with
    /// their differences or ratios. For a number without values it averages the derivative.
    /// </summary>
    /// <param name="model">A fit or a model.</param>
    /// <param name="data">The rows to average over.</param>
    /// <param name="options">The column, and other choices.</param>
    /// <exception cref="GlmInputException">The model does not use the column, or the rows are refused as for a prediction.</exception>
    public static MarginalEffects Effects(IFittedModel model, IRowSource data, EffectOptions options)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(options);
        return new MarginalMeans(ContentsOf(model, null)[0], options).Run(data);
    }

    /// <summary>
    /// The base rate and the relativities of a model with a log link, or of a frequency times a severity.
    /// </summary>
    /// <param name="model">A fit or a model.</param>
    /// <param name="data">The rows that give each level's exposure, actual and expected amounts.</param>
    /// <param name="options">The severity, and other choices.</param>
    /// <exception cref="GlmInputException">A model is no product of relativities, or the rows are refused.</exception>
    public static Tariff Tariff(IFittedModel model, IRowSource data, TariffOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        options ??= new();
        return new TariffBuilder(ContentsOf(model, options.Severity), options).Run(data);
    }

    /// <summary>
    /// Judges a model, or a frequency times a severity, against the responses in some rows. Only a GLM alone has a
    /// deviance. <see cref="LikelihoodModel.Validate"/> has the measures that rest on a likelihood.
    /// </summary>
    /// <param name="model">A fit or a model.</param>
    /// <param name="data">Rows with the responses and the weights.</param>
    /// <param name="options">The severity, the groups, and other choices.</param>
    /// <exception cref="GlmInputException">No row can be judged, or the rows are refused as for a fit.</exception>
    public static Validation Validate(IFittedModel model, IRowSource data, ValidationOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        options ??= new();
        return new ValidationRun(
            ContentsOf(model, options.Severity),
            data,
            options.By,
            options.SkipUnseenLevels,
            options.CancellationToken
        ).Run();
    }

    private static FittedContents[] ContentsOf(IFittedModel model, IFittedModel? severity)
    {
        ArgumentNullException.ThrowIfNull(model);
        return [.. new[] { model, severity }.OfType<IFittedModel>().Select(each => each.Contents)];
    }

    /// <summary>A fit has its own rows.</summary>
    private static ComparisonTable Compared(
        IEnumerable<IFittedModel> models,
        IRowSource? data,
        CancellationToken cancellation
    )
    {
        IEnumerable<Candidate> candidates = models.Select((model, i) => model.AsCandidate($"model {i + 1}"));
        return new Comparison(
            [.. candidates.Select(model => model with { Data = model.Data ?? data })],
            cancellation
        ).Run();
    }

    /// <summary>Whether a family's model needs <see cref="FitLikelihood"/>.</summary>
    internal static bool IsLikelihoodFit(string formula, FitOptions options) =>
        options.TruncateBelow is not null
        || options.TruncateAbove is not null
        || Formulas.Formula.Outline(formula) is { IsCensored: true } or { PartNames.Length: > 0 };

    private static LikelihoodFit Fit(string formula, IRowSource data, LikelihoodChoice choice, FitOptions? options)
    {
        ArgumentNullException.ThrowIfNull(formula);
        ArgumentNullException.ThrowIfNull(data);
        return new LikelihoodFit(
            new LikelihoodProblem(formula, data, choice, SymbolOptions.AsDeclared(options ?? new(), choice.SymbolNames))
        );
    }

    private static GlmProblem Pose(string formula, IRowSource data, Family family, FitOptions? options)
    {
        ArgumentNullException.ThrowIfNull(formula);
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(family);
        return new GlmProblem(formula, data, family, SymbolOptions.AsDeclared(options ?? new(), family.SymbolNames));
    }
}
