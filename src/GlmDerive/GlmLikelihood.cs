using GlmDerive.Fitting;
using GlmDerive.Fitting.Rows;
using GlmDerive.Fitting.Search;
using GlmDerive.Fitting.Sums;
using GlmDerive.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra;

namespace GlmDerive;

/// <summary>The log-likelihood of a model and its derivatives, at any coefficients. Threads may share it.</summary>
public sealed class GlmLikelihood
{
    private readonly Observations observations;
    private readonly Basis raw;
    private readonly double dispersion;
    private readonly bool hasLikelihood;
    private readonly ResponseTally? tally;

    internal GlmLikelihood(Problem problem, Observations observations, double dispersion)
    {
        (this.observations, this.dispersion) = (observations with { Separated = null }, dispersion);
        raw = Basis.Full(observations.Layout, new double[observations.Layout.ColumnCount]);
        (hasLikelihood, tally) = (problem.HasLikelihood, problem.Survey.Tally);
    }

    /// <summary>The coefficients' names, in the order that every vector and matrix here has.</summary>
    public IReadOnlyList<string> Names => Array.AsReadOnly(observations.Layout.ColumnNames);

    /// <summary>ℓ(β). Null for a quasi family, and for counts that are not whole.</summary>
    /// <exception cref="GlmInputException">
    /// The coefficients are too few or too many, or give some row a mean outside the family's range.
    /// </exception>
    public double? LogLikelihood(Vector<double> coefficients)
    {
        Point at = Evaluate(coefficients);
        return hasLikelihood
            ? Figure.Of(
                LogLikelihoods.At(observations, tally, new Predictor(raw, at.Position), at.Totals.Deviance, dispersion)
            )
            : null;
    }

    /// <summary>∂ℓ/∂β.</summary>
    /// <inheritdoc cref="LogLikelihood" path="/exception"/>
    public Vector<double> Score(Vector<double> coefficients) =>
        Vector<double>.Build.Dense(Evaluate(coefficients).Score) / dispersion;

    /// <summary>E[−∂²ℓ/∂β∂βᵀ] = XᵀWX/φ.</summary>
    /// <inheritdoc cref="LogLikelihood" path="/exception"/>
    public Matrix<double> ExpectedInformation(Vector<double> coefficients) =>
        Information(coefficients, Curvature.Expected);

    /// <summary>−∂²ℓ/∂β∂βᵀ.</summary>
    /// <inheritdoc cref="LogLikelihood" path="/exception"/>
    public Matrix<double> ObservedInformation(Vector<double> coefficients) =>
        Information(coefficients, Curvature.Observed);

    private Point Evaluate(Vector<double> coefficients)
    {
        ArgumentNullException.ThrowIfNull(coefficients);
        if (coefficients.Count != raw.Count)
        {
            throw new GlmInputException(
                FormattableString.Invariant(
                    $"The model has {raw.Count} coefficients, and {coefficients.Count} were given."
                )
            );
        }

        Point at = new DevianceObjective(observations).Evaluate(
            raw,
            coefficients.ToArray(),
            new PassKind(Curvature.None, Totals: true)
        );
        return at.IsValid
            ? at
            : throw new GlmInputException("These coefficients give some row a mean outside the family's range.");
    }

    private Matrix<double> Information(Vector<double> coefficients, Curvature curvature)
    {
        var predictor = new Predictor(raw, Evaluate(coefficients).Position);
        var objective = new DevianceObjective(observations);
        Triangle products = WeightedSums
            .Of(
                observations,
                raw,
                0,
                (block, _) =>
                {
                    block.Predict(predictor);
                    objective.Fill(block, new PassKind(curvature), new PointTotals());
                }
            )
            .Products;
        return Matrix<double>.Build.Dense(raw.Count, raw.Count, (i, j) => products[i, j] / dispersion);
    }
}
