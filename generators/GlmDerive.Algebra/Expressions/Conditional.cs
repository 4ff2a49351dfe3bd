namespace GlmDerive.Algebra;

/// <summary>One of two values, by a condition. The one that is not chosen need not exist.</summary>
public sealed class Conditional : Expr
{
    private Conditional(Condition test, Expr then, Expr otherwise)
        : base(601, [test, then, otherwise]) { }

    public Condition Test => (Condition)Operands[0];

    public Expr Then => Operands[1];

    public Expr Otherwise => Operands[2];

    public static Expr Of(Expr test, Expr then, Expr otherwise) =>
        test switch
        {
            Number => test == Number.Zero ? otherwise : then,
            _ when then == otherwise => then,
            _ when then is Conditional inner && inner.Test == test => Of(test, inner.Then, otherwise),
            _ when otherwise is Conditional inner && inner.Test == test => Of(test, then, inner.Otherwise),
            _ => new Conditional((Condition)test, then, otherwise),
        };

    /// <summary>The same choice between changed values.</summary>
    public Expr MapBranches(Func<Expr, Expr> change) => Of(Test, change(Then), change(Otherwise));

    /// <summary>The test is changed first, since a branch that it rules out may divide by zero.</summary>
    public override Expr Map(Func<Expr, Expr> change) =>
        change(Test) is var test && test is Number
            ? change(test == Number.Zero ? Otherwise : Then)
            : Of(test, change(Then), change(Otherwise));
}
