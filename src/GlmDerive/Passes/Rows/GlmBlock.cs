using GlmDerive.Designs;
using GlmDerive.Families;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Sums;

namespace GlmDerive.Passes.Rows;

/// <summary>
/// A block of a GLM's rows. Its prior weight is the user's weight, the trials, and the known part of 1/a.
/// </summary>
internal sealed class GlmBlock : RowBlock
{
    /// <summary>Where a separated row is evaluated: e^±700 is still a number.</summary>
    private const double FarPredictor = 700;

    /// <summary>For a mean that nears its limit only as a power of η.</summary>
    private const double FarPredictorOfPowerTail = 1e50 * FarPredictor;

    private const double VanishedSlope = 1e-100;

    private readonly SymbolPlan plan;
    private readonly double[] rowSymbols;
    private readonly double constantPrior;
    private PredictorRange? commonRange;
    private bool constantsAreLoaded;

    public GlmBlock(GlmObservations observations, IDesignBatch batch, int partition, long firstRow)
        // An estimated shape's derivatives are summed as those of a second predictor.
        : base(
            observations,
            batch,
            partition,
            firstRow,
            new RowBuffers(observations.Symbols.Length, observations.Plan.EstimatesShape ? 2 : 1)
        )
    {
        (Observations, plan) = (observations, observations.Plan);
        rowSymbols = [.. observations.Symbols];
        constantPrior = plan.ConstantPrior(rowSymbols, Terms);
    }

    public new GlmObservations Observations { get; }

    public RowModel Model => Observations.Model;

    public ReadOnlySpan<double> UserWeights => plan.UserWeights(Design, 0, Count);

    /// <summary>
    /// y as the data have it, wherever a <see cref="ResponseTransform"/> has moved the one among the terms.
    /// </summary>
    public ReadOnlySpan<double> Response =>
        Observations.Transform is null ? Terms.Response[..Count] : Design.Response.Span;

    public ReadOnlySpan<double> SymbolsOf(int row)
    {
        for (int s = 0; s < rowSymbols.Length; s++)
        {
            rowSymbols[s] = Terms.Symbol(s)[row];
        }

        return rowSymbols;
    }

    public PredictorRange RangeOf(int row) =>
        plan.RangesVary
            ? Model.PredictorRange(SymbolsOf(row))
            : commonRange ??= Model.PredictorRange(Observations.Symbols);

    /// <summary>The way that η runs off to fit this row best: −1 or 1, or 0 if no infinite η does.</summary>
    public int RecessionOf(int row) => RangeOf(row).Recession(Terms.Statistic[row]);

    public override void Predict(LinearPredictor[] predictors)
    {
        Span<double> eta = Terms.Eta[..Count];
        predictors[0].Fill(In(predictors[0].Columns), eta, -(Observations.Transform?.PredictorShift ?? 0));
        for (int row = 0; Observations.Separated is not null && row < Count; row++)
        {
            if (SeparatedWay(row) is not 0 and var way)
            {
                eta[row] =
                    way
                    * (
                        Active[row] == 0 || HasReachedLimit(row, way * FarPredictor)
                            ? FarPredictor
                            : FarPredictorOfPowerTail
                    );
            }
        }
    }

    public override void Evaluate(Evaluation evaluation, PointTotals totals) =>
        Evaluate(evaluation, totals, RowOutputs.None);

    public void Evaluate(Evaluation evaluation, PointTotals totals, RowOutputs extras)
    {
        bool isObserved = evaluation.Curvature == Curvature.Observed;
        extras |= isObserved ? RowOutputs.ObservedWeight : 0;
        extras |= evaluation.WithDeviance ? RowOutputs.Deviance | RowOutputs.Pearson : 0;
        Model.Evaluate(Terms, extras, evaluation.IsRough);
        if (isObserved)
        {
            Terms.ObservedWeight.CopyTo(Terms.Weight);
        }

        Weigh(Terms.Objective);
        Weigh(Terms.Score);
        Weigh(Terms.Weight);
        if (evaluation.WithDeviance)
        {
            AddDeviance(totals);
        }
    }

    /// <summary>
    /// Gives the symbols the values under which each row's own density holds, and fills
    /// <see cref="RowBlock.Multiplicity"/>.
    /// </summary>
    /// <param name="dispersion">φ, where it is estimated.</param>
    public void UseDensitySymbols(double dispersion)
    {
        constantsAreLoaded = false;
        plan.UseDensitySymbols(Design, 0, Terms, plan.EstimatesDispersion ? dispersion : null, Multiplicity);
    }

    /// <summary>The block's log-likelihood, from the log densities among its terms.</summary>
    public double SumLogDensities()
    {
        Span<double> logDensity = Terms.LogDensity[..Count];
        for (int row = 0; Observations.Transform is { LogJacobian: not 0 and var jacobian } && row < Count; row++)
        {
            logDensity[row] += jacobian;
        }

        return Spans.Dot(Mask(logDensity), Multiplicity);
    }

    protected override void Load()
    {
        plan.LoadSymbols(Design, 0, Terms, constantsAreLoaded ? null : Observations.Symbols);
        constantsAreLoaded = true;
        bool isUniform = plan.LoadResponseAndPrior(Design, 0, Terms, constantPrior, Prior);
        CommonWeight = isUniform && Observations.Separated is null ? constantPrior : null;
        for (int row = 0; Observations.Transform is { } transform && row < Count; row++)
        {
            Terms.Response[row] = transform.Move(Terms.Response[row]);
        }

        Model.Statistic(Terms);
        if (Observations.Separated is not null)
        {
            DeactivateExactFits();
        }
    }

    private bool HasReachedLimit(int row, double eta) =>
        Math.Abs(Model.Predict(PredictedQuantity.Mean, eta, SymbolsOf(row)).Slope) < VanishedSlope;

    private void DeactivateExactFits()
    {
        Span<double> active = Active;
        Prior.CopyTo(active);
        for (int row = 0; row < active.Length; row++)
        {
            if (SeparatedWay(row) is not 0 and var way && RangeOf(row).IsLimit(Terms.Statistic[row], way))
            {
                active[row] = 0;
            }
        }
    }

    private void AddDeviance(PointTotals totals)
    {
        totals.Deviance += Spans.Total(Weigh(Terms.Deviance)).Sum;
        Span<double> squares = Terms.Pearson[..Count],
            active = Active;
        Spans.Multiply(squares, squares, squares);
        totals.Pearson += Spans.Total(Weigh(squares)).Sum;

        // No larger residual is ever taken for a sign of separation, so most blocks need no look at their rows.
        double noteworthy = Math.Min(
            totals.LeastRecedingResidual,
            PointTotals.NegligibleResidual * Spans.Range(active).Greatest
        );
        for (int row = Spans.Range(squares).Least <= noteworthy ? 0 : Count; row < Count; row++)
        {
            if (squares[row] <= noteworthy && active[row] > 0 && RecessionOf(row) != 0)
            {
                noteworthy = totals.LeastRecedingResidual = squares[row];
            }
        }
    }
}
