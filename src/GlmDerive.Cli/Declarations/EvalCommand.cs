using System.CommandLine;
using System.Text.Json;
using GlmDerive.Cli.Commands;
using GlmDerive.Cli.Output;
using GlmDerive.Cli.Terminals;
using GlmDerive.Compilation;
using GlmDerive.Designs;
using GlmDerive.Foundation;
using GlmDerive.IO;

namespace GlmDerive.Cli.Declarations;

/// <summary><c>glmderive eval</c>.</summary>
internal sealed class EvalCommand : ToolCommand
{
    private const int Digits = 8;

    private readonly Argument<string> family;
    private readonly Argument<string> path;
    private readonly Option<string> format;
    private readonly DataOptions data;

    public EvalCommand()
        : base(
            "eval",
            "Runs a family's or a distribution's generated code on each row of a file.",
            "glmderive eval Lindley.family points.csv --format csv",
            "glmderive eval student-t points.csv"
        )
    {
        family = Positional("FAMILY", "A .family file, or the name of a built-in family or distribution.");
        path = Positional(
            "POINTS",
            "A data file with a column for the response, and for each declared symbol that has no default."
        );
        format = Choice("--format", "How to write the result. Default: text.", "text", "csv", "json");
        data = new DataOptions(this);
    }

    public override string Remarks =>
        "A family gives mean, variance, log_density and scaled_deviance. A distribution gives log_density, cdf, mean "
        + "and variance, then score_P for each parameter and hessian_P_Q for each pair. A mean or a variance that is "
        + "infinite or undefined is left empty, or NA in text.";

    public override void Run(ParseResult arguments, Terminal terminal)
    {
        PointFigures declared = PointFigures.Of(
            DeclarationLoader.LoadFamilyOrDistribution(arguments.GetRequiredValue(family), Resolver.Options(terminal))
        );
        Table table = data.Open(arguments.GetRequiredValue(path), arguments, terminal).ReadAll();
        Column[] inputs = Inputs(declared, table);
        double?[][] rows =
        [
            .. Enumerable.Range(0, table.RowCount).Select(row => Evaluate(declared, inputs, table, row)),
        ];
        terminal.WriteAs(
            arguments.GetValue(format),
            table.Warnings,
            page => page.Table(Text(declared, inputs, rows)),
            json => Write(json, declared, rows),
            csv => Write(csv, declared, rows)
        );
    }

    private static void Write(Utf8JsonWriter json, PointFigures declared, double?[][] rows) =>
        json.WriteObjects("rows", rows, row =>
        {
            foreach ((string key, double? figure) in declared.Keys.Zip(row))
            {
                json.WriteFigure(key, figure);
            }
        });

    private static void Write(CsvWriter csv, PointFigures declared, double?[][] rows)
    {
        csv.WriteRow(declared.Headings);
        foreach (double?[] row in rows)
        {
            csv.WriteFigures(row);
            csv.EndRow();
        }
    }

    /// <summary>A column for each input, in their order.</summary>
    private static Column[] Inputs(PointFigures declared, Table table)
    {
        (string Name, double? Default)[] wanted = declared.Inputs;

        string Declared(Column column) => SymbolName.AsDeclared(column.Name, wanted.Select(symbol => symbol.Name));

        Column ColumnOf((string Name, double? Default) symbol)
        {
            string name = table.Columns.Any(column => column.Name == symbol.Name)
                ? symbol.Name
                : table.Columns.FirstOrDefault(column => Declared(column) == symbol.Name)?.Name ?? symbol.Name;

            // Symbols may differ only by case, and then neither may take the other's column.
            if (
                table.Header.Find(name) is >= 0 and var index
                && table.Columns[index] is var column
                && (Declared(column) == symbol.Name || !wanted.Any(other => other.Name == Declared(column)))
            )
            {
                return new DesignInput(column.Name, AsNumbers: true).Bind(column, row => table.Place(row));
            }

            return symbol.Default is { } value
                ? Column.FromNumbers(symbol.Name, Enumerable.Repeat(value, table.RowCount).ToArray())
                : throw new GlmInputException(
                    "unknown-column",
                    $"{table.Name} has no column '{symbol.Name}'. {declared.Owner} needs the columns "
                        + string.Join(", ", wanted.Where(other => other.Default is null).Select(other => other.Name))
                        + ".",
                    symbol.Name
                );
        }

        Column[] inputs = Array.ConvertAll(wanted, ColumnOf);
        return table.RowCount > 0
            ? inputs
            : throw new GlmInputException("no-rows", $"{table.Name} has no rows, only the names of its columns.");
    }

    private static double?[] Evaluate(PointFigures declared, Column[] inputs, Table table, int row)
    {
        double[] point = Array.ConvertAll(inputs, column => column.Numbers.Span[row]);
        try
        {
            return point.Any(double.IsNaN)
                ? new double?[declared.Headings.Length]
                : [.. declared.At(point).Select(figure => double.IsNaN(figure) ? (double?)null : figure)];
        }
        catch (GlmInputException refusal)
        {
            throw new GlmInputException(refusal.Code, $"{table.Place(row)}: {refusal.Message}", cause: refusal);
        }
    }

    private static TextTable Text(PointFigures declared, Column[] inputs, double?[][] rows)
    {
        var text = new TextTable();
        foreach (Column input in inputs)
        {
            text.Right(input.Name, rows.Select((_, row) => input.GetText(row) ?? Figures.Absent));
        }

        foreach ((int index, string heading) in declared.Headings.Index())
        {
            text.Right(heading, rows.Select(row => Figures.Short(row[index], Digits)));
        }

        return text;
    }
}
