namespace GlmDerive.Compiler;

/// <summary>Tells by their values whether one function is a constant plus a combination of others.</summary>
internal static class LinearDependence
{
    /// <summary>What is left of a dependent function, relative to its size, is rounding.</summary>
    private const double Rounding = 1e-10;

    /// <summary>
    /// The weights of the functions before one, by Gram and Schmidt's method; null if it is independent.
    /// </summary>
    public static double[]? Of(double[][] values, int index)
    {
        int[] trials =
        [
            .. Enumerable
                .Range(0, values[0].Length)
                .Where(trial => values.All(function => Math.Abs(function[trial]) <= double.MaxValue)),
        ];
        List<(double[] Residual, double[] Weights)> reduced = [];
        for (int function = 0; function <= index && trials.Length > 0; function++)
        {
            double[] raw = [.. trials.Select(trial => values[function][trial])],
                weights = new double[index + 1];
            double mean = raw.Average();
            double[] residual = [.. raw.Select(value => value - mean)];
            weights[function] = 1;
            foreach ((double[] other, double[] otherWeights) in reduced)
            {
                double share = Dot(residual, other) / Dot(other, other);
                (residual, weights) = (Less(residual, share, other), Less(weights, share, otherWeights));
            }

            if (Dot(residual, residual) > Rounding * Rounding * Dot(raw, raw))
            {
                reduced.Add((residual, weights));
            }
            else if (function == index)
            {
                return [.. weights.Take(index).Select(weight => -weight)];
            }
        }

        return null;
    }

    private static double Dot(double[] left, double[] right) => left.Zip(right, (a, b) => a * b).Sum();

    private static double[] Less(double[] left, double times, double[] right) =>
        [.. left.Zip(right, (a, b) => a - (times * b))];
}
