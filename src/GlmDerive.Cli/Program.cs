using System.Globalization;
using System.Runtime.InteropServices;
using GlmDerive.Cli.Terminals;

namespace GlmDerive.Cli;

/// <summary>Connects <see cref="Tool"/> to the process: its streams, its culture and its signals.</summary>
internal static class Program
{
    private static readonly TimeSpan TimeToCleanUp = TimeSpan.FromSeconds(0.5);

    private static int Main(string[] args)
    {
        using StartupProfile? profile = StartupProfile.Begin(args);
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
        CultureInfo.DefaultThreadCurrentUICulture = CultureInfo.InvariantCulture;
        var interruption = new CancellationTokenSource();
        using var interrupt = PosixSignalRegistration.Create(
            PosixSignal.SIGINT,
            signal => Interrupt(signal, interruption)
        );
        using var terminate = PosixSignalRegistration.Create(
            PosixSignal.SIGTERM,
            signal => Interrupt(signal, interruption)
        );
        using var hangUp = PosixSignalRegistration.Create(
            PosixSignal.SIGHUP,
            signal => Interrupt(signal, interruption)
        );
        return Tool.Run(args, StandardStreams.Open(interruption.Token));
    }

    /// <summary>
    /// Asks the command to stop. If it does not, as a read that waits on standard input never will, the process ends
    /// without it.
    /// </summary>
    private static void Interrupt(PosixSignalContext signal, CancellationTokenSource interruption)
    {
        signal.Cancel = true;
        interruption.Cancel();
        Thread.Sleep(TimeToCleanUp);
        Foundation.AtomicFile.Abandon();
        Environment.Exit(ExitStatus.Interrupted);
    }
}
