using System.CommandLine;
using System.Text.Json;
using GlmDerive.Cli.Commands;
using GlmDerive.Cli.Output;
using GlmDerive.Cli.Terminals;
using GlmDerive.Families;
using GlmDerive.Foundation;
using GlmDerive.IO;

namespace GlmDerive.Cli.Declarations;

/// <summary><c>glmderive families</c>.</summary>
internal sealed class FamiliesCommand : ToolCommand
{
    /// <summary>Most names fit; a longer one has a line to itself.</summary>
    private const int NameWidth = 24;

    private readonly Option<string> format;

    public FamiliesCommand()
        : base("families", "Lists the built-in families, distributions and links.", "glmderive families")
    {
        format = Choice(
            "--format",
            "How to write the list; csv has only the families. Default: text.",
            "text",
            "json",
            "csv"
        );
    }

    public override void Run(ParseResult arguments, Terminal terminal) =>
        terminal.WriteAs(arguments.GetValue(format), [], Write, Write, Write);

    private static void Write(TextPage page)
    {
        page.Heading("Families:");
        foreach (Family family in BuiltIn.Families)
        {
            IEnumerable<string> symbols = family.Symbols.Select(symbol =>
                symbol.IsNuisance ? $"estimates {symbol.Name}"
                : symbol.Value is { } value ? $"{symbol.Name} = {Figures.Short(value)} unless set"
                : $"needs --set {symbol.Name}=VALUE"
            );
            string[] notes =
            [
                $"Link {family.DefaultLink.Name}",
                .. symbols,
                .. family.Aliases.Select(alias => $"also called {alias}"),
            ];
            page.Definition(
                "  " + DeclaredName.Typed(family.Name),
                NameWidth,
                $"{family.Summary} {string.Join("; ", notes)}."
            );
        }

        page.Heading("Distributions:");
        foreach (Distribution distribution in BuiltIn.Distributions)
        {
            string[] notes =
            [
                "Parameters "
                    + string.Join(
                        ", ",
                        distribution.Symbols.Where(symbol => symbol.IsParameter).Select(symbol => symbol.Name)
                    ),
                .. distribution
                    .Symbols.Where(symbol => !symbol.IsParameter)
                    .Select(symbol => $"needs --set {symbol.Name}=VALUE"),
                .. distribution.Aliases.Select(alias => $"also called {alias}"),
            ];
            page.Definition(
                "  " + DeclaredName.Typed(distribution.Name),
                NameWidth,
                $"{distribution.Summary} {string.Join("; ", notes)}."
            );
        }

        page.Heading("For a factor as the response:");
        foreach (FactorModel model in FactorModel.All)
        {
            page.Definition("  " + model.Name, NameWidth, $"{model.Summary} Link {FactorModel.DefaultLink}.");
        }

        page.Heading("Links:");
        foreach (Link link in BuiltIn.Links)
        {
            page.Definition("  " + link.Name, NameWidth, link.Summary);
        }

        page.Gap();
        page.Paragraph(
            "`glmderive derive NAME` shows the mathematics of one, and `glmderive new NAME` starts your own."
        );
    }

    private static void Write(Utf8JsonWriter json)
    {
        json.WriteObjects(
            "families",
            BuiltIn.Families,
            family =>
            {
                json.WriteString("name", DeclaredName.Typed(family.Name));
                json.WriteString("summary", family.Summary);
                json.WriteString("link", family.DefaultLink.Name);
                json.WriteString("declaration", family.Declaration);
            }
        );
        json.WriteObjects(
            "distributions",
            BuiltIn.Distributions,
            distribution =>
            {
                json.WriteString("name", DeclaredName.Typed(distribution.Name));
                json.WriteString("summary", distribution.Summary);
                json.WriteString("declaration", distribution.Declaration);
            }
        );
        json.WriteObjects(
            "factorModels",
            FactorModel.All,
            model =>
            {
                json.WriteString("name", model.Name);
                json.WriteString("summary", model.Summary);
                json.WriteString("link", FactorModel.DefaultLink);
            }
        );
        json.WriteObjects(
            "links",
            BuiltIn.Links,
            link =>
            {
                json.WriteString("name", link.Name);
                json.WriteString("summary", link.Summary);
                json.WriteString("declaration", link.Declaration);
            }
        );
    }

    private static void Write(CsvWriter csv)
    {
        csv.WriteRow("name", "link", "summary");
        foreach (Family family in BuiltIn.Families)
        {
            csv.WriteRow(DeclaredName.Typed(family.Name), family.DefaultLink.Name, family.Summary);
        }
    }
}
