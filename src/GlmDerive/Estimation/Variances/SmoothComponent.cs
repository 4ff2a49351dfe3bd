using GlmDerive.Designs;
using GlmDerive.Formulas;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Coordinates;

namespace GlmDerive.Estimation.Variances;

/// <summary>The penalised columns of one smooth, with a smoothing parameter for each margin.</summary>
/// <param name="Predictor">Whose term it is.</param>
/// <param name="Term">The term.</param>
/// <param name="Columns">The model's columns.</param>
/// <param name="Roughness">For each margin, each column's penalty.</param>
internal sealed record SmoothComponent(int Predictor, DesignTerm Term, int[] Columns, double[][] Roughness)
    : VarianceComponent(Predictor, Term, Columns, Columns.Length)
{
    private double[] FirstValues { get; init; } = [];

    public override bool IsDiagonal => true;

    public override double[] Start => FirstValues;

    public static IEnumerable<SmoothComponent> Of(PredictorLayout predictor, int k) =>
        from term in predictor.Design.Terms
        where term.Role == TermRole.Smooth
        let width = term.Roughness[0].Length
        let penalised = Enumerable.Range(0, width).Where(j => term.Roughness.Any(margin => margin[j] > 0)).ToArray()
        from copy in Enumerable.Range(0, term.Members.Length)
        select new SmoothComponent(
            k,
            term,
            Array.ConvertAll(penalised, j => predictor.FirstColumn + term.FirstColumn + (copy * width) + j),
            Array.ConvertAll(term.Roughness, margin => Array.ConvertAll(penalised, j => margin[j]))
        );

    /// <summary>The unit half shrinks the smoothest column, and the start a middling one.</summary>
    public override VarianceComponent ScaledBy(Func<int, int, double> information)
    {
        double[][] ratios = Array.ConvertAll(Roughness, margin =>
            margin
                .Select((roughness, j) => roughness / Math.Abs(information(Columns[j], Columns[j])))
                .Where(ratio => ratio > 0 && double.IsFinite(ratio))
                .DefaultIfEmpty(1)
                .Order()
                .ToArray()
        );
        return this with
        {
            Roughness = [.. Roughness.Select((margin, m) => Vectors.Scaled(1 / ratios[m][0], margin))],
            FirstValues = Array.ConvertAll(ratios, own => Math.Asinh(Math.Sqrt(own[own.Length / 2] / own[0]))),
        };
    }

    public override bool IsDeviation(int parameter) => true;

    public override Triangle CovarianceRoot(double[] t) => Diagonal(j => 1 / Math.Sqrt(Precision(t, j)));

    public override Triangle Slope(double[] t, int parameter) =>
        Diagonal(j =>
            Roughness[parameter][j]
            * Math.Cosh(t[parameter])
            / Math.Pow(Deviation(t[parameter]) * Math.Sqrt(Precision(t, j)), 3)
        );

    private double Precision(double[] t, int j)
    {
        double sum = 0;
        for (int m = 0; m < t.Length; m++)
        {
            sum += Roughness[m][j] / (Deviation(t[m]) * Deviation(t[m]));
        }

        return sum;
    }

    private Triangle Diagonal(Func<int, double> entry)
    {
        var matrix = new Triangle(Width);
        for (int j = 0; j < Width; j++)
        {
            matrix[j, j] = entry(j);
        }

        return matrix;
    }
}
