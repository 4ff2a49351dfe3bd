namespace GlmDerive.Cli;

/// <summary>What the process tells its caller.</summary>
internal static class ExitStatus
{
    public const int Result = 0;

    /// <summary>A fault in this program.</summary>
    public const int Bug = 1;

    public const int Refused = 2;

    public const int NoEstimate = 3;

    /// <summary>What a shell reports for Ctrl-C.</summary>
    public const int Interrupted = 130;
}
