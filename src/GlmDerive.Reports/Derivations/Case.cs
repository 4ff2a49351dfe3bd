using GlmDerive.Algebra;

namespace GlmDerive.Reports.Derivations;

/// <summary>
/// The conditions under which one branch of a formula is taken. Comparisons of the same two sides are merged, so that
/// c ≤ x and x ≠ c is c &lt; x, and a case that cannot arise is known as such.
/// </summary>
internal sealed class Case
{
    private readonly Expr[] conditions;

    /// <summary>What holds in every case. It narrows a condition, but is not itself shown.</summary>
    private readonly Expr premise;

    public Case(Expr premise)
        : this(premise, []) { }

    private Case(Expr premise, Expr[] conditions) => (this.premise, this.conditions) = (premise, conditions);

    /// <summary>How one side may stand to another.</summary>
    [Flags]
    private enum Orders
    {
        None = 0,
        Below = 1,
        Equal = 2,
        Above = 4,
        Any = Below | Equal | Above,
    }

    /// <summary>Without those that an equation among them settles, as y = 1 does y ≠ 0.</summary>
    public IEnumerable<Expr> Conditions => conditions.Where(condition => Settled(condition) != Number.One);

    /// <summary>The part of this case in which a test holds; null if there is none.</summary>
    public Case? And(Expr test)
    {
        if (test is Condition { Relation: Relation.And } both)
        {
            return And(both.Left)?.And(both.Right);
        }

        Case narrowed = test is Condition { IsComparison: true } comparison
            ? Merged(comparison)
            : new(premise, [.. conditions, test]);
        return narrowed.conditions.Any(condition => narrowed.Settled(condition) == Number.Zero) ? null : narrowed;
    }

    private static Orders Allowed(Expr condition, Expr left, Expr right) =>
        condition switch
        {
            Condition { IsComparison: true } known when known.Left == left && known.Right == right => Allowed(
                known.Relation,
                Orders.Below
            ),
            Condition { IsComparison: true } known when known.Left == right && known.Right == left => Allowed(
                known.Relation,
                Orders.Above
            ),
            _ => Orders.Any,
        };

    private static Orders Allowed(Relation relation, Orders less) =>
        relation switch
        {
            Relation.Equal => Orders.Equal,
            Relation.NotEqual => Orders.Below | Orders.Above,
            Relation.Less => less,
            _ => less | Orders.Equal,
        };

    private Case Merged(Condition test)
    {
        // An equation reads with its variable first.
        bool isReversed = test.Left.IsConstant || (premise is Condition known && known.Left == test.Right);
        (Expr left, Expr right) = isReversed ? (test.Right, test.Left) : (test.Left, test.Right);
        Expr merged = conditions
            .Append(premise)
            .Append(test)
            .Aggregate(Orders.Any, (orders, condition) => orders & Allowed(condition, left, right)) switch
        {
            Orders.None => Number.Zero,
            Orders.Below => Condition.Less(left, right),
            Orders.Above => Condition.Less(right, left),
            Orders.Equal => Condition.Equal(left, right),
            _ => test,
        };
        return new(premise, [.. conditions.Where(condition => Allowed(condition, left, right) == Orders.Any), merged]);
    }

    /// <summary>A comparison of a symbol, with the number that another condition gives that symbol.</summary>
    private Expr Settled(Expr condition) =>
        conditions
            .OfType<Condition>()
            .Where(other => other != condition && other is { Relation: Relation.Equal, Left: Symbol, Right: Number })
            .Aggregate(condition, (settled, equation) =>
                settled.Operands.Contains(equation.Left)
                    ? settled.Map(side => side == equation.Left ? equation.Right : side)
                    : settled
            );
}
