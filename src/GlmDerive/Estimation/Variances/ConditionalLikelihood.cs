using GlmDerive.Estimation.Input;
using GlmDerive.Numerics;
using GlmDerive.Optimisation;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;

namespace GlmDerive.Estimation.Variances;

/// <summary>
/// The rows' likelihood given every coefficient. A likelihood fit's is its objective. A GLM's has φ, and perhaps one
/// parameter more: ln φ, or a shape on the whole line.
/// </summary>
internal class ConditionalLikelihood(Observations rows, ProblemScale scale)
{
    public ProblemScale Scale => scale;

    /// <summary>Where the further parameter starts; null if there is none.</summary>
    public double? NuisanceStart { get; init; }

    /// <summary>The further parameter is a shape, and so moves the coefficients.</summary>
    public virtual bool HasShape => false;

    public virtual Observations RowsAt(double nuisance) => rows;

    /// <summary>The same for one row in so many; null where a sample is of no use.</summary>
    public virtual ConditionalLikelihood? Sample(int thinning) => null;

    public virtual double DispersionAt(double nuisance) => 1;

    /// <summary>The rows' share of a point's objective, with all the digits that it can have.</summary>
    public virtual double LossAt(Point at) => at.Objective - at.Totals.Penalty;

    /// <summary>−2ℓ.</summary>
    public virtual double Criterion(Mode mode, double nuisance) => mode.Loss;
}

internal sealed class GlmConditionalLikelihood(GlmObservations rows, InitialStatistics statistics, bool hasLikelihood)
    : ConditionalLikelihood(rows, statistics.Scale)
{
    private (double Nuisance, double Value)? saturated;

    public override bool HasShape => rows.Plan.EstimatesShape;

    public IntervalMap ShapeScale => rows.Model.SymbolSet(rows.Plan.Nuisance, rows.Symbols).FromLine;

    public override Observations RowsAt(double nuisance) =>
        HasShape ? rows.WithNuisance(ShapeScale.ValueAt(nuisance)) : rows;

    public override ConditionalLikelihood? Sample(int thinning) =>
        rows.IsInMemory
            ? new GlmConditionalLikelihood(rows with { Thinning = thinning }, statistics, hasLikelihood: false)
            {
                NuisanceStart = NuisanceStart,
            }
            : null;

    public override double DispersionAt(double nuisance) =>
        rows.Plan.EstimatesDispersion ? Math.Exp(nuisance) : rows.Plan.FixedDispersion;

    public override double LossAt(Point at) =>
        double.IsFinite(at.Totals.Deviance) ? at.Totals.Deviance : base.LossAt(at);

    /// <summary>Without a likelihood or a pass, the extended quasi-likelihood takes its place.</summary>
    public override double Criterion(Mode mode, double nuisance)
    {
        double dispersion = DispersionAt(nuisance);
        if (!hasLikelihood || mode.At is not { } at)
        {
            return (mode.Loss / dispersion)
                + ((double)statistics.Count / rows.Thinning * Math.Log(2 * Math.PI * dispersion));
        }

        double Likelihood(double deviance) =>
            LogLikelihoods.At(
                (GlmObservations)RowsAt(nuisance),
                statistics.Frequencies,
                LinearPredictor.At(at.Columns, at.Position),
                deviance,
                dispersion
            );
        if (!double.IsFinite(at.Totals.Deviance))
        {
            return -2 * Likelihood(at.Totals.Deviance);
        }

        saturated = saturated?.Nuisance == nuisance ? saturated : (nuisance, Likelihood(0));
        return (mode.Loss / dispersion) - (2 * saturated.Value.Value);
    }
}
