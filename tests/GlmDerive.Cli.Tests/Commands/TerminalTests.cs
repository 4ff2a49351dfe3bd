using System.Diagnostics;
using GlmDerive.Cli.Terminals;
using GlmDerive.Foundation;
using static GlmDerive.Cli.Tests.Scratch;

namespace GlmDerive.Cli.Tests.Commands;

[Collection(nameof(Scratch))]
public sealed class TerminalTests : IDisposable
{
    private const string Fit =
        "fit birthwt.csv --formula 'low ~ factor(race)*smoke + lwt' --family binomial --exponentiate";

    private readonly Scratch scratch = new();

    [Theory]
    [InlineData(40)]
    [InlineData(60)]
    [InlineData(80)]
    public void A_summary_fits_the_screen_and_loses_no_figure(int width)
    {
        string narrow = OnScreen(Fit, width, hasColor: false);
        Assert.All(narrow.Split('\n'), line => Assert.InRange(PlainText.Width(line), 0, width));
        Assert.Empty(
            Run(Fit)
                .Text.Split([' ', '\n'])
                .Where(word => word.Contains('.', StringComparison.Ordinal))
                .Except(narrow.Split([' ', '\n']))
        );
    }

    [Fact]
    public void Colour_is_for_a_screen_that_allows_it()
    {
        Assert.Contains("\e[1mCoefficients:", OnScreen(Fit, 80, hasColor: true), StringComparison.Ordinal);
        Assert.DoesNotContain('\e', OnScreen(Fit, 80, hasColor: false) + Run(Fit).Text);
        Assert.True(StandardStreams.AllowsColor(name => name == "WT_SESSION" ? "1" : null));
        Assert.False(StandardStreams.AllowsColor(name => name is "WT_SESSION" or "NO_COLOR" ? "1" : null));
    }

    [Theory]
    [InlineData("text")]
    [InlineData("csv")]
    [InlineData("json")]
    public void A_cell_cannot_command_the_screen(string format)
    {
        File.WriteAllText("d.csv", "id,x,y\n\e[2J,1,2\nb,2,3\nc,3,7\n");
        Assert.Equal(0, Run("fit d.csv --formula 'y ~ x' --family poisson --save model.json").Status);
        string shown = OnScreen($"predict model.json d.csv --keep id --format {format}", 80, hasColor: false);
        Assert.DoesNotContain('\e', shown);
        Assert.Contains(@"\u001b[2J", shown, StringComparison.OrdinalIgnoreCase);
    }

    [Fact]
    public void Progress_appears_only_after_a_second_and_is_wiped_at_the_end()
    {
        using var screen = new StringWriter();
        var clock = new HandClock();
        var bar = new ProgressBar(screen, 60, clock);
        clock.Milliseconds = 900;
        bar.Report(new GlmProgress("Reading", 0.25));
        Assert.Equal("", screen.ToString());
        clock.Milliseconds = 1100;
        bar.Report(new GlmProgress("Reading", 0.5));
        bar.Finish();
        Assert.Matches(@"^\r█{12}░{12} +50% +1 s +Reading\r\r +\r$", screen.ToString());
    }

    [Fact]
    public void Progress_counts_the_passes_over_a_stream()
    {
        using var screen = new StringWriter();
        var clock = new HandClock();
        var bar = new ProgressBar(screen, 60, clock);
        Array.ForEach([0.1, 0.9, 0.8, 1, 0.1, 1], fraction => bar.Report(new GlmProgress("Reading", fraction)));
        clock.Milliseconds = 2000;
        bar.Report(new GlmProgress("Reading", 0.2));
        Assert.EndsWith("Reading, pass 3\r", screen.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_process_that_cannot_unwind_removes_its_temporary_file() =>
        Assert.Throws<GlmInputException>(() => Foundation.AtomicFile.WriteText("rows.csv", _ =>
            {
                Assert.Single(Directory.GetFiles(".", "*.tmp"));
                Foundation.AtomicFile.Abandon();
                Assert.Empty(Directory.GetFiles(".", "*.tmp"));
            }));

    [Fact]
    public void A_full_disk_under_standard_output_is_a_refusal()
    {
        using var error = new StringWriter();
        var output = new StreamWriter(new ResultStream(new FullDisk()));
        Assert.Equal(2, Tool.Run(Words(Fit), new Terminal(new Channel(output), new Channel(error))));
        Assert.Equal("error: Standard output cannot be written: No space left on device.", error.ToString().TrimEnd());
    }

    [Fact]
    public void An_interruption_while_writing_leaves_the_old_file_and_no_other()
    {
        File.WriteAllText("rows.csv", "old");
        string[] before = Directory.GetFiles(".");
        using var interruption = new CancellationTokenSource();
        var table = new Table(Column.FromNumbers("x", new double[10]));
        var rows = new Output.RowTable([], ["figure"], [new(table, (row, _) => Interrupted(row))], interruption.Token);
        Assert.Throws<OperationCanceledException>(() =>
            Foundation.AtomicFile.WriteText("rows.csv", rows.WriteCsv, interruption.Token)
        );
        Assert.Equal(
            new Outcome(130, "", "error: Interrupted.\n"),
            Run($"{Fit} --rows rows.csv --save model.json", interruption.Token)
        );
        Assert.Equal("old", File.ReadAllText("rows.csv"));
        Assert.Equal(before, Directory.GetFiles("."));

        double Interrupted(int row)
        {
            if (row == 5)
            {
                interruption.Cancel();
            }

            return row;
        }
    }

    [Fact]
    public void A_reader_that_leaves_early_ends_the_process_quietly()
    {
        Assert.Equal(0, Run($"{Fit} --save model.json").Status);
        File.WriteAllLines("many.csv", ["race,smoke,lwt", .. Enumerable.Repeat("1,0,120", 50_000)]);
        using Process process = Start("predict model.json many.csv --format csv");
        Assert.Equal("prediction,standard_error,lower,upper", process.StandardOutput.ReadLine());
        process.StandardOutput.Close();
        Assert.Equal("", process.StandardError.ReadToEnd());
        process.WaitForExit();
        Assert.Equal(0, process.ExitCode);
    }

    [Fact]
    public void Too_many_coefficients_for_the_memory_are_not_blamed_on_the_rows()
    {
        File.WriteAllLines(
            "wide.csv",
            ["y,g,h", .. Enumerable.Range(0, 12_000).Select(row => $"{1 + (row % 7)},g{row % 4000},h{row % 3901}")]
        );
        using Process process = Start("fit wide.csv --formula y~g+h --family poisson --stream", heapLimit: "0x6000000");
        string message = process.StandardError.ReadToEnd();
        process.WaitForExit();
        Assert.Equal(2, process.ExitCode);
        Assert.Contains("not enough memory for 7,900 coefficients", message, StringComparison.Ordinal);
        Assert.DoesNotContain("--stream", message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_damaged_startup_profile_changes_no_result_and_is_replaced()
    {
        string profile = Path.Combine("cache", StartupProfile.Name);
        Assert.True(Compilation.ClassCache.Prepare("cache"));
        File.WriteAllText(profile, "damaged");
        using Process process = Start(Fit);
        Assert.Equal(Run(Fit).Text, process.StandardOutput.ReadToEnd());
        process.WaitForExit();
        Assert.Equal([profile], Directory.GetFiles("cache"));
        Assert.Equal(Environment.ProcessorCount > 1, File.ReadAllText(profile) != "damaged");
    }

    [Fact]
    public void A_plain_fit_loads_no_compiler_and_no_reader_that_it_does_not_use()
    {
        var context = new WatchingContext();
        Type terminal = context.TypeOf(typeof(Terminal)),
            channel = context.TypeOf(typeof(Channel));
        object quiet = Activator.CreateInstance(channel, TextWriter.Null, null, false)!;
        object? status = context
            .TypeOf(typeof(Tool))
            .GetMethod(nameof(Tool.Run))!
            .Invoke(
                null,
                [
                    Words($"{Fit} --save model.json"),
                    Activator.CreateInstance(terminal, quiet, quiet, CancellationToken.None),
                ]
            );
        Assert.Equal(0, status);
        Assert.Contains("GlmDerive.IO", context.Names);
        Assert.DoesNotContain(context.Names, name =>
            name.StartsWith("Microsoft.CodeAnalysis", StringComparison.Ordinal)
            || name is "Parquet" or "ExcelDataReader" or "GlmDerive.Compiler" or "GlmDerive.Reports"
        );
    }

    public void Dispose() => scratch.Dispose();

    private static string OnScreen(string line, int width, bool hasColor)
    {
        using var screen = new StringWriter { NewLine = "\n" };
        Assert.Equal(
            0,
            Tool.Run(Words(line), new Terminal(new Channel(screen, width, hasColor), new Channel(TextWriter.Null)))
        );
        return screen.ToString();
    }

    private static Process Start(string line, string heapLimit = "") =>
        Process.Start(
            new ProcessStartInfo(
                Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
                [typeof(Tool).Assembly.Location, .. Words(line)]
            )
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                Environment = { ["GLMDERIVE_CACHE"] = "cache", ["DOTNET_GCHeapHardLimit"] = heapLimit },
            }
        )!;

    private sealed class HandClock : TimeProvider
    {
        public long Milliseconds { get; set; }

        public override long TimestampFrequency => 1000;

        public override long GetTimestamp() => Milliseconds;
    }

    private sealed class FullDisk : MemoryStream
    {
        public override void Write(ReadOnlySpan<byte> buffer) => throw new IOException("No space left on device", 28);
    }

    /// <summary>Loads the tool afresh, and notes each assembly that it asks for.</summary>
    private sealed class WatchingContext : System.Runtime.Loader.AssemblyLoadContext
    {
        public System.Collections.Concurrent.ConcurrentBag<string> Names { get; } = [];

        public Type TypeOf(Type type) => LoadFromAssemblyName(type.Assembly.GetName()).GetType(type.FullName!)!;

        protected override System.Reflection.Assembly? Load(System.Reflection.AssemblyName assemblyName)
        {
            Names.Add(assemblyName.Name!);
            return assemblyName.Name!.StartsWith("GlmDerive", StringComparison.Ordinal)
                ? LoadFromAssemblyPath(Path.Combine(AppContext.BaseDirectory, assemblyName.Name + ".dll"))
                : null;
        }
    }
}
