using GlmDerive.Designs;
using GlmDerive.Families.Densities;
using GlmDerive.LinearAlgebra;
using GlmDerive.Models;
using GlmDerive.Passes.Coordinates;
using GlmDerive.Passes.Likelihoods;
using static GlmDerive.Foundation.ScoringTolerances;

namespace GlmDerive.Scoring.Parts;

/// <summary>One row's K linear predictors, with their uncertainty, and the symbols of its density.</summary>
internal sealed class RowPredictors(PartModel model, double[] symbols)
{
    private readonly SparseVector gradient = new();
    private readonly double[] groupVariances = new double[model.Parts.Length];
    private (double[] Values, double[] Slopes)? levels;

    public PartModel Model => model;

    /// <summary>Each predictor's entries, by the model's columns.</summary>
    public SparseVector[] Designs { get; } = Array.ConvertAll(model.Parts, _ => new SparseVector());

    public double[] Etas { get; } = new double[model.Parts.Length];

    public double[] Offsets { get; } = new double[model.Parts.Length];

    public double[] Symbols { get; } = [.. symbols];

    /// <summary>Every parameter lies in its set.</summary>
    public bool IsInRange =>
        !double.IsNaN(model.Density is null ? Probabilities().Sum() : SomeLogDensity(Distribution()));

    public void Read(DesignBlock block, int row)
    {
        for (int k = 0; k < Etas.Length; k++)
        {
            PredictorLayout layout = model.Parts[k].Layout;
            DesignBlock? part = layout.Part == PredictorLayout.ConstantPart ? null : block.Parts[layout.Part];
            Designs[k].Clear();
            layout.Design.AddRow(part ?? block, row, Designs[k], layout.FirstColumn);
            Offsets[k] = part is { Offset.IsEmpty: false } ? part.Offset.Span[row] : 0;
            (Etas[k], levels) = (Designs[k].Dot(model.Linear.Values) + Offsets[k], null);
        }
    }

    /// <summary>Adds the variance of the row's new groups to its errors. False if it has none.</summary>
    public bool ReadNewLevels(NewLevels? newLevels, DesignBlock block, int row)
    {
        bool hasAny = false;
        for (int k = 0; newLevels is not null && k < Etas.Length; k++)
        {
            double? variance = newLevels.Variance(k, block, row);
            (groupVariances[k], hasAny) = (variance ?? 0, hasAny || variance is not null);
        }

        return hasAny;
    }

    /// <summary>Y before censoring and truncation, at these predictors or else the row's own.</summary>
    public RowDistribution Distribution(double[]? etas = null) => model.Density!.At(etas ?? Etas, Symbols);

    /// <summary>For each level of a factor response, at these predictors or else the row's own.</summary>
    public double[] Probabilities(double[]? etas = null) =>
        (etas is null ? levels ??= Levels(Etas) : Levels(etas)).Values;

    /// <summary>A level's probability's derivative by each predictor.</summary>
    public double[] SlopesOf(int level) =>
        (levels ??= Levels(Etas)).Slopes[(level * Etas.Length)..((level + 1) * Etas.Length)];

    /// <summary>The row's predictors, with one of them moved.</summary>
    public double[] Moved(int k, double by)
    {
        double[] moved = [.. Etas];
        moved[k] += by;
        return moved;
    }

    /// <summary>That of a figure with these derivatives by the predictors; NaN if there is no covariance.</summary>
    public double StandardError(ReadOnlySpan<double> slopes)
    {
        gradient.Clear();
        double ofGroups = 0;
        for (int k = 0; k < slopes.Length; k++)
        {
            gradient.Add(Designs[k].Indices, Designs[k].Values, slopes[k]);
            ofGroups += groupVariances[k] == 0 ? 0 : slopes[k] * slopes[k] * groupVariances[k];
        }

        return NewLevels.Widened(model.Linear.StandardError(gradient), ofGroups);
    }

    public double StandardErrorOf(int k) =>
        NewLevels.Widened(model.Linear.StandardError(Designs[k]), groupVariances[k]);

    /// <summary>
    /// The predictors at which a figure with these derivatives has risen by so many standard errors, and that are the
    /// likeliest to.
    /// </summary>
    public double[] Along(double[] slopes, double errors)
    {
        double error = StandardError(slopes);
        if (!(error > 0))
        {
            return Array.ConvertAll(Etas, eta => eta + error);
        }

        EstimateError whole = model.Linear.ErrorOf(gradient);
        return [.. Etas.Select((eta, k) => eta + (errors * CovarianceOf(k) / error))];

        double CovarianceOf(int k) =>
            model.Linear.ErrorOf(Designs[k]).CovarianceWith(whole) + (slopes[k] * groupVariances[k]);
    }

    /// <summary>The fit determines predictor k of this row.</summary>
    public bool Determines(int k) => model.Linear.Determines(Designs[k]);

    /// <summary>
    /// Whether some figures stay as they are along every direction that the fit could not see. E[Y] does so as a
    /// probability of extra zeros vanishes, and that probability's logit does not.
    /// </summary>
    /// <param name="figures">
    /// Functions of the predictors, each on a scale that sends the ends of its range to infinity.
    /// </param>
    public bool Determines(Func<double[], double[]> figures)
    {
        double[]? here = null;
        foreach (double[] direction in model.Linear.NullDirections)
        {
            double[] shift = [.. Etas.Select((_, k) => LinearEstimate.Along(Designs[k], direction))];
            double size = shift.Select((by, k) => Math.Abs(by) / Math.Max(1, FarStep * Math.Abs(Etas[k]))).Max();
            if (size != 0 && !(Agree(here ??= figures(Etas), At(1 / size)) && Agree(here, At(-1 / size))))
            {
                return false;
            }

            double[] At(double distance) => figures([.. Etas.Zip(shift, (eta, by) => eta + (distance * by))]);
        }

        return true;

        static bool Agree(double[] first, double[] second) =>
            first.Zip(second).All(pair => pair.First == pair.Second || Math.Abs(pair.First - pair.Second) <= Unchanged);
    }

    /// <summary>Whether the row has a distribution, as far as its two tails or its levels show.</summary>
    public PredictionStatus Status()
    {
        const double Decile = 0.1;
        double[]? points = null;
        return !IsInRange ? PredictionStatus.OutOfRange
            : Determines(etas => model.Density is null ? Array.ConvertAll(Probabilities(etas), Math.Log) : Tails(etas))
                ? PredictionStatus.Predicted
            : PredictionStatus.Undetermined;

        double[] Tails(double[] etas)
        {
            RowDistribution y = Distribution(etas);
            points ??= [y.Quantile(Decile), y.MovableEdge(y.Quantile(1 - Decile))];
            return Array.ConvertAll(points, y.LogOddsAbove);
        }
    }

    private static double SomeLogDensity(RowDistribution y) => y.LogProbability(Probability.Density, y.Support.Inside);

    /// <summary>A level that had no rows has the probability 0.</summary>
    private (double[] Values, double[] Slopes) Levels(double[] etas)
    {
        var structure = (CategoryStructure)model.Structure;
        (int[] used, int all, int width) = (structure.UsedLevels, model.Encoding.ResponseLevels!.Length, etas.Length);
        (double[] values, double[] slopes) = (new double[used.Length], new double[used.Length * width]);
        structure.Likelihood.Probabilities(etas, values, slopes);
        (double[] Values, double[] Slopes) spread = (new double[all], new double[all * width]);
        for (int category = 0; category < used.Length; category++)
        {
            spread.Values[used[category]] = values[category];
            slopes.AsSpan(category * width, width).CopyTo(spread.Slopes.AsSpan(used[category] * width));
        }

        return spread;
    }
}
