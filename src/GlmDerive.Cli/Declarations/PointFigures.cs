namespace GlmDerive.Cli.Declarations;

/// <summary>What <c>eval</c> reads and writes for a family or for a distribution.</summary>
/// <param name="Owner">It, as a sentence starts.</param>
/// <param name="Inputs">The response and then the symbols.</param>
/// <param name="Headings">The figures' names in a table.</param>
/// <param name="Keys">Their names in JSON.</param>
/// <param name="At">The figures at the inputs' values; NaN for one that does not exist.</param>
internal sealed record PointFigures(
    string Owner,
    (string Name, double? Default)[] Inputs,
    string[] Headings,
    string[] Keys,
    Func<double[], double[]> At
)
{
    public static PointFigures Of(object declared) =>
        declared is Distribution distribution ? Of(distribution) : Of((Family)declared);

    private static PointFigures Of(Family family) =>
        new(
            $"The {family.Name} family",
            [
                (family.ResponseName, null),
                (family.ParameterName, null),
                .. family.Symbols.Select(symbol => (symbol.Name, symbol.Value)),
            ],
            ["mean", "variance", "log_density", "scaled_deviance"],
            ["mean", "variance", "logDensity", "scaledDeviance"],
            point =>
                family.EvaluateAt(point[0], point[1], point.AsSpan(2)) is var at
                    ? [at.Mean, at.Variance, at.LogDensity, at.ScaledDeviance]
                    : []
        );

    private static PointFigures Of(Distribution distribution)
    {
        string[] names = [.. distribution.Symbols.Where(symbol => symbol.IsParameter).Select(symbol => symbol.Name)];
        (int P, int Q)[] pairs =
        [
            .. Enumerable
                .Range(0, names.Length)
                .SelectMany(p => Enumerable.Range(p, names.Length - p).Select(q => (p, q))),
        ];
        string[] derivatives =
        [
            .. names.Select(name => "score_" + name),
            .. pairs.Select(pair => $"hessian_{names[pair.P]}_{names[pair.Q]}"),
        ];
        return new(
            $"The {distribution.Name} distribution",
            [(distribution.ResponseName, null), .. distribution.Symbols.Select(symbol => (symbol.Name, symbol.Value))],
            ["log_density", "cdf", "mean", "variance", .. derivatives],
            ["logDensity", "cdf", "mean", "variance", .. derivatives],
            point =>
            {
                (Distribution at, double y) = (
                    distribution.With([.. point.Skip(1).Select(value => (double?)value)]),
                    point[0]
                );
                double[,] hessian = at.Hessian(y);
                return
                [
                    at.LogDensity(y),
                    at.Cdf(y),
                    IfFinite(at.Mean()),
                    IfFinite(at.Variance()),
                    .. at.Score(y),
                    .. pairs.Select(pair => hessian[pair.P, pair.Q]),
                ];
            }
        );
    }

    private static double IfFinite(double moment) => double.IsFinite(moment) ? moment : double.NaN;
}
