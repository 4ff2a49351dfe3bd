using System.Text.RegularExpressions;
using static GlmDerive.Compiler.CSharpText;

namespace GlmDerive.Compiler;

/// <summary>Writes a saved model as one SELECT of a table's columns and the prediction.</summary>
internal sealed class SqlEmitter(ScoringProgram program, SqlSyntax dialect)
{
    private const string Row = SqlValues.Row;

    /// <summary>A part of a qualified name: in quotes of any dialect, or bare.</summary>
    private const string NamePart =
        """(?:"(?<part>(?:[^"]|"")+)"|`(?<part>(?:[^`]|``)+)`|\[(?<part>(?:[^\]]|\]\])+)\]|(?<part>[^.]+))""";

    private readonly SqlValues values = new(dialect);
    private readonly FunctionExpansion expansion = SqlValues.NewExpansion();

    public string Statement(string table)
    {
        Value[] outputs = [.. program.Outputs.Select(expansion.Of)];
        Value? valid = Validity(outputs);

        // Several outputs share one test.
        valid =
            outputs.Length > 1 && valid is not null
                ? Value.If(valid, 1, Value.Missing).Kept("valid").IsPresent()
                : valid;
        outputs = [.. outputs.Select(output => valid is null ? output : Value.If(valid, output, Value.Missing))];
        Array.ForEach(outputs, values.Count);
        (Value Value, string Name, string Code)[] locals = [.. outputs.SelectMany(values.LocalsFor)];
        string[] stages =
        [
            .. locals
                .GroupBy(local => values.StageOf(local.Value))
                .OrderBy(stage => stage.Key)
                .Select(stage => Indent(string.Join(",\n", stage.Select(local => $"{local.Code} AS {local.Name}")))),
        ];
        string[] results = [.. outputs.Select(values.Real)];
        string source = $"{Qualified(table)} AS {Row}";
        return Comment()
            + dialect.Staging switch
            {
                _ when stages.Length == 0 => $"{Select(Row + ".*", results)}\nFROM {source}",
                SqlStaging.Joins => $"{Select(Row + ".*", results)}\nFROM {source}"
                    + string.Concat(
                        stages.Select((stage, i) => $"\n{dialect.Join} (SELECT\n{Fenced(stage)}\n) AS s{i + 1}")
                    ),
                SqlStaging.Nesting => Select(
                    $"* EXCLUDE ({string.Join(", ", locals.Select(local => local.Name))})",
                    results
                )
                    + string.Concat(Enumerable.Reverse(stages).Select(stage => $"\nFROM (SELECT *,\n{stage}"))
                    + $"\nFROM {source}{new string(')', stages.Length)}",
                _ => $"{Select(Row + ".*", results.Select(result => Subquery(stages, result)))}\nFROM {source}",
            }
            + "\n";
    }

    /// <summary>The values without which another is missing.</summary>
    private static void AddNeeds(Value value, HashSet<Value> needs)
    {
        if (needs.Add(value) && value.Kind != ValueKind.If && value.Texts is not ["Times"] && !value.IsCondition)
        {
            Array.ForEach(value.Operands, operand => AddNeeds(operand, needs));
        }
    }

    private string Qualified(string table)
    {
        Match name = Regex.Match(table, $@"^{NamePart}(?:\.{NamePart}){{0,3}}\z");
        return name.Success && table.All(Printable.IsSafe)
            ? string.Join(".", name.Groups["part"].Captures.Cast<Capture>().Select(Unquoted).Select(dialect.Identifier))
            : throw ExportException.Inexpressible(
                $"'{table}' is no name of a table. Write it as policies, or as sales.policies."
            );

        string Unquoted(Capture part) =>
            part.Index > 0 && table[part.Index - 1] is not '.' and var open && (open == '[' ? ']' : open) is var close
                ? part.Value.Replace(new string(close, 2), close.ToString())
                : part.Value;
    }

    /// <summary>The requirements that NULL does not enforce by itself, as it passes from step to step.</summary>
    private Value? Validity(Value[] outputs)
    {
        HashSet<Value> needs = [];
        List<Value> conditions =
        [
            .. outputs
                .Where(output => output is not { Kind: ValueKind.Call, Texts: ["Exp"] } && outputs.Length == 1)
                .Select(output => output.IsFinite()),
        ];
        Array.ForEach(outputs.Length == 1 ? outputs : [], output => AddNeeds(output, needs));
        foreach (Value holds in Enumerable.Reverse(program.Requirements).Select(each => expansion.Of(each.Holds)))
        {
            bool asksForValue = holds.Kind is ValueKind.IsPresent or ValueKind.IsFinite;
            if (!asksForValue || !needs.Contains(holds.Operands[0]))
            {
                conditions.Add(holds);
            }

            if (asksForValue)
            {
                AddNeeds(holds.Operands[0], needs);
            }
        }

        return conditions.Count == 0 ? null : All(conditions);

        static Value All(List<Value> some) =>
            some.Count == 1
                ? some[0]
                : All(some.GetRange(some.Count / 2, (some.Count + 1) / 2)) & All(some.GetRange(0, some.Count / 2));
    }

    /// <summary>In a comment, Spark acts on a backslash and on ${, and sqlcmd on $(.</summary>
    private string Comment() =>
        string.Concat(
            ((string[])[$"The {program.Description}", .. program.Definitions, .. program.Equations, program.Provenance])
                .SelectMany(line => CSharpText.Comment(line.Replace('\\', ' ').Replace('$', ' ')).Split('\n'))
                .Select(line => $"--{line.Substring(2)}\n")
        );

    private string Fenced(string stage) => dialect.Fence.Length == 0 ? stage : $"{stage}\n{Indent(dialect.Fence)}";

    private string Select(string columns, IEnumerable<string> results) =>
        $"SELECT {columns},\n"
        + Indent(
            string.Join(
                ",\n",
                results.Select(
                    (result, k) =>
                        $"{result} AS "
                        + (
                            program.Levels.Length == 0
                                ? "prediction"
                                : dialect.Identifier("probability_" + program.Levels[k])
                        )
                )
            )
        );

    private string Subquery(string[] stages, string result) =>
        "(WITH "
        + string.Join(
            ", ",
            stages.Select(
                (stage, i) =>
                    $"s{i + 1} AS (SELECT{(i == 0 ? "\n" + stage : $" *,\n{stage}\nFROM s{i} {dialect.Fence}")})"
            )
        )
        + $"\nSELECT {result} FROM s{stages.Length})";
}
