using System.Diagnostics;
using GlmDerive.Compiler;

namespace GlmDerive.Benchmarks;

/// <summary>The workloads, and the studies that vary one thing about them. Each gives records to print.</summary>
internal sealed class Measures(Dictionary<string, Workload> workloads)
{
    private const double Megabyte = 1 << 20;

    public IEnumerable<string> Names =>
        [.. workloads.Keys, "user-family", "numeric-link", "rows", "analyses", "typed-model", "derivation", "machine"];

    public IEnumerable<object> Take(string name) =>
        name switch
        {
            "user-family" => UserFamily(),
            "numeric-link" => NumericLink(),
            "rows" => Rows(),
            "analyses" => Analyses(),
            "typed-model" => [TypedModel.Measure(workloads["insurance"])],
            "derivation" => Derivations(),
            "machine" => [MachineLimits.Measure()],
            _ => [Time(name, workloads[name])],
        };

    private static object Time(string name, Workload workload)
    {
        Table table = workload.Read();
        // What the first fit allocates, pooled scratch included, bounds what any fit holds at once.
        long before = GC.GetTotalAllocatedBytes(precise: true);
        GlmFit fit = workload.Fit(table);
        long allocated = GC.GetTotalAllocatedBytes(precise: true) - before;
        Timing timing = Timing.Fastest(() => workload.Fit(table));
        int dense = 1 + fit.Coefficients.Count(coefficient => table.ColumnNames.Contains(coefficient.Name));
        return new
        {
            Workload = name,
            timing.Seconds,
            timing.CpuSeconds,
            fit.Deviance,
            Agrees = workload.Agrees(fit.Deviance),
            fit.Iterations,
            PeakMemoryMb = Math.Round(Process.GetCurrentProcess().PeakWorkingSet64 / Megabyte),
            DataMb = table.Columns.Sum(column => (long)column.Length * (column.IsText ? sizeof(int) : sizeof(double)))
                / Megabyte,
            DenseMultiplyAdds = (long)table.RowCount * dense * (dense + 1) / 2,
            AllocatedMb = Math.Round(allocated / Megabyte, 1),
        };
    }

    /// <summary>Times two fits by turns, so that a disturbance falls on both alike.</summary>
    private static object Compare(string name, Action baseline, Action variant)
    {
        (double Baseline, double Variant)[] rounds =
        [
            .. Enumerable
                .Range(0, 4)
                .Select(_ => (Timing.Fastest(baseline, 0.7).Seconds, Timing.Fastest(variant, 0.7).Seconds)),
        ];
        return new
        {
            Workload = name,
            Seconds = rounds.Min(round => round.Variant),
            BaselineSeconds = rounds.Min(round => round.Baseline),
        };
    }

    private static IEnumerable<object> Derivations()
    {
        var root = new DirectoryInfo(AppContext.BaseDirectory);
        while (!Directory.Exists(Path.Combine(root.FullName, "families")))
        {
            root = root.Parent ?? throw new InvalidOperationException("The benchmark must run inside the checkout.");
        }

        DeclarationFile[] files =
        [
            .. Directory
                .GetFiles(Path.Combine(root.FullName, "families"), "*.family")
                .Order()
                .Select(path => new DeclarationFile(path, File.ReadAllText(path))),
        ];
        static void Compile(DeclarationFile file) =>
            _ = DeclarationCompiler.Compile(file, "App", [], default).Source
                ?? throw new InvalidOperationException($"{file.Path} was refused.");
        Timing.Fastest(() => Array.ForEach(files, Compile));
        return files.Select(file => new
        {
            Workload = "derivation",
            Family = Path.GetFileNameWithoutExtension(file.Path),
            Timing.Fastest(() => Compile(file), 0.05).Seconds,
        });
    }

    private IEnumerable<object> UserFamily()
    {
        Workload tall = workloads["tall"];
        Table table = tall.Read();
        yield return Compare("user-family", () => tall.Fit(table), () => tall.Fit(table, new ProportionFamily()));
    }

    /// <summary>
    /// The zero-truncated Poisson's rate has no closed form in its mean, so a log link on the mean solves for it in
    /// every row.
    /// </summary>
    private IEnumerable<object> NumericLink()
    {
        Workload counts = workloads["tall"] with { Family = "poisson", Link = "log" };
        Table tall = counts.Read();
        var random = new Random(1);
        double[] y = [.. tall["y"].Numbers.ToArray().Select(hit => 1 + (2 * hit) + random.Next(4))];
        var table = new Table(tall.Columns.Select(column => column.Name == "y" ? Column.FromNumbers("y", y) : column));
        yield return Compare(
            "numeric-link",
            () => counts.Fit(table),
            () => counts.Fit(table, new ZeroTruncatedPoissonFamily())
        );
    }

    /// <summary>
    /// A logistic model on twenty columns, like <c>tall</c>, made here because ten million rows would be a file of 1.6
    /// GB.
    /// </summary>
    private IEnumerable<object> Rows()
    {
        const int Most = 10_000_000;
        var random = new Random(1);
        double[] eta = new double[Most];
        List<Column> columns = [];
        for (int j = 1; j <= 20; j++)
        {
            double[] x = new double[Most];
            double slope = 4 * (random.NextDouble() - 0.5);
            for (int row = 0; row < Most; row++)
            {
                eta[row] += slope * (x[row] = random.NextDouble() - 0.5);
            }

            columns.Add(Column.FromNumbers($"x{j}", x));
        }

        columns.Add(
            Column.FromNumbers(
                "y",
                Array.ConvertAll(eta, value => random.NextDouble() * (1 + Math.Exp(0.5 - value)) < 1 ? 1.0 : 0)
            )
        );
        for (int rows = Most; rows >= Most / 100; rows /= 10)
        {
            var table = new Table(columns.Select(column => Column.FromNumbers(column.Name, column.Numbers[..rows])));
            yield return new
            {
                Workload = "rows",
                Rows = rows,
                Timing.Fastest(() => workloads["tall"].Fit(table), 2).Seconds,
            };
        }
    }

    private IEnumerable<object> Analyses()
    {
        GlmFit fit = workloads["tall"].Fit(workloads["tall"].Read());
        yield return new { Workload = "terms", Seconds = Timing.Once(() => fit.TestTerms()) };
        yield return new { Workload = "profiles", Seconds = Timing.Once(() => fit.Intervals(IntervalMethod.Profile)) };
    }
}
