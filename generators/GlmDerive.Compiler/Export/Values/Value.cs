namespace GlmDerive.Compiler;

internal enum ValueKind
{
    Constant,

    /// <summary>An argument of a <see cref="Routine"/>.</summary>
    Variable,

    /// <summary>An input as a number, as a text, and as days since 1970-01-01.</summary>
    Number,
    Text,
    Days,

    /// <summary>Its texts, if it has any, name its operands.</summary>
    Sum,
    Negation,
    Product,
    Quotient,

    /// <summary>The function that its one text names.</summary>
    Call,
    If,

    /// <summary>The operand's index among its texts, or among its numbers; missing if it is none of them.</summary>
    Level,

    /// <summary>How many of its numbers the operand exceeds or, if its text is <c>left</c>, reaches.</summary>
    Interval,

    /// <summary>One of its numbers, by index. Its texts, if it has any, name them.</summary>
    Lookup,

    /// <summary>
    /// Where its routine, which rises, takes a value. The operands are that value, the ends of the search, and the
    /// routine's further arguments.
    /// </summary>
    Root,

    /// <summary>
    /// The mean under its routine, a log density but for a constant. The operands are the step between the values or
    /// 0, the ends of the support, and the routine's further arguments.
    /// </summary>
    Expectation,

    // These and the rest are conditions. One that compares a missing value is false.
    Less,
    LessOrEqual,
    Equal,
    And,
    Or,
    IsMissing,
    IsPresent,
    IsFinite,
}

/// <summary>A function of some variables, which reads nothing else.</summary>
internal sealed record Routine(string Name, Value[] Arguments, Value Result);

/// <summary>
/// A step of exported code, in no language: a double, or a condition. A value may be missing, which is NaN in C# and
/// NULL in SQL, and what is computed from it is then missing too. Constants are folded as values are built.
/// </summary>
internal sealed class Value
{
    /// <summary>Printers recurse, and inside the C# compiler an overflow of the stack could not be reported.</summary>
    private const int MostDepth = 400;

    /// <summary>SQLite refuses an expression that is 1,000 deep.</summary>
    private const int MostTerms = 100;

    private readonly int depth;

    public Value(ValueKind kind, params Value[] operands)
    {
        (Kind, Operands) = (kind, operands);
        depth = 1 + operands.Select(operand => operand.depth).DefaultIfEmpty().Max();
        if (depth > MostDepth)
        {
            throw ExportException.Inexpressible(
                $"An expression is more than {MostDepth} operations deep. Write it as several terms."
            );
        }
    }

    public static Value Missing => double.NaN;

    public ValueKind Kind { get; }

    public Value[] Operands { get; }

    public double[] Numbers { get; init; } = [];

    public string[] Texts { get; init; } = [];

    public ModelInput? Input { get; init; }

    public Routine? Routine { get; init; }

    /// <summary>What to call it, if it gets a local or a table.</summary>
    public string? Name { get; private set; }

    /// <summary>It gets a local even if it is used once.</summary>
    public bool IsKept { get; private set; }

    public double? Constant => Kind == ValueKind.Constant ? Numbers[0] : null;

    public bool IsCondition => Kind >= ValueKind.Less;

    public static implicit operator Value(double constant) => new(ValueKind.Constant) { Numbers = [constant] };

    public static Value operator +(Value a, Value b) => Sum([a, b]);

    public static Value operator -(Value a, Value b) => Sum([a, -b]);

    public static Value operator -(Value a) =>
        a.Constant is { } constant ? -constant
        : a.Kind == ValueKind.Negation ? a.Operands[0]
        : new Value(ValueKind.Negation, a);

    public static Value operator *(Value a, Value b) =>
        (a.Constant, b.Constant) switch
        {
            ({ } x, { } y) => x * y,
            (double.NaN, _) or (_, double.NaN) => Missing,
            (1, _) => b,
            (_, 1) => a,
            (-1, _) => -b,
            _ => new Value(ValueKind.Product, a, b),
        };

    public static Value operator /(Value a, Value b) =>
        (a.Constant, b.Constant) switch
        {
            ({ } x, { } y) => x / y,
            (double.NaN, _) or (_, double.NaN) => Missing,
            (_, 1) => a,
            _ => new Value(ValueKind.Quotient, a, b),
        };

    public static Value operator &(Value a, Value b) =>
        a.Constant is { } x ? (x == 0 ? a : b)
        : b.Constant is not null ? b & a
        : new Value(ValueKind.And, a, b);

    public static Value operator |(Value a, Value b) =>
        a.Constant is { } x ? (x == 0 ? b : a)
        : b.Constant is not null ? b | a
        : new Value(ValueKind.Or, a, b);

    public static Value Variable(string name) => new(ValueKind.Variable) { Name = name };

    public static Value Sum(IReadOnlyList<Value> terms, IReadOnlyList<string>? names = null)
    {
        int[] kept = [.. Enumerable.Range(0, terms.Count).Where(i => terms[i].Constant != 0)];
        if (kept.All(i => terms[i].Constant is not null) || kept.Any(i => terms[i].Constant is double.NaN))
        {
            return kept.Sum(i => terms[i].Constant ?? 0);
        }

        return kept.Length == 1 ? terms[kept[0]]
            : kept.Length <= MostTerms
                ? new Value(ValueKind.Sum, [.. kept.Select(i => terms[i])])
                {
                    Texts = names is null ? [] : [.. kept.Select(i => names[i])],
                }
            : Sum([.. kept.Select((i, at) => (i, at)).GroupBy(pair => pair.at / MostTerms, pair => pair.i).Select(Of)]);

        Value Of(IEnumerable<int> some) =>
            Sum([.. some.Select(i => terms[i])], names is null ? null : [.. some.Select(i => names[i])]).Kept("terms");
    }

    public static Value Call(string function, params Value[] arguments) =>
        Array.TrueForAll(arguments, argument => argument.Constant is not null)
        && ValueFunctions.OfConstants(function, arguments) is { } folded
            ? folded
            : new Value(ValueKind.Call, arguments) { Texts = [function] };

    public static Value If(Value condition, Value then, Value otherwise) =>
        condition.Constant is { } decided ? (decided == 0 ? otherwise : then)
        : then == otherwise || (then.Constant is { } same && same.Equals(otherwise.Constant)) ? then
        : new Value(ValueKind.If, condition, then, otherwise);

    public static Value Less(Value a, Value b) => Compared(ValueKind.Less, a, b, (x, y) => x < y);

    public static Value AtMost(Value a, Value b) => Compared(ValueKind.LessOrEqual, a, b, (x, y) => x <= y);

    public static Value Equal(Value a, Value b) => Compared(ValueKind.Equal, a, b, (x, y) => x == y);

    /// <summary>A table's entry. One that is all zeros is 0, even for a missing index.</summary>
    public static Value Lookup(Value index, double[] table, string[]? names = null) =>
        index.Constant is { } at ? (at >= 0 ? table[(int)at] : double.NaN)
        : Array.TrueForAll(table, entry => entry == 0) ? 0
        : Array.TrueForAll(table, double.IsNaN) ? Missing
        : new Value(ValueKind.Lookup, index) { Numbers = table, Texts = names ?? [] };

    /// <summary>How many of some finite edges lie below x or, where intervals are closed on the left, at it.</summary>
    public static Value Interval(Value x, double[] edges, bool closedOnLeft) =>
        x.Constant is { } at ? (double.IsNaN(at) ? at : edges.Count(edge => closedOnLeft ? edge <= at : edge < at))
        : edges.Length == 0 ? If(x.IsPresent(), 0, Missing)
        : new Value(ValueKind.Interval, x) { Numbers = edges, Texts = [closedOnLeft ? "left" : "right"] };

    public Value IsMissing() => Constant is { } x ? Truth(double.IsNaN(x)) : new Value(ValueKind.IsMissing, this);

    public Value IsPresent() => Constant is { } x ? Truth(!double.IsNaN(x)) : new Value(ValueKind.IsPresent, this);

    public Value IsFinite() => Constant is { } x ? Truth(x - x == 0) : new Value(ValueKind.IsFinite, this);

    /// <summary>Suggests a name, unless it has one.</summary>
    public Value Named(string name)
    {
        Name ??= name;
        return this;
    }

    public Value Kept(string name)
    {
        IsKept = Operands.Length > 0;
        Name = IsKept ? name : Name;
        return this;
    }

    /// <summary>The same step on other operands.</summary>
    public Value With(Value[] operands) =>
        operands.SequenceEqual(Operands)
            ? this
            : new(Kind, operands)
            {
                Numbers = Numbers,
                Texts = Texts,
                Routine = Routine,
                Name = Name,
                IsKept = IsKept,
            };

    private static Value Truth(bool holds) => holds ? 1 : 0;

    /// <summary>SQL has no infinite constant, so a comparison with one is decided as for a finite value.</summary>
    private static Value Compared(ValueKind kind, Value a, Value b, Func<double, double, bool> holds) =>
        (a.Constant, b.Constant) switch
        {
            ({ } x, { } y) => Truth(holds(x, y)),
            ({ } x, _) when x - x != 0 => Truth(holds(x, 0)) & b.IsPresent(),
            (_, { } y) when y - y != 0 => Truth(holds(0, y)) & a.IsPresent(),
            _ => new Value(kind, a, b),
        };
}
