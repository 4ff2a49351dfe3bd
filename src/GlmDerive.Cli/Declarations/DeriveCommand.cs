using System.CommandLine;
using GlmDerive.Cli.Commands;
using GlmDerive.Cli.Output;
using GlmDerive.Cli.Terminals;
using GlmDerive.Foundation;
using GlmDerive.Reports;

namespace GlmDerive.Cli.Declarations;

/// <summary><c>glmderive derive</c>.</summary>
internal sealed class DeriveCommand : ToolCommand
{
    private readonly Argument<string> name;
    private readonly OutputOptions output;

    public DeriveCommand()
        : base(
            "derive",
            "Prints the worked derivation of a family, a distribution or a link, or its code for C#, R or Python.",
            "glmderive derive poisson",
            "glmderive derive Lindley.family --output lindley.tex",
            "glmderive derive student-t --format markdown",
            "glmderive derive gamma --output gamma.html"
        )
    {
        name = Positional("FAMILY", "A .family or .link file, or the name of a built-in family, distribution or link.");
        output = new OutputOptions(
            this,
            fileFormat: "text",
            "text",
            "markdown",
            "latex",
            "html",
            "json",
            "csharp",
            "r",
            "python"
        );
    }

    public override string Remarks => "The formats r and python are for families only.";

    public override void Run(ParseResult arguments, Terminal terminal)
    {
        output.Check(arguments, arguments.GetValue(name));
        var derivation = WorkedDerivation.Load(arguments.GetRequiredValue(name), terminal.Cancellation);
        output.Write(arguments, terminal, target => Write(derivation, output.Format(arguments), target));
        foreach (GlmWarning warning in derivation.Warnings)
        {
            terminal.Note(warning.Message);
        }
    }

    private static void Write(WorkedDerivation derivation, string format, Terminal terminal)
    {
        if (format == "text")
        {
            TextPage page = terminal.NewPage();
            derivation.Write(page, terminal.Width);
            terminal.Write(page);
            return;
        }

        terminal.Out.Write(
            format switch
            {
                "csharp" => derivation.ToCSharp(),
                "r" => derivation.ToR(),
                "python" => derivation.ToPython(),
                "json" => derivation.ToJson(),
                "html" => derivation.ToHtml(),
                "latex" => derivation.ToLatex(),
                _ => derivation.ToMarkdown(),
            }
        );
    }
}
