namespace GlmDerive.Foundation;

/// <summary>
/// Lets a message name an option as its reader sets it: a property in C#, a flag at the command line.
/// </summary>
internal static class Advice
{
    private static readonly AsyncLocal<bool> NamesFlags = new();

    public static bool UsesFlags => NamesFlags.Value;

    /// <summary>From here on, this flow of control words its messages for the command line.</summary>
    public static void UseFlags() => NamesFlags.Value = true;

    public static string Option(string inCSharp, string flag) => NamesFlags.Value ? flag : inCSharp;
}
