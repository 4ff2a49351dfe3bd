using GlmDerive.Estimation;
using GlmDerive.Estimation.Input;
using GlmDerive.LinearAlgebra;
using GlmDerive.Optimisation;
using GlmDerive.Passes;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Rows;
using MathNet.Numerics.LinearAlgebra;

namespace GlmDerive;

/// <summary>The log-likelihood of a model and its derivatives, at any coefficients. Threads may share it.</summary>
public sealed class GlmLikelihood
{
    private readonly GlmObservations observations;
    private readonly Parametrisation raw;
    private readonly Objective objective;
    private readonly double dispersion;
    private readonly bool hasLikelihood;
    private readonly ResponseFrequencies? frequencies;

    internal GlmLikelihood(GlmProblem problem, GlmObservations observations, double dispersion)
    {
        (this.observations, this.dispersion) = (observations with { Separated = null }, dispersion);
        raw = Parametrisation.Full(observations.Layout, new double[observations.Layout.ColumnCount]);
        objective = new Objective(this.observations, problem.Statistics.Scale);
        (hasLikelihood, frequencies) = (problem.HasLikelihood, problem.Statistics.Frequencies);
    }

    /// <summary>The coefficients' names, in the order that every vector and matrix here has.</summary>
    public IReadOnlyList<string> Names => Array.AsReadOnly(observations.Design.Layout.ColumnNames);

    /// <summary>ℓ(β). Null for a quasi family, and for counts that are not whole.</summary>
    /// <exception cref="GlmInputException">
    /// The coefficients are too few or too many, or give some row a mean outside the family's range.
    /// </exception>
    public double? LogLikelihood(Vector<double> coefficients)
    {
        Point at = Evaluate(coefficients);
        return hasLikelihood
            ? Figure.Of(
                LogLikelihoods.At(
                    observations,
                    frequencies,
                    LinearPredictor.At(raw, at.Position),
                    at.Totals.Deviance,
                    dispersion
                )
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
        observations.Design.RequireUnchanged();
        if (coefficients.Count != raw.Count)
        {
            throw new GlmInputException(
                "invalid-coefficients",
                FormattableString.Invariant(
                    $"The model has {raw.Count} coefficients, and {coefficients.Count} were given."
                )
            );
        }

        Point at = objective.Evaluate(raw, coefficients.ToArray(), new Evaluation(Curvature.None, WithDeviance: true));
        return at.IsValid
            ? at
            : throw new GlmInputException(
                "invalid-coefficients",
                "These coefficients give some row a mean outside the family's range."
            );
    }

    private Matrix<double> Information(Vector<double> coefficients, Curvature curvature)
    {
        var summands = new ObjectiveSummands(LinearPredictor.At(raw, Evaluate(coefficients).Position), curvature);
        Triangle products = observations.Run(new DesignPass(summands, raw)).FinishDense().Products;
        return Matrix<double>.Build.Dense(raw.Count, raw.Count, (i, j) => products[i, j] / dispersion);
    }
}
