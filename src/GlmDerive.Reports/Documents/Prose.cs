using System.Runtime.CompilerServices;
using GlmDerive.Algebra;
using GlmDerive.Foundation;

namespace GlmDerive.Reports.Documents;

/// <summary>A name or a formula as the user typed it.</summary>
internal sealed record Code(string Text);

/// <summary>
/// Running text, written as an interpolated string whose holes may hold code and mathematics. A string does not convert
/// to it, because the arm of a conditional would then become a string first, and lose its holes in silence.
/// </summary>
[InterpolatedStringHandler]
internal sealed class Prose(int literalLength, int formattedCount)
{
    private readonly List<object> parts = new(formattedCount + Math.Min(literalLength, formattedCount + 1));

    public static Prose Of(Prose prose) => prose;

    /// <summary>Plain text that may be absent, for <see cref="Join"/>.</summary>
    public static Prose? Optional(string? text) => text is null ? null : Of($"{text}");

    /// <summary>The items as a sentence lists them: a, b and c.</summary>
    public static Prose List(IEnumerable<Prose> items, int most = int.MaxValue)
    {
        Prose[] all = [.. items];
        all = all.Length - 1 > most ? [.. all[..most], Of($"{Figures.Count(all.Length - most)} more")] : all;
        return Join("", all.Select((item, i) => Of($"{(i == 0 ? "" : i == all.Length - 1 ? " and " : ", ")}{item}")));
    }

    /// <summary>Joins the items that are there.</summary>
    public static Prose Join(string separator, params IEnumerable<Prose?> items)
    {
        var joined = new Prose(0, 0);
        foreach (Prose item in items.OfType<Prose>())
        {
            joined.AppendLiteral(joined.parts.Count == 0 ? "" : separator);
            joined.AppendFormatted(item);
        }

        return joined;
    }

    public string Write(Func<string, string> text, Func<Notation, string> math, Func<string, string>? code = null) =>
        string.Concat(
            parts.Select(part =>
                part switch
                {
                    Code typed => (code ?? text)(typed.Text),
                    Notation notation => math(notation),
                    _ => text((string)part),
                }
            )
        );

    public void AppendLiteral(string text) => parts.Add(text);

    public void AppendFormatted(string? text) => parts.Add(text ?? "");

    public void AppendFormatted(Code code) => parts.Add(code);

    public void AppendFormatted(Notation math) => parts.Add(math);

    public void AppendFormatted(Prose? prose) => parts.AddRange(prose?.parts ?? []);
}
