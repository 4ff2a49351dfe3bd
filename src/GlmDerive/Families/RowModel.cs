namespace GlmDerive.Families;

/// <summary>
/// A family under a link: all that a solver knows of either. Stateless, so threads share it.
/// Block methods take up to <see cref="RowBuffers.Capacity"/> rows. Terms are those of a = 1 and a prior weight of 1.
/// <c>symbols</c> holds one row's values in the order of <see cref="Family.Symbols"/>.
/// </summary>
internal abstract class RowModel : RowLikelihood
{
    public sealed override int PredictorCount => 1;

    /// <summary>θ is a constant times η, so the observed information is the expected.</summary>
    public abstract bool IsCanonical { get; }

    /// <summary>T(y) is y itself.</summary>
    public abstract bool StatisticIsResponse { get; }

    /// <summary>
    /// T holds the nuisance symbol, or the link is around the parameter and μ(p) holds it: it is not orthogonal to the
    /// coefficients.
    /// </summary>
    public abstract bool ShapeIsEntangled { get; }

    /// <summary>The link is around the declared parameter, and μ(p) holds this symbol.</summary>
    public abstract bool MeanDependsOn(int symbol);

    /// <summary>The support, the range of the mean or the range of η holds this symbol.</summary>
    public abstract bool RangesDependOn(int symbol);

    public abstract ValueSet SymbolSet(int symbol, ReadOnlySpan<double> symbols);

    public abstract ValueSet Support(ReadOnlySpan<double> symbols);

    /// <summary>The η that give a valid mean, and the mean's limits at the two ends.</summary>
    public abstract PredictorRange PredictorRange(ReadOnlySpan<double> symbols);

    /// <summary>η at a mean; NaN outside the range.</summary>
    public abstract double Predictor(double mean, ReadOnlySpan<double> symbols);

    /// <summary>
    /// μ, the declared parameter or E[Y], with its derivative by η. E[Y] may be infinite; it is NaN where it does not
    /// exist.
    /// </summary>
    public abstract (double Value, double Slope) Predict(
        PredictedQuantity quantity,
        double eta,
        ReadOnlySpan<double> symbols
    );

    /// <summary>ln f(y) at η, for one row.</summary>
    public abstract double LogDensity(double y, double eta, ReadOnlySpan<double> symbols);

    /// <summary>
    /// Symbols → <c>Scale</c>: the factor of a that is free of the nuisance symbol. With <see cref="Dispersion"/>, a =
    /// Dispersion × Scale.
    /// </summary>
    public abstract void Scale(RowBuffers rows);

    /// <summary>The factor φ of a that holds a nuisance symbol whose role is a dispersion.</summary>
    public abstract double Dispersion(double nuisance);

    /// <summary>Replaces each φ by the nuisance symbol's value that gives it.</summary>
    public abstract void NuisanceAt(Span<double> dispersions);

    /// <summary><c>Response</c>, symbols → <c>Statistic</c>.</summary>
    public abstract void Statistic(RowBuffers rows);

    /// <summary>
    /// The hot path. <c>Statistic</c>, <c>Eta</c>, symbols → <c>Objective</c>, <c>Score</c>, <c>Weight</c>, and
    /// whatever else is asked for. A row whose η is outside the range has a NaN objective. At a finite end of the
    /// range, a row whose statistic sits there has its limits. Approximate terms are finite where the exact ones are,
    /// but nothing bounds their error.
    /// </summary>
    public abstract override void Evaluate(RowBuffers rows, RowOutputs extras, bool mayBeRough = false);

    /// <summary>
    /// <c>Response</c>, <c>Statistic</c>, symbols → <c>LogDensity</c>: the supremum of ln f, so that ln f = that −
    /// <c>Deviance</c>/(2a). Infinite where the deviance is.
    /// </summary>
    public abstract void SaturatedLogDensity(RowBuffers rows);

    /// <summary>
    /// <c>Response</c>, <c>Eta</c>, symbols → <c>LogDensity</c> and its derivatives by the nuisance symbol at a fixed
    /// η: <c>ShapeScore</c>, <c>ShapeCurvature</c>, <c>ShapeCross</c>.
    /// </summary>
    public abstract void ShapeDerivatives(RowBuffers rows);
}

/// <summary>
/// The open interval of valid η. The means at its ends tell whether μ rises or falls with η, and may be infinite.
/// </summary>
internal readonly record struct PredictorRange(double Lower, double Upper, double MeanAtLower, double MeanAtUpper);

internal enum PredictedQuantity
{
    Mean,
    Parameter,
    Response,
}

/// <summary>
/// What <see cref="RowModel.Evaluate"/> fills besides the objective, the score and the expected weight.
/// </summary>
[Flags]
internal enum RowOutputs
{
    None = 0,
    Mean = 1,
    Deviance = 2,
    Pearson = 4,
    ObservedWeight = 8,
    WeightSlope = 16,
}
