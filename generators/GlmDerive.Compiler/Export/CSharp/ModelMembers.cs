using static GlmDerive.Compiler.CSharpText;

namespace GlmDerive.Compiler;

/// <summary>The private members of a typed model: tables, functions and helpers, each added when first used.</summary>
internal sealed class ModelMembers(string className)
{
    /// <summary>A longer table has several entries to a line, and no names beside them.</summary>
    private const int MostNamedEntries = 1000;

    private readonly Names names = new([
        className,
        .. "Predict TryPredict Score Probabilities Fail At Interval Parse Clean TextLevels NumberLevels".Split(' '),
        .. "Curve Inside Root Expectation Equals GetHashCode GetType ToString ReferenceEquals Finalize".Split(' '),
    ]);

    private readonly Dictionary<object, string> added = [];
    private readonly List<string> tables = [],
        methods = [],
        helpers = [];

    public IEnumerable<string> Tables => tables;

    public IEnumerable<string> Methods => [.. methods, .. helpers];

    public static string Number(double value) =>
        double.IsNaN(value) || double.IsInfinity(value) ? Literal(value)
        : ValuePrinter.Decimal(value) is var text && Math.Abs(value) > int.MaxValue && text.IndexOfAny(['.', 'e']) < 0
            ? text + ".0"
        : text;

    public void Use(params string[] members) => helpers.AddRange([.. members.Except(helpers)]);

    public string Table(Value owner) =>
        Field(owner, owner.Kind == ValueKind.Interval ? $"{owner.Name} edges" : owner.Name ?? "table", name =>
            $"private static readonly double[] {name} =\n[\n"
            + Indent(
                owner is { Kind: ValueKind.Lookup, Texts.Length: > 0 and <= MostNamedEntries }
                    ? string.Join(
                        "\n",
                        owner.Numbers.Select((entry, i) => $"{Number(entry)}, // {Printable.Line(owner.Texts[i])}")
                    )
                    : Filled(owner.Numbers.Select(Number)) + ","
            )
            + "\n];"
        );

    public string Levels(Value owner)
    {
        bool isText = owner.Texts.Length > 0;
        Use(isText ? [CSharpHelpers.TextLevels, CSharpHelpers.Clean, CSharpHelpers.Parse] : []);
        Use(CSharpHelpers.NumberLevels);
        return Field(owner, (owner.Name ?? owner.Operands[0].Name + " label") + "s", name =>
            $"private static readonly {(isText ? "TextLevels" : "NumberLevels")} {name} = new(\n"
            + $"{Indent(Filled(isText ? owner.Texts.Select(Literal) : owner.Numbers.Select(Number)))});"
        );
    }

    /// <summary>A function that .NET lacks, from its definition.</summary>
    public string Function(Value call)
    {
        // An order shapes the definition, and is no argument of it.
        string function = call.Texts[0];
        bool hasOrder = function == "Polygamma";
        string key = hasOrder ? function + Number(call.Operands[0].Constant ?? 0) : function;
        return Method(key, key, name =>
        {
            Value[] arguments =
            [
                .. call.Operands.Skip(hasOrder ? 1 : 0).Select((_, i) => Value.Variable(i == 0 ? "x" : "y")),
            ];
            Value result = ValueFunctions.Define(function, hasOrder ? [call.Operands[0], .. arguments] : arguments)
                ?? throw ExportException.Inexpressible(
                    $"The model needs the function {function}, which only the library computes."
                );
            return new CSharpValues(this, []).Method(name, new(name, arguments, result), takesSpan: false);
        });
    }

    public string Routine(Routine routine) =>
        Method(routine, routine.Name, name => new CSharpValues(this, ["given"]).Method(name, routine, takesSpan: true));

    private static string Filled(IEnumerable<string> items)
    {
        const int Width = 104;
        List<string> lines = [];
        foreach (string item in items)
        {
            if (lines.Count > 0 && lines[^1].Length + item.Length <= Width)
            {
                lines[^1] += ", " + item;
            }
            else
            {
                lines.Add(item);
            }
        }

        return string.Join(",\n", lines);
    }

    private string Field(object key, string wanted, Func<string, string> write) => Add(tables, key, wanted, write);

    private string Method(object key, string wanted, Func<string, string> write) => Add(methods, key, wanted, write);

    private string Add(List<string> list, object key, string wanted, Func<string, string> write)
    {
        if (!added.TryGetValue(key, out string? name))
        {
            // An argument may start with a letter that has no capital, and would then hide a member of its name.
            string pascal = Names.Pascal(wanted);
            added[key] = name = names.Take(char.ToLowerInvariant(pascal[0]) == pascal[0] ? "Of" + pascal : pascal);
            string text = write(name);
            list.Add(text);
        }

        return name;
    }
}
