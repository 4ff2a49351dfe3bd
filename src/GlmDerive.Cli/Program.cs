using System.Globalization;
using System.Runtime.InteropServices;
using GlmDerive.Cli.Terminals;

namespace GlmDerive.Cli;

/// <summary>Connects <see cref="Tool"/> to the process: its streams, its culture and its signals.</summary>
internal static class Program
{
    private static readonly TimeSpan TimeToCleanUp = TimeSpan.FromSeconds(3);

    private static int Main(string[] args)
    {
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
        CultureInfo.DefaultThreadCurrentUICulture = CultureInfo.InvariantCulture;
        using var interruption = new CancellationTokenSource();
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal => Interrupt(signal, interruption));
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal => Interrupt(signal, interruption));
        return Tool.Run(args, StandardStreams.Open(interruption.Token));
    }

    /// <summary>The first signal lets the command remove its temporary files; a second one ends the process at once.</summary>
    private static void Interrupt(PosixSignalContext signal, CancellationTokenSource interruption)
    {
        if (interruption.IsCancellationRequested)
        {
            return;
        }

        signal.Cancel = true;
        interruption.Cancel();

        // A read that waits on standard input never sees the token.
        Task.Delay(TimeToCleanUp).ContinueWith(_ => Environment.Exit(ExitStatus.Interrupted), TaskScheduler.Default);
    }
}
