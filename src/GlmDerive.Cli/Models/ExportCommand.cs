using System.CommandLine;
using GlmDerive.Cli.Commands;
using GlmDerive.Cli.Output;
using GlmDerive.Cli.Terminals;
using GlmDerive.Compilation;
using GlmDerive.Foundation;
using GlmDerive.Models;

namespace GlmDerive.Cli.Models;

/// <summary><c>glmderive export</c>.</summary>
internal sealed class ExportCommand : ToolCommand
{
    private readonly Argument<string> model;
    private readonly Option<string> target;
    private readonly Option<string> dialect;
    private readonly Option<string> table;
    private readonly Option<string> classNamespace;
    private readonly Option<string> output;

    public ExportCommand()
        : base(
            "export",
            "Writes a saved model as a C# class or as SQL, which score rows without GlmDerive.",
            "glmderive export Frequency.glm.json --to csharp --output FrequencyModel.cs",
            "glmderive export model.json --to sql --dialect postgresql --table policies"
        )
    {
        model = Positional("MODEL.json", SavedModel.Description);
        target = Choice("--to", "A class named after the file, or one SELECT.", "csharp", "sql");
        // Asking the compiler for them would load it for every command.
        dialect = Choice("--dialect", "The database, for sql.", "postgresql", "duckdb", "sqlite", "sqlserver", "spark");
        table = Value("--table", "NAME", "The table or view to score, for sql. It may have a schema: sales.policies.");
        classNamespace = Value("--namespace", "NAME", "The class's namespace, for csharp. Default: none.");
        output = Value("--output", "FILE", "Writes the result to a file, whole or not at all.");
    }

    public override string Remarks =>
        "Both give E[Y], or for a factor response the probability of each level. In a project that has the GlmDerive "
        + "package, a file NAME.glm.json becomes the same class by itself.";

    public override void Run(ParseResult arguments, Terminal terminal)
    {
        string path = arguments.GetRequiredValue(model);
        bool isSql = CheckOptions(arguments);
        OutputPaths.Check([path], (output.Name, arguments.GetValue(output)));

        FittedContents saved = SavedModel.Load(path, terminal);
        string code = isSql
            ? ModelCode.ToSql(
                saved,
                path,
                arguments.Choice<SqlDialect>(dialect),
                arguments.GetValue(table)!,
                terminal.Cancellation
            )
            : ModelCode.ToCSharp(saved, path, arguments.GetValue(classNamespace), terminal.Cancellation);
        if (arguments.GetValue(output) is { } file)
        {
            AtomicFile.WriteText(file, writer => writer.Write(code), terminal.Cancellation);
        }
        else
        {
            terminal.Out.Write(code);
        }
    }

    /// <summary>True for SQL.</summary>
    private bool CheckOptions(ParseResult arguments)
    {
        bool Has(Option<string> option) => arguments.GetValue(option) is not null;
        string? fault = arguments.GetValue(target) switch
        {
            null => "export needs --to csharp or --to sql.",
            "sql" when !Has(dialect) => $"--to sql needs --dialect: {string.Join(", ", ChoicesOf(dialect)!)}.",
            "sql" when !Has(table) => "--to sql needs --table, the name of the table to score.",
            "sql" when Has(classNamespace) => "--namespace is for --to csharp. Leave it out.",
            "csharp" when Has(dialect) || Has(table) => "--dialect and --table are for --to sql. Leave them out.",
            _ => null,
        };
        return fault is null ? arguments.GetValue(target) == "sql" : throw new GlmInputException("usage", fault);
    }
}
