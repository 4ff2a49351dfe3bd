using System.CommandLine;
using GlmDerive.Cli.Commands;
using GlmDerive.Cli.Terminals;

namespace GlmDerive.Cli;

/// <summary>Runs one command line, and turns whatever ends it into a message and an exit status.</summary>
internal static class Tool
{
    public static int Run(IReadOnlyList<string> args, Terminal terminal)
    {
        try
        {
            Foundation.Advice.UseFlags();
            Dispatch(args, terminal);
            terminal.Flush();
            return ExitStatus.Result;
        }
        catch (Exception exception)
        {
            return Report(exception, terminal);
        }
    }

    /// <summary>The commands, in the order that the help lists them.</summary>
    public static ToolCommand[] Commands() =>
        [
            new Fits.FitCommand(),
            new Models.PredictCommand(),
            new Models.CompareCommand(),
            new Models.ValidateCommand(),
            new Models.EffectsCommand(),
            new Models.TariffCommand(),
            new Models.SimulateCommand(),
            new Models.ExportCommand(),
            new Fits.LoglinearCommand(),
            new Declarations.DeriveCommand(),
            new Declarations.EvalCommand(),
            new Declarations.FamiliesCommand(),
            new Declarations.NewCommand(),
        ];

    private static void Dispatch(IReadOnlyList<string> args, Terminal terminal)
    {
        ToolCommand[] commands = Commands();
        switch (args)
        {
            case []:
                throw new GlmInputException(
                    "usage",
                    "A command is needed.\n\n" + Help.Overview(commands, terminal.Width).ToString().TrimEnd()
                );
            case ["--help" or "-h" or "-?", ..] or ["help"]:
                terminal.Write(Help.Overview(commands, terminal.Width));
                return;
            case ["--version", ..]:
                terminal.Out.WriteLine(typeof(Tool).Assembly.GetName().Version!.ToString(3));
                return;
            case ["help", var name, ..]:
                terminal.Write(Help.For(Usage.Find(commands, name), terminal.Width));
                return;
        }

        ToolCommand command = Usage.Find(commands, args[0]);
        string[] rest = [.. args.Skip(1)];
        if (Usage.AsksForHelp(rest))
        {
            terminal.Write(Help.For(command, terminal.Width));
            return;
        }

        ParseResult arguments = Usage.Parse(command, rest);
        command.Run(arguments, terminal);
    }

    private static int Report(Exception exception, Terminal terminal)
    {
        while (exception is AggregateException { InnerException: { } inner })
        {
            exception = inner;
        }

        if (exception is ClosedPipeException)
        {
            // The reader, such as `head`, has all that it wanted.
            return ExitStatus.Result;
        }

        (int status, string message) = exception switch
        {
            GlmInputException => (ExitStatus.Refused, exception.Message),
            GlmConvergenceException => (ExitStatus.NoEstimate, exception.Message),
            OperationCanceledException => (ExitStatus.Interrupted, "Interrupted."),
            IOException or UnauthorizedAccessException => (ExitStatus.Refused, exception.Message),
            OutOfMemoryException => (ExitStatus.Refused, "There is not enough memory."),
            _ => (
                ExitStatus.Bug,
                "This is a bug in glmderive; please report it with the command that you ran. "
                    + $"{exception.GetType().Name}: {exception.Message}"
            ),
        };
        terminal.Fail(
            status == ExitStatus.Bug && Environment.GetEnvironmentVariable("GLMDERIVE_DEBUG") is "1"
                ? exception.ToString()
                : message
        );
        return status;
    }
}
