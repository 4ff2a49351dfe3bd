using GlmDerive.Foundation;

namespace GlmDerive.IO;

/// <summary>What messages call each of the <see cref="ReadOptions"/>.</summary>
internal static class OptionNames
{
    public static string Sheet => Advice.Option("ReadOptions.Sheet", "--sheet");

    public static string Delimiter => Advice.Option("ReadOptions.Delimiter", "--delimiter");

    public static string DecimalMark => Advice.Option("ReadOptions.DecimalMark", "--decimal");

    public static string Encoding => Advice.Option("ReadOptions.Encoding", "--encoding");

    public static string HeaderRow => Advice.Option("ReadOptions.HeaderRow", "--header-row");

    public static string DecimalMarkOf(char mark) =>
        Advice.Option($"ReadOptions.DecimalMark = '{mark}'", mark == '.' ? "--decimal point" : "--decimal comma");

    public static string HeaderRowOf(long line) =>
        Advice.Option($"ReadOptions.HeaderRow = {line}", $"--header-row {line}");
}
