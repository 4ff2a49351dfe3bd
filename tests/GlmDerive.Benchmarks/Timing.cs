using System.Diagnostics;

namespace GlmDerive.Benchmarks;

/// <summary>The fastest of many runs, which is the one that the rest of the machine disturbed least.</summary>
internal readonly record struct Timing(double Seconds, double CpuSeconds)
{
    private const int LeastRuns = 3;

    public static double Once(Action run)
    {
        long start = Stopwatch.GetTimestamp();
        run();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    /// <summary>Runs for about this long, so that the runtime has also compiled its final code.</summary>
    public static Timing Fastest(Action run, double seconds = 4)
    {
        var best = new Timing(double.PositiveInfinity, 0);
        var all = Stopwatch.StartNew();
        TimeSpan cpuBefore = Environment.CpuUsage.TotalTime;
        for (int runs = 0; runs < LeastRuns || all.Elapsed.TotalSeconds < seconds; runs++)
        {
            double taken = Once(run);
            TimeSpan cpu = Environment.CpuUsage.TotalTime;
            (best, cpuBefore) = (taken < best.Seconds ? new(taken, (cpu - cpuBefore).TotalSeconds) : best, cpu);
        }

        return best;
    }
}
