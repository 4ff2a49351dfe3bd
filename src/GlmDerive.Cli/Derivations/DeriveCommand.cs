using System.CommandLine;
using GlmDerive.Cli.Commands;
using GlmDerive.Cli.Declarations;
using GlmDerive.Cli.Documents;
using GlmDerive.Cli.Output;
using GlmDerive.Cli.Terminals;
using GlmDerive.Compiler;
using GlmDerive.Summaries;

namespace GlmDerive.Cli.Derivations;

/// <summary><c>glmderive derive</c>.</summary>
internal sealed class DeriveCommand : ToolCommand
{
    private readonly Argument<string> name;
    private readonly OutputOptions output;

    public DeriveCommand()
        : base(
            "derive",
            "Prints the worked derivation of a family or a link, or its generated class.",
            "glmderive derive poisson",
            "glmderive derive Lindley.family --output lindley.tex",
            "glmderive derive gamma --output gamma.html"
        )
    {
        name = Positional("FAMILY", "A .family or .link file, or the name of a built-in family or link.");
        output = new OutputOptions(this, fileFormat: "text", "text", "markdown", "latex", "html", "json", "csharp");
    }

    public override void Run(ParseResult arguments, Terminal terminal)
    {
        output.Check(arguments, arguments.GetValue(name));
        CompiledDeclaration compiled = Deriver.Derive(
            Resolver.Declaration(arguments.GetRequiredValue(name)),
            terminal.Cancellation
        );
        output.Write(arguments, terminal, target => Write(compiled, output.Format(arguments), target));
        foreach (Diagnostic warning in compiled.Diagnostics)
        {
            terminal.Note(warning.ToString());
        }
    }

    private static void Write(CompiledDeclaration compiled, string format, Terminal terminal)
    {
        switch (format)
        {
            case "csharp":
                terminal.Out.Write(compiled.Source);
                break;
            case "json":
                JsonOutput.Write(
                    terminal.Out,
                    json =>
                    {
                        if (compiled.Family is { } family)
                        {
                            DerivationJson.Write(json, family, compiled.Links.Select(UsedLink.Of));
                        }
                        else
                        {
                            DerivationJson.Write(json, compiled.Link!);
                        }
                    }
                );
                break;
            case "html":
                terminal.Out.Write(
                    Html.Write(
                        Worked(
                            compiled,
                            compiled.Family is null
                                ? DerivationPlots.Of(compiled.Link!)
                                : DerivationPlots.Of(compiled.Family)
                        )
                    )
                );
                break;
            case "latex":
                terminal.Out.Write(Latex.Write(Worked(compiled)));
                break;
            case "markdown":
                terminal.Out.Write(Markdown.Write(Worked(compiled)));
                break;
            default:
                TextPage page = terminal.NewPage();
                Text.Write(Worked(compiled), page, terminal.Width);
                terminal.Write(page);
                break;
        }
    }

    private static Document Worked(CompiledDeclaration compiled, params Block[] plots)
    {
        if (compiled.Family is null)
        {
            return new WorkedLink(compiled.Link!).Document(plots);
        }

        var worked = new WorkedFamily(compiled.Family);
        return new Document(worked.Title, [.. worked.Blocks([.. compiled.Links.Select(UsedLink.Of)], plots)]);
    }
}
