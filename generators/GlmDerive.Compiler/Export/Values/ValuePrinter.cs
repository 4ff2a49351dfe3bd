using System.Globalization;

namespace GlmDerive.Compiler;

/// <summary>How loosely a piece of code binds.</summary>
internal enum Precedence
{
    Atom,
    Unary,
    Product,
    Sum,
    Comparison,
    And,
    Or,
    Choice,
}

/// <summary>
/// Prints the values of one routine: it decides which get a local, and writes what languages write alike.
/// </summary>
internal abstract class ValuePrinter
{
    private readonly Dictionary<Value, int> uses = [];
    private readonly Dictionary<Value, string> locals = [];
    private readonly HashSet<Value> visited = [];

    protected abstract (string Equal, string And, string Or) Operators { get; }

    /// <summary>The shortest decimal that gives the same double.</summary>
    public static string Decimal(double value)
    {
        // Before .NET Core, "R" did not always give it back.
        string text = value.ToString("R", CultureInfo.InvariantCulture);
        text =
            double.Parse(text, CultureInfo.InvariantCulture) == value
                ? text
                : value.ToString("G17", CultureInfo.InvariantCulture);
        return value == 0 ? "0" : text.Replace("E+", "e").Replace('E', 'e');
    }

    /// <summary>Tells it of a value that will be printed. All come before the first is.</summary>
    public void Count(Value value)
    {
        uses[value] = uses.TryGetValue(value, out int count) ? count + 1 : 1;

        // A condition gets no local, since SQL Server has no column of them.
        for (int i = 0; (count == 0 || value.IsCondition) && i < value.Operands.Length; i++)
        {
            Count(value.Operands[i]);
            if (Repeats(value, i))
            {
                Count(value.Operands[i]);
            }
        }
    }

    /// <summary>The locals that a value needs and that were not yet given, each after those that it uses.</summary>
    public List<(Value Value, string Name, string Code)> LocalsFor(Value root)
    {
        List<(Value, string, string)> found = [];
        Visit(root);
        return found;

        void Visit(Value value)
        {
            if (!visited.Add(value))
            {
                return;
            }

            Array.ForEach(value.Operands, Visit);
            if (!value.IsCondition && NeedsLocal(value, uses[value]))
            {
                string code = Definition(value);
                found.Add((value, locals[value] = NameFor(value), code));
            }
        }
    }

    public string Print(Value value, Precedence loosest = Precedence.Choice)
    {
        (string text, Precedence precedence) = locals.TryGetValue(value, out string? name)
            ? (Reference(value, name), Precedence.Atom)
            : Code(value);
        return precedence > loosest ? $"({text})" : text;
    }

    protected bool IsLocal(Value value) => locals.ContainsKey(value);

    /// <summary>The code of a value holds one of its operands more than once.</summary>
    protected virtual bool Repeats(Value value, int operand) => false;

    protected virtual bool NeedsLocal(Value value, int uses) => value.Operands.Length > 0 && (uses > 1 || value.IsKept);

    protected abstract string NameFor(Value local);

    protected virtual string Reference(Value local, string name) => name;

    protected virtual string Definition(Value local) => Code(local).Text;

    protected abstract string Constant(double value);

    /// <summary>What this language writes in its own way; null for the usual way.</summary>
    protected abstract (string Text, Precedence Precedence)? Special(Value value);

    /// <summary>A term after the first, with its sign.</summary>
    protected string Signed(Value term) =>
        Print(term, Precedence.Product) is var text && text[0] == '-' ? "- " + text.Substring(1) : "+ " + text;

    private (string Text, Precedence Precedence) Code(Value value) =>
        Special(value)
        ?? value.Kind switch
        {
            ValueKind.Constant => (
                Constant(value.Numbers[0]),
                value.Numbers[0] < 0 ? Precedence.Unary : Precedence.Atom
            ),
            ValueKind.Sum => (
                string.Join(
                    " ",
                    value.Operands.Skip(1).Select(Signed).Prepend(Print(value.Operands[0], Precedence.Sum))
                ),
                Precedence.Sum
            ),
            ValueKind.Negation => Print(value.Operands[0], Precedence.Product) is var text && text[0] == '-'
                ? (text.Substring(1), Precedence.Product)
                : ("-" + text, Precedence.Product),
            ValueKind.Product => Infix(value, "*", Precedence.Product, Precedence.Unary),
            ValueKind.Quotient => Infix(value, "/", Precedence.Product, Precedence.Unary),
            ValueKind.Less => Infix(value, "<", Precedence.Comparison, Precedence.Sum),
            ValueKind.LessOrEqual => Infix(value, "<=", Precedence.Comparison, Precedence.Sum),
            ValueKind.Equal => Infix(value, Operators.Equal, Precedence.Comparison, Precedence.Sum),
            ValueKind.And => Infix(value, Operators.And, Precedence.And, Precedence.And),
            ValueKind.Or => Infix(value, Operators.Or, Precedence.Or, Precedence.Or),
            _ => throw new ArgumentOutOfRangeException(nameof(value), value.Kind, "It has no code."),
        };

    private (string, Precedence) Infix(Value value, string symbol, Precedence own, Precedence right) =>
        ($"{Print(value.Operands[0], own)} {symbol} {Print(value.Operands[1], right)}", own);
}
