namespace GlmDerive.Compiler;

/// <summary>
/// Writes a family in a language whose arithmetic works on whole vectors. The family's symbols are in a closure, which
/// each of its functions reads.
/// </summary>
internal abstract class FamilyScript
{
    private readonly Names names;
    private readonly Dictionary<Value, string> symbols = [];
    private readonly Dictionary<Routine, string> functions = [];
    private readonly List<string> definitions = [];

    protected FamilyScript(ExportedFamily family, string reserved)
    {
        Family = family;
        string[] words = reserved.Split(' ');
        foreach ((Value symbol, _) in family.Symbols)
        {
            string name = char.IsLetter(symbol.Name![0]) ? symbol.Name : "v" + symbol.Name;
            symbols[symbol] = words.Contains(name) || name == "link" ? name + "_" : name;
        }

        Reserved = [.. words, .. symbols.Values, "link", "choose_by", "find_root"];
        names = new(Reserved);
    }

    protected ExportedFamily Family { get; }

    protected bool UsesRoot { get; private set; }

    /// <summary>Of every function that has been named so far.</summary>
    protected string Definitions => string.Join("\n\n", definitions);

    protected string Heading =>
        $"# The {Family.Name} family, as GlmDerive derived it. Its response is {Printable.Line(Family.Response)}.\n"
        + $"# Links: {string.Join(", ", Family.Links.Select(link => link.Name))}.";

    protected abstract (string NaN, string Infinity) NonFinite { get; }

    private string[] Reserved { get; }

    /// <summary>The symbols as arguments, each after a comma.</summary>
    protected string Arguments(string equals) =>
        string.Concat(
            Family.Symbols.Select(symbol =>
                $", {symbols[symbol.Variable]}{(symbol.Default is { } value ? equals + Number(value) : "")}"
            )
        );

    protected IEnumerable<string> SymbolNames => symbols.Values;

    /// <summary>Defines a routine, unless it is defined already, and gives its name.</summary>
    protected string Function(Routine routine)
    {
        if (!functions.TryGetValue(routine, out string? name))
        {
            functions[routine] = name = names.Take(Names.Snake(routine.Name));
            var printer = new Printer(this);
            string[] arguments = [.. routine.Arguments.Select(printer.Argument)];
            Value result = new FunctionExpansion(function => Native(function) is not null, Refusal).Of(routine.Result);
            printer.Count(result);
            (string, string)[] locals = [.. printer.LocalsFor(result).Select(local => (local.Name, local.Code))];
            string code = printer.Print(result);
            definitions.Add(Define(name, arguments, locals, code));
        }

        return name;
    }

    /// <summary>A value of the symbols alone.</summary>
    protected string Scalar(string name, Value value) =>
        value.Constant is { } number ? Number(number) : Function(new(name, [], value)) + "()";

    protected abstract string Define(
        string name,
        string[] arguments,
        (string Name, string Code)[] locals,
        string result
    );

    /// <summary>The language's own function, with {0} and {1} for its arguments; null if it has none.</summary>
    protected abstract string? Native(string function);

    protected static string Quoted(string text) => $"\"{text.Replace("\\", "\\\\").Replace("\"", "\\\"")}\"";

    private ExportException Refusal(string function) =>
        ExportException.Inexpressible($"{Family.Name} needs the function {function}, which only the library computes.");

    private string Number(double value) =>
        double.IsNaN(value) ? NonFinite.NaN
        : double.IsInfinity(value) ? (value < 0 ? "-" : "") + NonFinite.Infinity
        : ValuePrinter.Decimal(value);

    private sealed class Printer(FamilyScript script) : ValuePrinter
    {
        private readonly Names names = new([.. script.Reserved, "equation"]);
        private readonly Dictionary<Value, string> arguments = new(script.symbols);

        protected override (string Equal, string And, string Or) Operators => ("==", "&", "|");

        public string Argument(Value argument) =>
            arguments.TryGetValue(argument, out string? name) ? name : arguments[argument] = NameFor(argument);

        protected override string NameFor(Value local) =>
            names.Take(
                Names.Snake(local.Name ?? "value") is ['_', ..] and var name
                    ? "v" + name
                    : Names.Snake(local.Name ?? "value")
            );

        protected override string Constant(double value) => script.Number(value);

        protected override (string Text, Precedence Precedence)? Special(Value value)
        {
            string[] Operands() => [.. value.Operands.Select(operand => Print(operand))];
            string Fill(string function) => string.Format(null, script.Native(function)!, [.. Operands()]);
            script.UsesRoot |= value.Kind == ValueKind.Root;
            string? code = value.Kind switch
            {
                ValueKind.Variable => arguments[value],
                ValueKind.Call => Fill(value.Texts[0]),
                ValueKind.IsPresent or ValueKind.IsFinite => Fill(value.Kind.ToString()),
                ValueKind.If => $"choose_by({string.Join(", ", Operands())})",
                ValueKind.Root => $"find_root({script.Function(value.Routine!)}, {string.Join(", ", Operands())})",

                // In Python, & binds more tightly than a comparison.
                ValueKind.And => $"(({string.Join(") & (", Operands())}))",
                ValueKind.Or => $"(({string.Join(") | (", Operands())}))",
                _ => null,
            };
            return code is null ? null : (code, Precedence.Atom);
        }
    }
}
