using GlmDerive.Designs;
using GlmDerive.Formulas;

namespace GlmDerive.Passes.Coordinates;

/// <summary>One linear predictor's columns.</summary>
/// <param name="Design">How they are stored.</param>
/// <param name="Part">The design's part that holds them. Several predictors may share one.</param>
/// <param name="FirstColumn">Where they start among the model's coefficients.</param>
internal sealed record PredictorLayout(DesignLayout Design, int Part, int FirstColumn)
{
    /// <summary>The part of a predictor that is one number for all the rows, and so reads no column.</summary>
    public const int ConstantPart = -1;

    /// <summary>
    /// It has no intercept, and is subtracted from each later predictor, which is a constant: an ordinal model's.
    /// </summary>
    public bool HasThresholds { get; init; }

    public int EndColumn => FirstColumn + Design.ColumnCount;

    /// <summary>The model's columns whose coefficients are shown.</summary>
    public IEnumerable<int> Reported => Design.Reported.Select(column => FirstColumn + column);

    public static PredictorLayout Constant(int column) =>
        new(new DesignLayout(["(Intercept)"], true, [], [], []), ConstantPart, column);
}

/// <summary>A model's coefficients: the columns of each of its K predictors in turn.</summary>
internal sealed record ModelLayout(PredictorLayout[] Predictors)
{
    public int ColumnCount => Predictors[^1].EndColumn;

    public int[] Reported => field ??= [.. Predictors.SelectMany(predictor => predictor.Reported)];

    public bool Has(TermRole role) => Array.Exists(Predictors, predictor => predictor.Design.Has(role));

    public static ModelLayout Of(DesignLayout design) => new([new PredictorLayout(design, 0, 0)]);

    public int PredictorOf(int column) => Array.FindIndex(Predictors, predictor => column < predictor.EndColumn);
}
