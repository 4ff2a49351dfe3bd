using System.Text;

namespace GlmDerive.Compiler;

/// <summary>
/// Prints values as SQL. Databases stop at the logarithm of 0 or a division by it, so every such step gives NULL
/// instead.
/// </summary>
internal sealed class SqlValues(SqlSyntax dialect) : ValuePrinter
{
    public const string Row = "t";

    /// <summary>SQL Server nests CASE at most 10 deep, and an old SQLite's parser has room for 100 tokens.</summary>
    private const int MostNesting = 24,
        NestingOfCase = 5;

    /// <summary>A CASE with more branches has a line for each.</summary>
    private const int MostBranchesInLine = 2;

    /// <summary>
    /// PostgreSQL stops at an overflow, and at an underflow too. The lower bound leaves room for a later product.
    /// </summary>
    private const double LeastExponent = -660,
        GreatestExponent = 709;

    /// <summary>A whole number below this is an integer in every dialect.</summary>
    private const double IntegerLimit = 1e9;

    /// <summary>SQL Server takes no number nearer to 0 than the least normal one, which is just below this.</summary>
    private const double LeastMagnitude = 2.3e-308;

    private readonly Names names = new([]);
    private readonly Dictionary<Value, int> nesting = [];

    /// <summary>The stage of each local, and for any other value the last stage that it reads.</summary>
    private readonly Dictionary<Value, int> stages = [];

    protected override (string Equal, string And, string Or) Operators => ("=", "AND", "OR");

    public static FunctionExpansion NewExpansion() => new(IsNative, function => Refusal("the function " + function));

    public int StageOf(Value value) =>
        stages.TryGetValue(value, out int stage)
            ? stage
            : stages[value] = value.Operands.Select(StageOf).DefaultIfEmpty().Max() + (IsLocal(value) ? 1 : 0);

    /// <summary>A value where a whole number would not be taken for a double.</summary>
    public string Real(Value value) => value.Constant is { } number ? Real(number) : Print(value);

    protected override bool NeedsLocal(Value value, int uses) =>
        value.Input is not null || base.NeedsLocal(value, uses) || Nesting(value) > MostNesting;

    protected override bool Repeats(Value value, int operand) =>
        value.Kind switch
        {
            ValueKind.Call => value.Texts[0] is "Exp" or "Log" or "Log10" or "Sqrt" || NeedsPowerGuard(value),
            ValueKind.Interval => true,
            ValueKind.Level => !IsExactLevel(value),
            _ => false,
        };

    /// <summary>The prefix keeps them apart from the table's own columns.</summary>
    protected override string NameFor(Value local) => names.Take("glm_" + Names.Snake(local.Name ?? "value"));

    protected override string Reference(Value local, string name) =>
        dialect.Staging == SqlStaging.Joins ? $"s{StageOf(local)}.{name}" : name;

    /// <summary>A whole number meets a double in any arithmetic, since constants are folded.</summary>
    protected override string Constant(double value) =>
        value - value != 0 ? "NULL"
        : Math.Abs(value) < IntegerLimit && value == Math.Floor(value) ? Decimal(value)
        : Real(value);

    protected override string Definition(Value local) =>
        local is { Kind: ValueKind.Sum, Texts.Length: > 0 }
            ? string.Join("\n", local.Operands.Select((term, i) => i == 0 ? Print(term, Precedence.Sum) : Signed(term)))
            : base.Definition(local);

    protected override (string Text, Precedence Precedence)? Special(Value value)
    {
        Value[] a = value.Operands;
        return value.Kind switch
        {
            ValueKind.Number or ValueKind.Text or ValueKind.Days => (Read(value), Precedence.Atom),
            ValueKind.Quotient when a[1].Constant is null or 0 => (
                $"{Print(a[0], Precedence.Product)} / NULLIF({Print(a[1])}, 0)",
                Precedence.Product
            ),
            ValueKind.Root => throw Refusal("a link or a parameter that must be solved for numerically"),
            ValueKind.Expectation => throw Refusal("an E[Y] that must be summed or integrated"),
            ValueKind.If => (Choice(value), Precedence.Atom),
            ValueKind.Call => (Call(value), Precedence.Atom),
            ValueKind.Level or ValueKind.Interval => (Case(value, index => Real(index)), Precedence.Atom),
            ValueKind.Lookup => (
                Case(a[0], index => Real(value.Numbers[index]), value.Numbers.Length),
                Precedence.Atom
            ),
            ValueKind.IsMissing when a[0].Kind == ValueKind.Text => (
                $"COALESCE({Print(a[0])}, {dialect.Literal("")}) IN ({MissingTexts(a[0])})",
                Precedence.Comparison
            ),
            ValueKind.IsPresent when a[0].Kind == ValueKind.Text => (
                $"{Print(a[0])} NOT IN ({MissingTexts(a[0])})",
                Precedence.Comparison
            ),
            ValueKind.IsMissing => ($"{Print(a[0], Precedence.Atom)} IS NULL", Precedence.Comparison),
            ValueKind.IsFinite when a[0].Input is null => ($"ABS({Print(a[0])}) < 1e308", Precedence.Comparison),
            ValueKind.IsPresent or ValueKind.IsFinite => (
                $"{Print(a[0], Precedence.Atom)} IS NOT NULL",
                Precedence.Comparison
            ),
            _ => null,
        };
    }

    private static ExportException Refusal(string what) =>
        ExportException.Inexpressible($"SQL cannot express {what}, which this model needs. Export it to C# instead.");

    private static bool IsNative(string function) =>
        function
            is "Exp"
                or "Log"
                or "Log10"
                or "Sqrt"
                or "Abs"
                or "Floor"
                or "Sin"
                or "Cos"
                or "Tan"
                or "Arctan"
                or "Pow";

    private static bool NeedsPowerGuard(Value call) =>
        call.Texts[0] == "Pow"
        && !(call.Operands[0].Constant > 0)
        && !(call.Operands[1].Constant is > 0 and var power && power == Math.Floor(power));

    /// <summary>
    /// Texts, and whole numbers as a column or an index holds them, match as they are. Other levels have 15 digits.
    /// </summary>
    private static bool IsExactLevel(Value level) =>
        (level.Operands[0].Input is not null || IsWhole(level.Operands[0])) && AreWhole(level.Numbers);

    private static bool AreWhole(double[] numbers) => Array.TrueForAll(numbers, x => !(x - Math.Floor(x) > 0));

    /// <summary>It is computed from indices without rounding.</summary>
    private static bool IsWhole(Value value) =>
        value.Kind switch
        {
            ValueKind.Level or ValueKind.Interval => true,
            ValueKind.Constant or ValueKind.Lookup => AreWhole(value.Numbers),
            ValueKind.Sum or ValueKind.Product => Array.TrueForAll(value.Operands, IsWhole),
            ValueKind.If => value.Operands.Skip(1).All(IsWhole),
            _ => false,
        };

    private static string Branches(string subject, IEnumerable<string> branches)
    {
        string[] all = [.. branches];
        return all.Length <= MostBranchesInLine && !Array.Exists(all, branch => branch.Contains('\n'))
            ? $"CASE {subject}{(subject.Length > 0 ? " " : "")}{string.Join(" ", all)} END"
            : $"{$"CASE {subject}".TrimEnd()}\n{CSharpText.Indent(string.Join("\n", all))}\nEND";
    }

    private string Real(double value) =>
        value - value != 0 ? "NULL" : dialect.Real(Decimal(Math.Abs(value) < LeastMagnitude ? 0 : value));

    private int Nesting(Value value) =>
        IsLocal(value) ? 0
        : nesting.TryGetValue(value, out int depth) ? depth
        : nesting[value] =
            value.Operands.Select(Nesting).DefaultIfEmpty().Max()
            + (
                value.Kind
                    is ValueKind.If
                        or ValueKind.Call
                        or ValueKind.Level
                        or ValueKind.Interval
                        or ValueKind.Lookup
                        or ValueKind.Quotient
                    ? NestingOfCase
                    : 1
            );

    private string MissingTexts(Value text) => string.Join(", ", text.Input!.MissingTexts.Select(dialect.Literal));

    private string Read(Value reading)
    {
        ModelInput input = reading.Input!;
        string column = $"{Row}.{dialect.Identifier(input.Name)}";
        if (reading.Kind == ValueKind.Days && input.DateFormat.StartsWith("%Y-%d", StringComparison.Ordinal))
        {
            throw Refusal($"the date format {input.DateFormat}");
        }

        return reading.Kind switch
        {
            ValueKind.Text => dialect.Text(column),
            ValueKind.Days => SqlSyntax.Fill(dialect.Days, column),
            _ => input.MissingNumbers.Aggregate(SqlSyntax.Fill(dialect.Number, column), (number, marker) =>
                $"NULLIF({number}, {Constant(marker)})"
            ),
        };
    }

    private string Choice(Value choice)
    {
        List<string> branches = [];
        Value rest = choice;
        for (; rest.Kind == ValueKind.If && (rest == choice || !IsLocal(rest)); rest = rest.Operands[2])
        {
            branches.Add($"WHEN {Print(rest.Operands[0])} THEN {Real(rest.Operands[1])}");
        }

        return Branches("", rest.Constant is double.NaN ? branches : [.. branches, "ELSE " + Real(rest)]);
    }

    private string Call(Value call)
    {
        string x = Real(call.Operands[0]);
        switch (call.Texts[0])
        {
            case "Exp":
                return $"CASE WHEN {x} < {Constant(LeastExponent)} THEN {Real(0)} "
                    + $"WHEN {x} < {Constant(GreatestExponent)} THEN EXP({x}) END";
            case "Log" or "Log10":
                return $"CASE WHEN {x} > 0 THEN {(call.Texts[0] == "Log" ? dialect.Log : "LOG10")}({x}) END";
            case "Sqrt":
                return $"CASE WHEN {x} >= 0 THEN SQRT({x}) END";
            case "Floor":
                return SqlSyntax.Fill(dialect.Floor, x);
            case "Pow":
                string y = Real(call.Operands[1]),
                    power = $"POWER({x}, {y})";
                return NeedsPowerGuard(call)
                    ? $"CASE WHEN {x} > 0 OR ({x} = 0 AND {y} >= 0) OR ({x} < 0 AND {y} = FLOOR({y})) THEN {power} END"
                    : power;
            default:
                return $"{(call.Texts[0] == "Arctan" ? "ATAN" : call.Texts[0].ToUpperInvariant())}({x})";
        }
    }

    /// <summary>
    /// A result for each value of an index. A level or an interval that has no local is matched here.
    /// </summary>
    private string Case(Value index, Func<int, string> result, int? count = null)
    {
        if (count is { } entries && (IsLocal(index) || index.Kind is not (ValueKind.Level or ValueKind.Interval)))
        {
            return Branches(Print(index), Enumerable.Range(0, entries).Select(i => $"WHEN {i} THEN {result(i)}"));
        }

        string subject = Print(index.Operands[0], Precedence.Sum);
        double[] numbers = index.Numbers;
        if (index.Kind == ValueKind.Interval)
        {
            (string below, string above) = index.Texts[0] == "left" ? ("<", ">=") : ("<=", ">");
            return Branches(
                "",
                numbers
                    .Select((edge, i) => $"WHEN {subject} {below} {Constant(edge)} THEN {result(i)}")
                    .Append($"WHEN {subject} {above} {Constant(numbers[^1])} THEN {result(numbers.Length)}")
            );
        }

        IEnumerable<int> finite = Enumerable.Range(0, numbers.Length).Where(i => !double.IsNaN(numbers[i]));
        return index.Texts.Length > 0
                ? Branches(
                    subject,
                    Spellings(index.Texts)
                        .Select(each => $"WHEN {dialect.Literal(each.Text)} THEN {result(each.Index)}")
                )
            : IsExactLevel(index)
                ? Branches(subject, finite.Select(i => $"WHEN {Constant(numbers[i])} THEN {result(i)}"))
            : Branches(
                "",
                finite.Select(i =>
                    $"WHEN ABS({subject} - ({Constant(numbers[i])})) <= "
                    + $"{Real(LevelTolerance.At(numbers[i]))} THEN {result(i)}"
                )
            );
    }

    /// <summary>
    /// The levels, and then their other spellings: a column of booleans becomes true and false as text, or 1 and 0; and
    /// a dialect that cannot compose accents may meet them decomposed.
    /// </summary>
    private IEnumerable<(string Text, int Index)> Spellings(string[] levels)
    {
        HashSet<string> taken = [.. levels];
        return levels
            .Select((level, i) => (level, i))
            .Concat(levels.SelectMany((level, i) => Others(level).Where(taken.Add).Select(other => (other, i))));

        string[] Others(string level) =>
            level.ToUpperInvariant() switch
            {
                "TRUE" => ["TRUE", "True", "true", "1"],
                "FALSE" => ["FALSE", "False", "false", "0"],
                _ => dialect.ComposesAccents ? [] : [level.Normalize(NormalizationForm.FormD)],
            };
    }
}
