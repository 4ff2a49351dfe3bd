using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>
/// Tells by numbers alone how y and the parameter meet in a log density. Its mixed differences over a grid make a
/// matrix of rank 1 just when it is T(y)·θ plus terms in each alone. Differences see a kink, which derivatives would
/// miss.
/// </summary>
internal static class RankTest
{
    /// <summary>0, 1, or 2 for any higher rank.</summary>
    public static int Of(Expr density, FamilyDeclaration family, IReadOnlyList<Dictionary<Symbol, double>> samples) =>
        samples.Take(3).Max(point => At(density, family, point));

    private static int At(Expr density, FamilyDeclaration family, Dictionary<Symbol, double> point)
    {
        double[] responses = Samples.Across(family.Response.Set.At(point), 11, 2.5);
        Evaluator.Spend(9 * responses.Length, density.Size);
        double[][] logs =
        [
            .. Samples
                .Across(family.Parameter.Set.At(point), 9, 2)
                .Select(parameter =>
                    Evaluator.CompileLog(
                        density,
                        family.Response.Symbol,
                        point.With(family.Parameter.Symbol, parameter)
                    )
                )
                .Select(log => responses.Select(y => log(y).Log).ToArray()),
        ];
        int[] columns =
        [
            .. Enumerable.Range(0, responses.Length).Where(column => logs.All(row => row[column].IsFinite())),
        ];
        if (columns.Length < 2)
        {
            // Counts that can take only one value here, as under an exposure of 0, tell nothing.
            bool isCertain =
                family.IsDiscrete && logs.All(row => row.Count(log => !double.IsNegativeInfinity(log)) < 2);
            return responses.Length < 2 || isCertain ? 0 : 2;
        }

        double[][] mixed =
        [
            .. logs.Select(row =>
                columns
                    .Select(column => row[column] - row[columns[0]] - logs[0][column] + logs[0][columns[0]])
                    .ToArray()
            ),
        ];
        double noise = 1e-10 * (1 + logs.Max(row => columns.Max(column => Math.Abs(row[column]))));
        double[] top = mixed.OrderByDescending(row => row.Max(Math.Abs)).First();
        int pivot = Array.FindIndex(top, value => Math.Abs(value) == top.Max(Math.Abs));
        return Math.Abs(top[pivot]) <= noise ? 0
            : mixed.All(row =>
                row.Select((value, column) => Math.Abs(value - (row[pivot] * top[column] / top[pivot])))
                    .All(rest => rest <= noise)
            )
                ? 1
            : 2;
    }
}
