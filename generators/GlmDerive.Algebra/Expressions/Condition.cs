namespace GlmDerive.Algebra;

public enum Relation
{
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    And,
    Or,
}

/// <summary>
/// A comparison, or two conditions joined. Its value is 1 where it holds and 0 elsewhere, and one that is decided as it
/// is built becomes that number.
/// </summary>
public sealed class Condition : Expr
{
    private Condition(Relation relation, Expr left, Expr right)
        : base(503 + (int)relation, [left, right]) => Relation = relation;

    public Relation Relation { get; }

    public Expr Left => Operands[0];

    public Expr Right => Operands[1];

    public bool IsComparison => Relation is not (Relation.And or Relation.Or);

    public static Expr Of(Expr left, Relation relation, Expr right) =>
        (relation, left, right) switch
        {
            (Relation.And, Number decided, _) => decided == Number.Zero ? decided : right,
            (Relation.Or, Number decided, _) => decided == Number.Zero ? right : decided,
            (Relation.And or Relation.Or, _, Number) => Of(right, relation, left),
            (Relation.And or Relation.Or, _, _) => left == right ? left : new Condition(relation, left, right),
            _ when Order(left, right) is { } order => Holds(order, relation, 0) ? Number.One : Number.Zero,
            _ => new Condition(relation, left, right),
        };

    public static Expr Less(Expr left, Expr right) => Of(left, Relation.Less, right);

    public static Expr Equal(Expr left, Expr right) => Of(left, Relation.Equal, right);

    public static Expr All(IEnumerable<Expr> conditions) =>
        conditions.Aggregate((Expr)Number.One, (all, next) => Of(all, Relation.And, next));

    public static bool Holds(double left, Relation relation, double right) =>
        relation switch
        {
            Relation.Equal => left == right,
            Relation.NotEqual => left != right,
            Relation.Less => left < right,
            Relation.LessOrEqual => left <= right,
            Relation.And => left != 0 && right != 0,
            _ => left != 0 || right != 0,
        };

    /// <summary>What holds just where this does not.</summary>
    public Expr Negated() =>
        Relation switch
        {
            Relation.Equal => Of(Left, Relation.NotEqual, Right),
            Relation.NotEqual => Of(Left, Relation.Equal, Right),
            Relation.Less => Of(Right, Relation.LessOrEqual, Left),
            Relation.LessOrEqual => Of(Right, Relation.Less, Left),
            _ => Of(
                ((Condition)Left).Negated(),
                Relation == Relation.And ? Relation.Or : Relation.And,
                ((Condition)Right).Negated()
            ),
        };

    private protected override Expr With(Expr[] operands) => Of(operands[0], Relation, operands[1]);

    /// <summary>The sign of left − right, where that is plain to see.</summary>
    private static int? Order(Expr left, Expr right) =>
        left == right ? 0
        : Constant.InfiniteSign(left) - Constant.InfiniteSign(right) is not 0 and var infinite
        && left is not Conditional
        && right is not Conditional
            ? infinite
        : left is Number a && right is Number b ? (a.Value - b.Value).Sign
        : null;
}
