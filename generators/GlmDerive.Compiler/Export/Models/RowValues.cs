using GlmDerive.Designs.Trees;
using static GlmDerive.Compiler.Value;

namespace GlmDerive.Compiler;

/// <summary>The numbers and the labels of a model's tree, as values of a row's inputs.</summary>
internal sealed class RowValues(SavedModel model)
{
    private readonly HashSet<string> textColumns = [.. model.Design["textColumns"].Texts];
    private readonly Dictionary<TermNode, Value> numbers = [];
    private readonly Dictionary<string, ModelInput> inputs = [];
    private readonly Dictionary<TermNode, Requirement> requirements = [];

    public IEnumerable<ModelInput> Inputs => inputs.Values;

    /// <summary>
    /// That each factor has one of its levels and each number is finite, in the order that they were met.
    /// </summary>
    public IEnumerable<Requirement> Requirements => requirements.Values;

    /// <summary>The columns that a node reads, to name what is computed from it.</summary>
    public static string NameOf(TermNode node) => string.Join(" ", ColumnsOf(node).Take(2));

    public static IEnumerable<string> ColumnsOf(TermNode node) =>
        node.InOrder()
            .Where(part => part.Kind is "column" or "labels" or "date")
            .Select(part => part.Texts[0])
            .Distinct();

    public ModelInput Input(string column) =>
        inputs.TryGetValue(column, out ModelInput? input) ? input : inputs[column] = new(column, model.MissingMarkers);

    public Value Number(TermNode node) =>
        numbers.TryGetValue(node, out Value? value) ? value : numbers[node] = Compute(node);

    /// <summary>The index of a factor's level, in a row that must have one.</summary>
    public Value Level(TermNode factor)
    {
        Value level = Number(factor);
        Require(factor, level.IsPresent(), columns =>
            factor.Kind == "group" ? $"{columns} is missing." : $"{columns} is missing or {Unfitted(factor)}."
        );
        return level;
    }

    /// <summary>A number that a term or an offset takes, in a row in which it must be finite.</summary>
    public Value Finite(TermNode node)
    {
        Value number = Number(node);
        if (number.Input is null && !requirements.ContainsKey(node))
        {
            Require(node, number.IsFinite(), columns =>
                $"A term of {columns} is undefined or infinite, as the logarithm of 0 is."
            );
        }

        return number;
    }

    /// <summary>The row has no label.</summary>
    public Value LacksLabel(TermNode node) =>
        node.Kind switch
        {
            "text" => 0,
            "labels" => Subject(node).IsMissing(),
            "factor" => Number(node).IsMissing(),
            "rename" => Number(node.Operands[0]).IsMissing(),
            "interaction" => node.Operands.Select(LacksLabel).Aggregate((a, b) => a | b),
            "ifelse" => Equal(Choose(node, branch => If(LacksLabel(branch), 1, 0), ifMissing: 1), 1),
            _ => Number(node).IsMissing(),
        };

    private static string Unfitted(TermNode factor) =>
        factor.Operands is [{ Kind: "rename", Operands: [{ Kind: "interval" }] }]
            ? "lies outside the intervals that the model was fitted with"
            : "has a level that the model was not fitted with";

    private static Value Truth(Value holds, Value fails) => If(holds, 1, If(fails, 0, Missing));

    private static Value IsTrue(Value x) => Less(x, 0) | Less(0, x);

    private static Value Apply(string symbol, Value a, Value b) =>
        symbol switch
        {
            "+" => a + b,
            "-" => a - b,
            "*" => a * b,
            "/" => a / b,
            "^" when b.Constant == 2 => a * a,
            "^" when b.Constant is not (null or 0) => Call("Pow", a, b),
            "^" => If(a.IsPresent() & b.IsPresent(), Call("Pow", a, b), Missing),
            "%%" => Call("Modulo", a, b),
            "%/%" => Call("Floor", ((a - Call("Modulo", a, b)) / b) + 0.5),
            "pmin" => Call("Min", a, b),
            "pmax" => Call("Max", a, b),
            "round" => Call("Round", a, b),
            "log" => Call("Log", a) / Call("Log", b),
            "<" => Truth(Less(a, b), AtMost(b, a)),
            "<=" => Truth(AtMost(a, b), Less(b, a)),
            ">" => Apply("<", b, a),
            ">=" => Apply("<=", b, a),
            "==" => Truth(Equal(a, b), Less(a, b) | Less(b, a)),
            "!=" => Truth(Less(a, b) | Less(b, a), Equal(a, b)),
            "&" => Truth(IsTrue(a) & IsTrue(b), Equal(a, 0) | Equal(b, 0)),
            "|" => Truth(IsTrue(a) | IsTrue(b), Equal(a, 0) & Equal(b, 0)),
            _ => throw Unknown($"operator '{symbol}'"),
        };

    private static Value Function(string name, Value x) =>
        name switch
        {
            "log" or "ln" => Call("Log", x),
            "log1p" => Call("Log1P", x),
            "expm1" => Call("ExpM1", x),
            "trunc" => Call("Truncate", x),
            "round" => Call("Round", x, 0),
            "asin" or "acos" or "atan" => Call("Arc" + name.Substring(1), x),
            "plogis" => Call("Logistic", x),
            "qlogis" => Call("Log", x / (1 - x)),
            "pnorm" => Call("Exp", Call("LogHalfErfc", -x / Math.Sqrt(2))),
            "qnorm" => Call("NormalQuantile", x),
            "lgamma" => Call("LogGamma", x),
            _ => Call(CSharpText.Capitalised(name), x),
        };

    private static ExportException Unknown(string what) =>
        ExportException.Inexpressible($"The model's terms hold the {what}, which this release cannot export.");

    /// <summary>The index of a row's interval, by way of the count of the finite edges below it.</summary>
    private static Value Cut(TermNode node, Value x)
    {
        (double[] edges, bool left) = (node.Numbers, node.Texts[0] == "left");
        double[] finite = Array.FindAll(edges, edge => !double.IsInfinity(edge));
        int first = double.IsNegativeInfinity(edges[0]) ? 0 : -1;
        Value index = Recoded(
            Interval(x, finite, left),
            [
                .. Enumerable
                    .Range(first, finite.Length + 1)
                    .Select(interval => interval >= 0 && interval < edges.Length - 1 ? interval : double.NaN),
            ]
        );
        return node.Texts[1] == "closed"
            ? If(Equal(x, left ? edges[^1] : edges[0]), left ? edges.Length - 2 : 0, index)
            : index;
    }

    private static Value Recoded(Value index, double[] codes) =>
        codes.Select((code, i) => code == i).All(same => same) ? index
        : Array.TrueForAll(codes, code => code == 0) ? 0 * index
        : Lookup(index, codes);

    /// <summary>Labels that are numbers match as numbers, and TRUE and FALSE in any case.</summary>
    private static double[] Indices(IEnumerable<string> labels, string[] levels)
    {
        ILookup<string, int> byText = Enumerable.Range(0, levels.Length).ToLookup(i => levels[i]),
            byMeaning = Enumerable.Range(0, levels.Length).ToLookup(i => Meaning(levels[i]));
        return
        [
            .. labels.Select(label =>
                byText[label]
                    .Concat(byMeaning[Meaning(label)])
                    .Select(i => (double)i)
                    .DefaultIfEmpty(double.NaN)
                    .First()
            ),
        ];

        static string Meaning(string label) =>
            ModelInput.NumberOf(label) is not double.NaN and var number ? ValuePrinter.Decimal(number)
            : label.ToUpperInvariant() is "TRUE" or "FALSE" ? label.ToUpperInvariant()
            : label;
    }

    private Value Compute(TermNode node)
    {
        switch (node.Kind)
        {
            case "constant":
                return node.Numbers[0];
            case "column":
                return Input(node.Texts[0]).As(ValueKind.Number);
            case "date":
                Input(node.Texts[0]).DateFormat = node.Texts[1];
                return Input(node.Texts[0]).As(ValueKind.Days);
            case "function":
                return Function(node.Texts[0], Number(node.Operands[0])).Named($"{node.Texts[0]} {NameOf(node)}");
            case "operators":
                return Enumerable
                    .Range(0, node.Texts.Length)
                    .Aggregate(Number(node.Operands[0]), (value, i) =>
                        Apply(node.Texts[i], value, Number(node.Operands[i + 1]))
                    );
            case "ifelse":
                return Choose(node, Number, Missing);
            case "match":
                Value found = IndexAmong(node.Operands[0], node.Texts).IsPresent();
                return If(LacksLabel(node.Operands[0]), node.Numbers[2], If(found, node.Numbers[0], node.Numbers[1]));
            case "is.na":
                return If(LacksLabel(node.Operands[0]), 1, 0);
            case "interval":
                return Cut(node, Number(node.Operands[0])).Named(NameOf(node) + " interval");
            case "factor":
                Value level = IndexAmong(node.Operands[0], node.Texts).Named(NameOf(node) + " level");
                if (node.Operands[0] is { Kind: "labels", Texts: [var column] })
                {
                    Input(column).Levels ??= node.Texts;
                }

                Require(node, level.IsPresent() | LacksLabel(node.Operands[0]), columns =>
                    $"{columns} {Unfitted(node)}."
                );
                return level;
            case "group":
                // A level that the fit did not see takes a last cell, which holds 0.
                Value seen = IndexAmong(node.Operands[0], node.Texts).Named(NameOf(node) + " seen");
                return If(seen.IsPresent(), seen, If(LacksLabel(node.Operands[0]), Missing, node.Texts.Length))
                    .Named(NameOf(node) + " level");
            default:
                throw Unknown($"kind of node '{node.Kind}'");
        }
    }

    private void Require(TermNode node, Value holds, Func<string, string> fault)
    {
        string[] columns = [.. ColumnsOf(node)];
        requirements[node] = new(
            holds,
            fault(string.Join(" with ", columns.Select(column => $"'{column}'"))),
            columns is [var only] ? Input(only) : null
        );
    }

    private Value Choose(TermNode choice, Func<TermNode, Value> valueOf, Value ifMissing)
    {
        Value test = Number(choice.Operands[0]);
        (Value yes, Value no) = (valueOf(choice.Operands[1]), valueOf(choice.Operands[2]));

        // A comparison's own conditions serve, without its 0 or 1.
        return
            test is { Kind: ValueKind.If, Operands: [var holds, { Constant: 1 }, { Kind: ValueKind.If } rest] }
            && rest.Operands is [var fails, { Constant: 0 }, { Constant: double.NaN }]
            ? If(holds, yes, If(fails, no, ifMissing))
            : If(Equal(test, 0), no, If(test.IsPresent(), yes, ifMissing));
    }

    /// <summary>
    /// Where an interaction's label stands among some levels. Each factor's index is a digit of a key, and only the
    /// keys of those levels are listed, since nested factors have few of all their combinations.
    /// </summary>
    private Value IndexOfCombination(TermNode interaction, string[] levels)
    {
        var keys = new CombinationKeys(interaction);
        (double Key, double Index)[] known =
        [
            .. levels.SelectMany((level, index) => keys.Of(level).Select(key => (key, (double)index))),
        ];
        Value key = Sum([.. interaction.Operands.Select((factor, f) => keys.PlaceValues[f] * Number(factor))])
            .Named(NameOf(interaction) + " key");
        return known.Length == 0
            ? Missing
            : Recoded(
                new Value(ValueKind.Level, key) { Numbers = Array.ConvertAll(known, each => each.Key) },
                Array.ConvertAll(known, each => each.Index)
            );
    }

    private Value Subject(TermNode labels) =>
        Input(labels.Texts[0]).As(textColumns.Contains(labels.Texts[0]) ? ValueKind.Text : ValueKind.Number);

    /// <summary>Where a node's label stands among some levels; missing if it is not there.</summary>
    private Value IndexAmong(TermNode node, string[] levels)
    {
        switch (node.Kind)
        {
            case "text":
                return Indices(node.Texts, levels)[0];
            case "ifelse":
                return Choose(node, branch => IndexAmong(branch, levels), Missing);
            case "factor" or "rename":
                return Recoded(Number(node.Kind == "factor" ? node : node.Operands[0]), Indices(node.Texts, levels));
            case "interaction":
                return IndexOfCombination(node, levels);
        }

        Value subject = node.Kind == "labels" ? Subject(node) : Number(node);
        if (subject.Kind == ValueKind.Text)
        {
            subject.Input!.KeepsDots |= levels.Contains(".");
            return new Value(ValueKind.Level, subject) { Texts = levels };
        }

        double[] values = Array.ConvertAll(levels, ModelInput.NumberOf);
        return subject.Constant is { } constant ? Indices([ValuePrinter.Decimal(constant)], levels)[0]
            : Array.TrueForAll(values, double.IsNaN) ? Missing
            : new Value(ValueKind.Level, subject) { Numbers = values };
    }
}
