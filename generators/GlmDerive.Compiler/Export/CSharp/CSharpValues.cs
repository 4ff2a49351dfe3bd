using static GlmDerive.Compiler.CSharpText;

namespace GlmDerive.Compiler;

/// <summary>
/// Prints the values of one method of a typed model. It calls the functions of <c>double</c>, a keyword that no type
/// of the user's can capture.
/// </summary>
internal sealed class CSharpValues(ModelMembers members, IEnumerable<string> reserved) : ValuePrinter
{
    private const int Width = 100;

    /// <summary>The day number of 1970-01-01.</summary>
    private const int Epoch = 719_162;

    private readonly Names names = new([.. reserved, "_", "nameof", "var"]);
    private readonly Dictionary<object, string> arguments = [];

    protected override (string Equal, string And, string Or) Operators => ("==", "&&", "||");

    /// <summary>Names a <see cref="ModelInput"/> or a variable.</summary>
    public string Argument(object argument, string wanted) =>
        arguments[argument] = Identifier(names.Take(Names.Camel(wanted)));

    public string NameOf(ModelInput input) => arguments[input];

    /// <summary>The locals that a value needs, as statements.</summary>
    public string Statements(Value value) =>
        string.Join(
            "\n",
            LocalsFor(value)
                .Select(local => Broken($"double {local.Name} ={(local.Code[0] == '\n' ? "" : " ")}{local.Code};"))
        );

    /// <summary>Breaks a long statement at its spaces, unless it is laid out already or holds a string.</summary>
    public static string Broken(string statement) =>
        statement.IndexOfAny(['\n', '"']) < 0 && statement.Length > Width ? Wrapped(statement) : statement;

    /// <param name="name">The method's name.</param>
    /// <param name="routine">What it computes.</param>
    /// <param name="takesSpan">Its arguments after the first come in one span.</param>
    public string Method(string name, Routine routine, bool takesSpan)
    {
        string[] own = [.. routine.Arguments.Select(argument => "double " + Argument(argument, argument.Name!))];
        Count(routine.Result);
        string[] body =
        [
            .. takesSpan ? own.Skip(1).Select((declared, i) => $"{declared} = given[{i}];") : [],
            Statements(routine.Result),
            Broken($"return {Print(routine.Result)};"),
        ];
        return Braced(
            $"private static double {name}("
                + (takesSpan ? own[0] + ", global::System.ReadOnlySpan<double> given" : string.Join(", ", own))
                + ")",
            body
        );
    }

    protected override string NameFor(Value local) => Identifier(names.Take(Names.Camel(local.Name ?? "value")));

    protected override string Constant(double value) => ModelMembers.Number(value);

    /// <summary>A predictor has a line for each term.</summary>
    protected override string Definition(Value local) =>
        local is { Kind: ValueKind.Sum, Texts.Length: > 0 }
            ? string.Concat(
                local.Operands.Select(
                    (term, i) =>
                        "\n"
                        + Indent(
                            $"// {Printable.Line(local.Texts[i])}\n"
                                + Broken(i == 0 ? Print(term, Precedence.Sum) : Signed(term))
                        )
                )
            )
            : base.Definition(local);

    protected override (string Text, Precedence Precedence)? Special(Value value)
    {
        Value[] a = value.Operands;
        switch (value.Kind)
        {
            case ValueKind.Variable:
                return (arguments[value], Precedence.Atom);
            case ValueKind.Text:
                return (arguments[value.Input!], Precedence.Atom);
            case ValueKind.Number:
                return NumberOf(value.Input!);
            case ValueKind.Days:
                return ($"{arguments[value.Input!]}?.DayNumber - {Epoch}.0 ?? double.NaN", Precedence.Choice);
            case ValueKind.If:
                return (
                    $"{Print(a[0], Precedence.Or)} ? {Real(a[1], Precedence.Or)} : {Print(a[2])}",
                    Precedence.Choice
                );
            case ValueKind.IsMissing or ValueKind.IsPresent when a[0].Kind == ValueKind.Text:
                members.Use(CSharpHelpers.Clean);
                string texts = string.Join(" or ", a[0].Input!.MissingTexts.Select(Literal));
                return (
                    $"Clean({Print(a[0])}) is {(value.Kind == ValueKind.IsMissing ? "" : "not ")}({texts})",
                    Precedence.Comparison
                );
            case ValueKind.IsMissing:
                return Called("double.IsNaN", a);
            case ValueKind.IsPresent:
                return ("!" + Called("double.IsNaN", a).Text, Precedence.Unary);
            case ValueKind.IsFinite:
                return Called("double.IsFinite", a);
            case ValueKind.Level:
                return Called(members.Levels(value) + ".IndexOf", a);
            case ValueKind.Lookup:
                members.Use(CSharpHelpers.At);
                return ($"At({members.Table(value)}, {Print(a[0])})", Precedence.Atom);
            case ValueKind.Interval:
                members.Use(CSharpHelpers.Interval);
                string side = value.Texts[0] == "left" ? "true" : "false";
                return ($"Interval({members.Table(value)}, {Print(a[0])}, closedOnLeft: {side})", Precedence.Atom);
            case ValueKind.Root or ValueKind.Expectation:
                members.Use(
                    CSharpHelpers.Curve,
                    value.Kind == ValueKind.Root ? CSharpHelpers.Root : CSharpHelpers.Expectation
                );
                return (
                    $"{value.Kind}({members.Routine(value.Routine!)}, {List(a.Take(3))}, [{List(a.Skip(3))}])",
                    Precedence.Atom
                );
            case ValueKind.Call:
                return Native(value.Texts[0]) is { } native
                    ? Called("double." + native, a)
                    : Called(members.Function(value), a.Skip(value.Texts[0] == "Polygamma" ? 1 : 0));
            default:
                return null;
        }
    }

    private static string? Native(string function) =>
        function switch
        {
            "Exp" or "Log" or "Log2" or "Log10" or "Sqrt" or "Abs" or "Pow" or "Min" or "Max" => function,
            "Floor" or "Ceiling" or "Truncate" or "Sin" or "Cos" or "Tan" => function,
            "Sinh" or "Cosh" or "Tanh" or "Asinh" => function,
            "Arcsin" or "Arccos" or "Arctan" => "A" + function.Substring(3),
            _ => null,
        };

    /// <summary>A choice between whole numbers would be an int, and would divide as one.</summary>
    private string Real(Value value, Precedence loosest) =>
        Print(value, loosest) is var text && value.Constant is not null && text.All(c => char.IsDigit(c) || c == '-')
            ? text + ".0"
            : text;

    private (string, Precedence) NumberOf(ModelInput input)
    {
        string number = arguments[input];
        if (input.IsReadAs(ValueKind.Text))
        {
            members.Use(CSharpHelpers.Parse);
            number = $"Parse({number})";
        }

        return input.MissingNumbers is { Length: > 0 } markers
            ? (
                $"{number} is {string.Join(" or ", markers.Distinct().Select(Constant))} ? double.NaN : {number}",
                Precedence.Choice
            )
            : (number, Precedence.Atom);
    }

    private string List(IEnumerable<Value> values) => string.Join(", ", values.Select(value => Print(value)));

    private (string Text, Precedence) Called(string function, IEnumerable<Value> arguments) =>
        ($"{function}({List(arguments)})", Precedence.Atom);
}
