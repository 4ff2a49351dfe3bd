using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GlmDerive.Benchmarks;

/// <summary>
/// How fast all the processors together can read memory, and multiply and add in vectors of the default width.
/// </summary>
internal static class MachineLimits
{
    private const int Numbers = 32_000_000;
    private const int Rounds = 10_000_000;
    private const int Chains = 12;

    public static object Measure()
    {
        int threads = Environment.ProcessorCount,
            share = Numbers / threads;
        double[] memory = new double[Numbers],
            results = new double[threads];
        memory.AsSpan().Fill(1);
        double reading = Timing
            .Fastest(() => Parallel.For(0, threads, k => results[k] = Read(memory.AsSpan(k * share, share))), 1.5)
            .Seconds;
        double multiplying = Timing
            .Fastest(
                () => Parallel.For(0, threads, k => results[k] = MultiplyAndAdd(new Vector<double>(memory[k] / 2))),
                1.5
            )
            .Seconds;
        return new
        {
            Workload = "machine",
            BytesPerSecond = (double)Numbers * sizeof(double) / reading,
            MultiplyAddsPerSecond = (double)threads * Rounds * Chains * Vector<double>.Count / multiplying,
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Read(ReadOnlySpan<double> memory)
    {
        ReadOnlySpan<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(memory);
        Vector<double> bits = default;
        for (int i = 0, quarter = vectors.Length / 4; i < quarter; i++)
        {
            bits |= vectors[i] | vectors[i + quarter] | vectors[i + (2 * quarter)] | vectors[i + (3 * quarter)];
        }

        return bits[0];
    }

    /// <summary>Enough independent chains to fill the pipelines.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double MultiplyAndAdd(Vector<double> x)
    {
        Vector<double> a = x,
            b = a + x,
            c = b + x,
            d = c + x,
            e = d + x,
            f = e + x,
            g = f + x,
            h = g + x,
            i = h + x,
            j = i + x,
            k = j + x,
            l = k + x;
        for (int round = 0; round < Rounds; round++)
        {
            (a, b, c, d, e, f) = (Step(a, x), Step(b, x), Step(c, x), Step(d, x), Step(e, x), Step(f, x));
            (g, h, i, j, k, l) = (Step(g, x), Step(h, x), Step(i, x), Step(j, x), Step(k, x), Step(l, x));
        }

        return (a + b + c + d + e + f + g + h + i + j + k + l)[0];

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector<double> Step(Vector<double> sum, Vector<double> x) => Vector.MultiplyAddEstimate(sum, x, x);
    }
}
