using GlmDerive.Families;
using GlmDerive.Families.Densities;

namespace GlmDerive.Compiler.Tests;

/// <summary>Runs a block kernel on one row, and holds its derivatives to differences of its own values.</summary>
internal static class Blocks
{
    /// <summary>The logarithm, the gradient and the negative Hessian, as <see cref="TermLayout"/> has them.</summary>
    public static double[] Terms(Action<RowBuffers> kernel, double y, double[] etas, double[] symbols)
    {
        using var rows = new RowBuffers(symbols.Length, etas.Length) { Count = 1 };
        rows.Response[0] = y;
        for (int k = 0; k < etas.Length; k++)
        {
            rows.EtaOf(k)[0] = etas[k];
        }

        for (int symbol = 0; symbol < symbols.Length; symbol++)
        {
            rows.Symbol(symbol)[0] = symbols[symbol];
        }

        kernel(rows);
        return
        [
            .. LogTerms
                .Columns(rows, etas.Length, new RowColumn[TermLayout.Count(etas.Length)])
                .ToArray()
                .Select(column => rows[column][0]),
        ];
    }

    public static double[] Terms(
        this RowDensity density,
        Probability which,
        double y,
        double[] etas,
        params double[] symbols
    ) => Terms(rows => density.Evaluate(which, rows), y, etas, symbols);

    public static double[] Terms(this RowLikelihood likelihood, double y, double[] etas, params double[] symbols) =>
        Terms(rows => likelihood.Evaluate(rows, RowOutputs.None), y, etas, symbols);

    /// <summary>Gives the logarithm, once its derivatives are seen to be those of central differences.</summary>
    public static double CheckDerivatives(
        Func<double[], double[]> terms,
        double[] etas,
        string what,
        double tolerance = 2e-6
    )
    {
        const double Step = 2e-5;
        double[] here = terms(etas);
        Assert.True(double.IsFinite(here[0]), $"{what} is {here[0]}");
        double scale = here.Skip(1).Max(Math.Abs);
        for (int k = 0; k < etas.Length; k++)
        {
            (double[] above, double[] below) = (Moved(k, Step), Moved(k, -Step));
            Close.To(
                (above[0] - below[0]) / (2 * Step),
                here[TermLayout.Gradient(k)],
                tolerance,
                (tolerance * scale) + 1e-9,
                $"{what}: score {k}"
            );
            for (int j = 0; j < etas.Length; j++)
            {
                double slope = (above[TermLayout.Gradient(j)] - below[TermLayout.Gradient(j)]) / (2 * Step);
                Close.To(
                    -slope,
                    here[TermLayout.Hessian(etas.Length, k, j)],
                    tolerance,
                    (tolerance * scale) + 1e-9,
                    $"{what}: weight {k}, {j}"
                );
            }
        }

        return here[0];

        double[] Moved(int k, double by) => terms([.. etas.Select((eta, index) => index == k ? eta + by : eta)]);
    }
}
