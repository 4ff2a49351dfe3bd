using System.Text.Json;
using GlmDerive.Cli.Terminals;
using GlmDerive.Testing;

namespace GlmDerive.Cli.Tests;

/// <summary>The tests that change the process's folder, and so run alone.</summary>
[CollectionDefinition(nameof(Scratch), DisableParallelization = true)]
public sealed class ScratchUsers;

/// <summary>How a command ended.</summary>
internal sealed record Outcome(int Status, string Output, string Error)
{
    public string Text => Status == 0 ? Output : throw new InvalidOperationException($"Exit status {Status}: {Error}");

    public JsonElement Json => JsonElement.Parse(Text);

    /// <summary>The cells of CSV that has no quotes.</summary>
    public string[][] Cells => Split(Text);

    public static string[][] Split(string csv) => [.. csv.TrimEnd('\n').Split('\n').Select(line => line.Split(','))];

    public void IsRefused(params string[] mentions)
    {
        Assert.True(Status == 2, $"Exit status {Status}: {Error}");
        Assert.Equal("", Output);
        Assert.All(mentions, mention => Assert.Contains(mention, Error, StringComparison.Ordinal));
    }
}

/// <summary>
/// A temporary current folder that starts with the data sets, where command lines run in this process.
/// </summary>
internal sealed class Scratch : IDisposable
{
    private readonly string before = Environment.CurrentDirectory;
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("glmderive-");

    public Scratch()
    {
        Environment.CurrentDirectory = folder.FullName;
        Copy("tests/Data", "*.csv", ".");
    }

    /// <summary>Runs what follows <c>glmderive</c> on a command line.</summary>
    public static Outcome Run(string line, CancellationToken cancellation = default) => Run(Words(line), cancellation);

    public static Outcome Run(IReadOnlyList<string> args, CancellationToken cancellation = default)
    {
        using StringWriter output = new() { NewLine = "\n" },
            error = new() { NewLine = "\n" };
        int status = Tool.Run(args, new Terminal(new Channel(output), new Channel(error), cancellation));
        return new Outcome(status, output.ToString(), error.ToString());
    }

    /// <summary>Splits a line as a shell would, and refuses what a shell would expand or act on.</summary>
    public static List<string> Words(string line)
    {
        List<string> words = [];
        (char? quote, string? word) = (null, null);
        foreach (char c in line + " ")
        {
            if (c == quote || (quote is null && c is '"' or '\''))
            {
                (quote, word) = (c == quote ? null : c, word ?? "");
            }
            else if (quote is null && c == ' ')
            {
                words.AddRange(word is null ? [] : [word]);
                word = null;
            }
            else
            {
                Assert.False(
                    quote is null ? "`$|&;()<*\\".Contains(c) : quote == '"' && c is '`' or '$',
                    $"A shell would act on the {c} in: {line}"
                );
                word += c;
            }
        }

        Assert.True(quote is null, $"A quote is not closed in: {line}");
        return words;
    }

    /// <summary>Copies files from the checkout, with their subfolders.</summary>
    public static void Copy(string from, string pattern, string to)
    {
        foreach (string file in Directory.EnumerateFiles(Repository.PathOf(from), pattern, SearchOption.AllDirectories))
        {
            string target = Path.Combine(to, Path.GetRelativePath(Repository.PathOf(from), file));
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            File.Copy(file, target);
        }
    }

    public void Dispose()
    {
        Environment.CurrentDirectory = before;
        folder.Delete(recursive: true);
    }
}
