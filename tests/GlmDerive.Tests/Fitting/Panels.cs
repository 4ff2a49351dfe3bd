using MathNet.Numerics.Distributions;

namespace GlmDerive.Tests.Fitting;

/// <summary>Simulated rows in two crossed groupings.</summary>
internal static class Panels
{
    /// <summary>Every fiftieth firm has only zero counts, the first among them; "size" is constant in a firm.</summary>
    public static Table Of(int rows, int firms, int markets, int seed = 5, bool isConnected = true)
    {
        var random = new Random(seed);
        double[] Normals(int count) => [.. Enumerable.Range(0, count).Select(_ => Normal.Sample(random, 0, 1))];
        double[] x = Normals(rows),
            z = Normals(rows),
            noise = Normals(rows),
            ofFirm = Normals(firms),
            ofMarket = Normals(markets),
            size = Normals(firms);
        int[] firm = [.. Enumerable.Range(0, rows).Select(row => row % firms)];
        int[] market =
        [
            .. firm.Select(own => isConnected ? random.Next(markets) : (3 * random.Next(markets / 3)) + (own % 3)),
        ];
        double[] eta =
        [
            .. firm.Select((own, row) => 1.5 + (0.3 * x[row]) + (0.4 * ofFirm[own]) + (0.3 * ofMarket[market[row]])),
        ];
        return new Table(
            Column.FromNumbers("x", x),
            Column.FromNumbers("z", z),
            Column.FromNumbers("size", Array.ConvertAll(firm, own => size[own])),
            Column.FromText("firm", firm.Select(own => $"f{own:00000}")),
            Column.FromText("market", market.Select(own => $"m{own:00000}")),
            Column.FromNumbers("y", eta.Select((mean, row) => mean + (noise[row] * Math.Exp(0.3 * z[row]))).ToArray()),
            Column.FromNumbers("wait", eta.Select(mean => Weibull.Sample(random, 2, Math.Exp(mean))).ToArray()),
            Column.FromNumbers(
                "count",
                eta.Select((mean, row) => firm[row] % 50 == 0 ? 0.0 : Poisson.Sample(random, Math.Exp(mean))).ToArray()
            )
        );
    }
}
