using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace GlmDerive.Cli.Tests.Documents;

/// <summary>What Chromium made of a page at one width.</summary>
/// <param name="Overflow">How far the page can be scrolled sideways.</param>
/// <param name="Plots">The plots that take up room.</param>
/// <param name="CutLabels">Labels that reach outside their plot.</param>
/// <param name="SmallestLabel">The height of the smallest label, in pixels.</param>
/// <param name="StackedFractions">The fractions drawn with the top above the bottom.</param>
/// <param name="Elements">The kinds of element in the body.</param>
/// <param name="Text">What a reader sees.</param>
internal sealed record Rendering(
    int Overflow,
    int Plots,
    string[] CutLabels,
    double SmallestLabel,
    int StackedFractions,
    string[] Elements,
    string Text
)
{
    public override string ToString() => Text.TrimStart().Split('\n')[0];
}

/// <summary>
/// Lays pages out in headless Chromium. They allow no script, so a page around them does the measuring.
/// </summary>
internal static partial class Browser
{
    public const int Phone = 360;
    public const int Desktop = 1100;

    private const string Script = """
        onload = () => document.getElementById("result").textContent = JSON.stringify([...document.querySelectorAll("iframe")].map(frame => {
          const page = frame.contentDocument, all = query => [...page.querySelectorAll(query)], box = element => element.getBoundingClientRect();
          const labels = all("figure text");
          const isCut = label => {
            const inner = box(label), outer = box(label.closest("figure > svg"));
            return inner.left < outer.left - 1 || inner.right > outer.right + 1 || inner.top < outer.top - 2 || inner.bottom > outer.bottom + 2;
          };
          return {
            Overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
            Plots: all("figure > svg").filter(plot => box(plot).width > 250 && box(plot).height > 100).length,
            CutLabels: labels.filter(isCut).map(label => label.textContent),
            SmallestLabel: Math.min(99, ...labels.map(label => parseFloat(getComputedStyle(label).fontSize) * box(label.closest("figure > svg")).width / label.closest("figure > svg").viewBox.baseVal.width)),
            StackedFractions: all("mfrac").filter(fraction => box(fraction.children[0]).bottom <= box(fraction.children[1]).top + 1).length,
            Elements: [...new Set(all("body *").map(element => element.localName))],
            Text: page.body.textContent,
          };
        }));
        """;

    /// <summary>Writes its files in the current folder.</summary>
    public static Rendering[] Render(params (string Html, int Width)[] pages)
    {
        IEnumerable<string> frames = pages.Select(page =>
            $"""<iframe width="{page.Width}" height="700" srcdoc="{WebUtility.HtmlEncode(page.Html)}"></iframe>"""
        );
        File.WriteAllText(
            "frames.html",
            $"""<!DOCTYPE html><meta charset="utf-8"><pre id="result"></pre><script>{Script}</script>{string.Concat(frames)}"""
        );
        return JsonSerializer.Deserialize<Rendering[]>(
            WebUtility.HtmlDecode(Result().Match(Run("--dump-dom", "frames.html")).Groups[1].Value)
        )!;
    }

    /// <summary>The sheets of paper that a page takes.</summary>
    public static int Print(string path)
    {
        Run($"--print-to-pdf={Path.GetFullPath("printed.pdf")}", path);
        return Sheet().Count(File.ReadAllText("printed.pdf"));
    }

    private static string Run(string action, string path) =>
        Programs.Run(
            Programs.Chromium,
            [
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--hide-scrollbars",
                .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : (string[])[],
                $"--user-data-dir={Path.GetFullPath("profile")}",
                action,
                new Uri(Path.GetFullPath(path)).AbsoluteUri,
            ]
        );

    [GeneratedRegex("""<pre id="result">(.*?)</pre>""", RegexOptions.Singleline)]
    private static partial Regex Result();

    [GeneratedRegex(@"/Type /Page\b")]
    private static partial Regex Sheet();
}
