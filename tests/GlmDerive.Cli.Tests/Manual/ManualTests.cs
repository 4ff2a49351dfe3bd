using System.Reflection;
using System.Text.RegularExpressions;
using GlmDerive.Testing;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace GlmDerive.Cli.Tests.Manual;

/// <summary>
/// Runs the examples of the README and of docs/. Each page has a folder of its own, which starts with the data sets and
/// families/. In a <c>console</c> block, a line that starts with $ is a command and what follows is its output, in
/// which ... stands for anything. <c>cat FILE</c> makes a file that is not there yet, and so does a fence that names a
/// file after its language. A page's <c>csharp run</c> blocks are compiled as one program, which runs after its
/// commands.
/// </summary>
[Collection(nameof(Scratch))]
public sealed partial class ManualTests : IDisposable
{
    private readonly Scratch scratch = new();

    public static TheoryData<string> Pages =>
        [.. PagePaths().Where(page => Blocks(page).Any(block => block.Info is ["console"] or ["csharp", "run"]))];

    [Theory]
    [MemberData(nameof(Pages))]
    public void Examples_give_what_the_page_shows(string page)
    {
        Scratch.Copy("families", "*", "families");
        string program = "";
        foreach ((string[] info, string body) in Blocks(page))
        {
            if (info is ["console"])
            {
                Array.ForEach(
                    Regex.Split(body.Replace("\\\n", " ", StringComparison.Ordinal), @"^\$ ", RegexOptions.Multiline)[
                        1..
                    ],
                    example => RunCommand(example.Split('\n', 2))
                );
            }
            else if (info is ["csharp", "run"])
            {
                program += body;
            }
            else if (info is [_, var file])
            {
                File.WriteAllText(file, body);
            }
        }

        if (program != "")
        {
            RunProgram(program);
        }
    }

    [Fact]
    public void Links_between_pages_lead_somewhere() =>
        Assert.All(
            PagePaths(),
            page =>
                Assert.All(
                    Regex
                        .Matches(
                            Fence().Replace(File.ReadAllText(Repository.PathOf(page)), ""),
                            @"\]\((?!https?:)([^)#\s]+)[^)]*\)"
                        )
                        .Select(link => link.Groups[1].Value),
                    target =>
                        Assert.True(
                            Path.Exists(Repository.PathOf(Path.Combine(Path.GetDirectoryName(page)!, target))),
                            $"{page} links to {target}"
                        )
                )
        );

    [Theory]
    [InlineData("a  1.5\nb 2", true)]
    [InlineData("a\n...\n2", true)]
    [InlineData("a 1", false)]
    [InlineData("a\nb", false)]
    [InlineData("b\n...\na", false)]
    public void Shown_output_must_be_there_word_for_word_and_in_order(string shown, bool isThere) =>
        Assert.Equal(isThere, FirstAbsent(shown, "a 1.5\nb 2\n") is null);

    public void Dispose() => scratch.Dispose();

    private static IEnumerable<string> PagePaths() =>
        Directory
            .EnumerateFiles(Repository.PathOf("docs"), "*.md", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Repository.Root, path))
            .Append("README.md")
            .Order();

    private static IEnumerable<(string[] Info, string Body)> Blocks(string page) =>
        Fence()
            .Matches(File.ReadAllText(Repository.PathOf(page)))
            .Select(block =>
                (block.Groups[1].Value.Split(' ', StringSplitOptions.RemoveEmptyEntries), block.Groups[2].Value)
            );

    [GeneratedRegex(@"^```([^\n]*)\n(.*?)^```$", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fence();

    private static void RunCommand(string[] example)
    {
        (string line, string shown) = (example[0], example[1]);
        string[] words = [.. Scratch.Words(line)];
        if (words is ["cat", var created] && !File.Exists(created))
        {
            File.WriteAllText(created, shown.TrimEnd('\n') + "\n");
            return;
        }

        Outcome outcome = words switch
        {
            ["cat", var file] => new Outcome(0, File.ReadAllText(file), ""),
            ["glmderive", .. var args, ">", _] => Scratch.Run(args),
            ["glmderive", .. var args] => Scratch.Run(args),
            _ => throw new InvalidOperationException(
                $"Only glmderive and cat can be run; put this in an sh block: {line}"
            ),
        };
        if (words is [.., ">", var target])
        {
            File.WriteAllText(target, outcome.Output);
            outcome = outcome with { Output = "" };
        }

        string actual = outcome.Output + outcome.Error;
        Assert.True(
            Regex.IsMatch(shown, @"\berror(:| GLM)") ? outcome.Status is 2 or 3 : outcome.Status == 0,
            $"{line}\nended with status {outcome.Status}:\n{actual}"
        );
        string? absent = FirstAbsent(shown, actual);
        Assert.True(absent is null, $"{line}\ndid not print:\n{absent}\nIt printed:\n{actual}");
    }

    private static string? FirstAbsent(string shown, string actual)
    {
        string text = Spaced(actual);
        int from = 0;
        foreach (
            string passage in Regex
                .Split(shown, @"(?<!\S)\.\.\.(?!\S)")
                .Where(passage => !string.IsNullOrWhiteSpace(passage))
        )
        {
            int found = text.IndexOf(Spaced(passage), from, StringComparison.Ordinal);
            if (found < 0)
            {
                return passage;
            }

            from = found + Spaced(passage).Length - 1;
        }

        return null;

        static string Spaced(string words) => Regex.Replace($" {words} ", @"\s+", " ");
    }

    private static void RunProgram(string statements)
    {
        const string Usings =
            "global using System; global using System.Collections.Generic; global using System.Linq; global "
            + "using GlmDerive; global using GlmDerive.IO;";
        var compilation = CSharpCompilation.Create(
            "Example",
            [CSharpSyntaxTree.ParseText(Usings), CSharpSyntaxTree.ParseText(statements)],
            ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
                .Split(Path.PathSeparator)
                .Select(path => MetadataReference.CreateFromFile(path))
        );
        using var image = new MemoryStream();
        Assert.Empty(
            compilation.Emit(image).Diagnostics.Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error)
        );
        TextWriter console = Console.Out;
        Console.SetOut(TextWriter.Null);
        try
        {
            Assembly.Load(image.ToArray()).EntryPoint!.Invoke(null, [Array.Empty<string>()]);
        }
        finally
        {
            Console.SetOut(console);
        }
    }
}
