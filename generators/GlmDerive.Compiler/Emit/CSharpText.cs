using System.Globalization;
using System.Text;

namespace GlmDerive.Compiler;

/// <summary>Makes a user's text safe to stand in C#, as a name, a string or a doc comment.</summary>
public static class CSharpText
{
    internal const string SpanOfSymbols = "global::System.ReadOnlySpan<T> symbols";

    /// <summary>With the indent of a method's body, a line stays within 120 columns.</summary>
    private const int Width = 100;

    /// <summary>A longer formula helps no reader, and the worked derivation has it.</summary>
    private const int LongestFormula = 600;

    private static readonly HashSet<string> Keywords =
    [
        .. (
            "abstract as base bool break byte case catch char checked class const continue decimal default "
            + "delegate do double else enum event explicit extern false finally "
            + "fixed float for foreach goto if implicit in int interface internal is lock long namespace new "
            + "null object operator out override params private protected public "
            + "readonly ref return sbyte sealed short sizeof stackalloc static string struct switch this "
            + "throw true try typeof uint ulong unchecked unsafe ushort using virtual "
            + "void volatile while __arglist __makeref __reftype __refvalue"
        ).Split(' '),
    ];

    /// <summary>A namespace from a project's setting, whatever that holds; empty for the global one.</summary>
    public static string Namespace(string setting) =>
        string.Join(
            ".",
            setting
                .Split('.')
                .Select(part => part.Trim().TrimStart('@'))
                .Where(part => part.Length > 0)
                .Select(part =>
                    Identifier(
                        (char.IsDigit(part[0]) ? "_" : "")
                            + new string([.. part.Select(letter => char.IsLetterOrDigit(letter) ? letter : '_')])
                    )
                )
        );

    internal static string Qualified(string rootNamespace, string name) =>
        $"global::{rootNamespace}{(rootNamespace.Length > 0 ? "." : "")}{name}";

    internal static string Identifier(string name) => Keywords.Contains(name) ? "@" + name : name;

    internal static string Capitalised(string name) => char.ToUpperInvariant(name[0]) + name.Substring(1);

    internal static string Literal(string text) =>
        text.Aggregate(
                new StringBuilder("\""),
                (literal, letter) =>
                    literal.Append(
                        letter switch
                        {
                            '"' or '\\' => "\\" + letter,
                            '\n' => "\\n",
                            _ => Printable.IsSafe(letter)
                                ? letter.ToString()
                                : "\\u" + ((int)letter).ToString("X4", CultureInfo.InvariantCulture),
                        }
                    )
            )
            .Append('"')
            .ToString();

    internal static string Literal(double value) =>
        double.IsNaN(value) ? "double.NaN"
        : double.IsInfinity(value) ? (value > 0 ? "double.PositiveInfinity" : "double.NegativeInfinity")
        : (value == 0 ? 0 : value).ToString(Math.Abs(value) < 1e9 ? "R" : "E16", CultureInfo.InvariantCulture);

    /// <summary>A file's text, one literal a line, whatever its line ends were.</summary>
    internal static string LinesLiteral(string text)
    {
        string[] lines = text.TrimStart('\uFEFF').Replace("\r\n", "\n").Replace('\r', '\n').TrimEnd('\n').Split('\n');
        return "string.Concat(\n" + Indent(string.Join(",\n", lines.Select(line => Literal(line + "\n")))) + ")";
    }

    internal static string Doc(string text) =>
        Printable.Line(text).Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;");

    internal static string Equation(string what, string formula) =>
        formula.Length <= LongestFormula ? $"{what} = {formula}" : $"{what}, which is too long to show here";

    internal static string Comment(string text) =>
        string.Join("\n", Lines(Printable.Line(text)).Select(line => "// " + line));

    internal static string DocComment(string tag, string text) =>
        Lines(Doc(text)).ToArray() is var lines && lines.Length == 1 && lines[0].Length + (2 * tag.Length) < Width
            ? $"/// <{tag}>{lines[0]}</{tag}>"
            : string.Join("\n", new[] { $"<{tag}>" }.Concat(lines).Append($"</{tag}>").Select(line => "/// " + line));

    internal static string ClassComment(string summary, IEnumerable<string?> facts) =>
        string.Join(
            "\n",
            [
                DocComment("summary", summary),
                "/// <remarks>",
                .. facts.OfType<string>().Select(fact => DocComment("para", fact)),
                "/// </remarks>",
            ]
        );

    /// <summary>Breaks long lines of code, which holds no string, at its spaces.</summary>
    internal static string Wrapped(string code) =>
        string.Join(
            "\n",
            code.Split('\n').Select(line => line.Length <= Width ? line : string.Join("\n    ", Lines(line)))
        );

    internal static string Indent(string code) =>
        string.Join("\n", code.Split('\n').Select(line => line.Length == 0 ? line : "    " + line));

    /// <summary>A heading and its braces, around those parts that there are.</summary>
    internal static string Braced(string heading, IEnumerable<string?> parts, string separator = "\n") =>
        $"{heading}\n{{\n{Indent(string.Join(separator, parts.Where(part => !string.IsNullOrEmpty(part))))}\n}}";

    /// <summary>
    /// A class in the user's namespace, and its formulas in the library's, where no type of the user's can capture a
    /// name in them.
    /// </summary>
    internal static string Unit(string rootNamespace, string publicClass, string formulas) =>
        $"{InNamespace(rootNamespace, publicClass)}\n\n"
        + $"{Braced("namespace GlmDerive.Runtime", ["using System;", formulas], "\n\n")}\n";

    internal static string InNamespace(string rootNamespace, string publicClass) =>
        rootNamespace.Length == 0 ? publicClass : Braced("namespace " + rootNamespace, [publicClass]);

    /// <summary>Before <c>::</c> only an alias is looked for, so no type of the user's can capture it.</summary>
    internal static string File(IEnumerable<string> units) =>
        "// <auto-generated/>\n#nullable enable\n\nusing Runtime = global::GlmDerive.Runtime;\n\n"
        + string.Join("\n", units);

    /// <summary>Breaks before a plus or a minus, or after a comma, where it can; otherwise at any space.</summary>
    private static IEnumerable<string> Lines(string text)
    {
        while (text.Length > Width)
        {
            int best = new[] { (Mark: " + ", Kept: 0), (Mark: " - ", Kept: 0), (Mark: ", ", Kept: 1) }.Max(place =>
                text.LastIndexOf(place.Mark, Width, StringComparison.Ordinal) + place.Kept
            );
            int at =
                best > 2 * Width / 3 ? best
                : text.LastIndexOf(' ', Width) is > Width / 4 and var space ? space
                : text.IndexOf(' ', Width);
            if (at < 0)
            {
                break;
            }

            yield return text.Substring(0, at);
            text = text.Substring(at + 1);
        }

        yield return text;
    }
}
