namespace GlmDerive.Algebra;

/// <summary>
/// All that the algebra knows of a function. One that has a <see cref="Definition"/> needs nothing else: its value, its
/// derivative, its sign and its generated code follow from that.
/// </summary>
public sealed partial class MathFunction(string name, int arity = 1)
{
    public string Name => name;

    public int Arity => arity;

    /// <summary>The function in terms of others.</summary>
    public Func<IReadOnlyList<Expr>, Expr>? Definition { get; init; }

    /// <summary>A declaration's call is replaced by the definition at once.</summary>
    public bool IsAlias { get; init; }

    /// <summary>
    /// The function as a series or an integral. That gives the derivatives in the arguments before the last, and is not
    /// the way to compute it.
    /// </summary>
    public Func<IReadOnlyList<Expr>, Expr>? Representation { get; init; }

    public Func<double[], double>? Value { get; init; }

    /// <summary>The logarithm of the magnitude, in place of a <see cref="Value"/> that could overflow.</summary>
    public Func<double[], double>? LogValue { get; init; }

    /// <summary>The sign that goes with <see cref="LogValue"/>, unless it is always positive.</summary>
    public Func<double[], double>? Sign { get; init; }

    /// <summary>The derivative by the last argument.</summary>
    public Func<Invocation, Expr>? Slope { get; init; }

    /// <summary>The values taken over an interval of the last argument.</summary>
    public Func<Interval, Interval>? Image { get; init; }

    /// <summary>The arguments that may give a value.</summary>
    public Func<Expr, Expr[]>? Inverses { get; init; }

    /// <summary>A simpler expression for these arguments, if there is one.</summary>
    public Func<IReadOnlyList<Expr>, Expr?>? Exact { get; init; }

    /// <summary>The limits as the last argument goes to −∞ and to +∞.</summary>
    public Func<Expr?[]>? AtInfinity { get; init; }

    public Expr Of(params Expr[] arguments) =>
        IsAlias ? Definition!(arguments) : Exact?.Invoke(arguments) ?? new Invocation(this, arguments);

    /// <summary>The argument, if the expression is a call of this function.</summary>
    public Expr? ArgumentOf(Expr expr) => expr is Invocation call && call.Function == this ? call.Argument : null;
}
