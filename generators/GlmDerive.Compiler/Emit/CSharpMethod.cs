using GlmDerive.Algebra;
using static GlmDerive.Compiler.CSharpText;

namespace GlmDerive.Compiler;

/// <summary>One generated method: its heading and its inputs, around a printed list of assignments.</summary>
/// <param name="heading">All that comes before the body, with any comment.</param>
/// <param name="arguments">The code of the inputs that are arguments, or members of them.</param>
/// <param name="symbols">The inputs in the span <c>symbols</c>.</param>
internal sealed class CSharpMethod(
    string heading,
    IReadOnlyDictionary<Symbol, string> arguments,
    IReadOnlyList<Symbol> symbols
)
{
    private static readonly string[] Reserved =
    [
        "T",
        "_",
        "symbols",
        "symbol",
        "curved",
        "terms",
        "point",
        "parts",
        "LinkParts",
        "var",
    ];

    public static IReadOnlyDictionary<Symbol, string> NoArguments { get; } = new Dictionary<Symbol, string>();

    public static Dictionary<Symbol, string> Argument(Symbol symbol, string name) => new() { [symbol] = name };

    public string Returning(Expr formula) => Returning([formula], print => print(formula));

    /// <summary>Returns some C# that is put together from the code of several formulas.</summary>
    public string Returning(IEnumerable<Expr> formulas, Func<Func<Expr, string>, string> compose)
    {
        AssignmentList list = Start(formulas, []);
        CSharpPrinter printer = Printer(name => name, name => name);
        string result = compose(formula => printer.Print(list.ValueOf(formula)));
        return list.TakeSteps() is { Count: > 0 } steps
            ? Braced(heading, [printer.Print(steps), Wrapped($"return {result};")])
            : $"{heading} =>\n{Indent(Wrapped(result + ";"))}";
    }

    /// <summary>Assigns some results.</summary>
    /// <param name="outputs">All of them.</param>
    /// <param name="arrange">Adds them to the list, some perhaps only on request.</param>
    /// <param name="result">What a result is assigned to.</param>
    /// <param name="request">The condition under which a request was made.</param>
    public string Assigning(
        IReadOnlyList<Output> outputs,
        Action<AssignmentList> arrange,
        Func<string, string> result,
        Func<string, string> request
    )
    {
        AssignmentList list = Start(outputs.Select(output => output.Formula), outputs);
        arrange(list);
        return Braced(heading, [Printer(result, request).Print(list.TakeSteps())]);
    }

    /// <summary>Returns one set, or that of the argument <c>symbol</c> among several.</summary>
    public string Returning(IReadOnlyList<DeclaredSet> sets, StableForms stable)
    {
        DeclaredSet[] lowered =
        [
            .. sets.Select(set =>
                set with
                {
                    Lower = stable.Lower(set.Lower),
                    Upper = stable.Lower(set.Upper),
                    Step = set.Step is null ? null : stable.Lower(set.Step),
                }
            ),
        ];
        return Returning(
            lowered.SelectMany(set => new[] { set.Lower, set.Upper, set.Step }.OfType<Expr>()),
            print =>
                lowered.Length == 1
                    ? Bounds(lowered[0], print)
                    : Braced(
                        "symbol switch",
                        [
                            .. lowered.Select(
                                (set, index) =>
                                    $"{(index == lowered.Length - 1 ? "_" : index)} => {Bounds(set, print)},"
                            ),
                        ]
                    )
        );
    }

    private static string Bounds(DeclaredSet set, Func<Expr, string> print)
    {
        string[] settings =
        [
            .. new[]
            {
                set.IncludesLower ? "IncludesLower = true" : null,
                set.IncludesUpper ? "IncludesUpper = true" : null,
                set.Step is null ? null : $"Step = {print(set.Step)}",
            }.OfType<string>(),
        ];
        return $"new({print(set.Lower)}, {print(set.Upper)})"
            + (settings.Length == 0 ? "" : $" {{ {string.Join(", ", settings)} }}");
    }

    private AssignmentList Start(IEnumerable<Expr> formulas, IEnumerable<Output> outputs) =>
        new(
            formulas,
            new LocalNames(arguments, Reserved, outputs),
            symbols.Where(symbol => !arguments.ContainsKey(symbol))
        );

    private CSharpPrinter Printer(Func<string, string> result, Func<string, string> request)
    {
        Dictionary<Symbol, string> inputs = Enumerable
            .Range(0, symbols.Count)
            .ToDictionary(index => symbols[index], index => $"symbols[{index}]");
        foreach (KeyValuePair<Symbol, string> argument in arguments)
        {
            inputs[argument.Key] = argument.Value;
        }

        return new(inputs, result, request);
    }
}
