using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>An expression as it was written, before its names mean anything.</summary>
internal abstract record ExpressionSyntax(TextRange Range, IReadOnlyList<ExpressionSyntax> Children);

internal sealed record NumberSyntax(TextRange Range, Rational Value) : ExpressionSyntax(Range, []);

internal sealed record NameSyntax(TextRange Range, string Name) : ExpressionSyntax(Range, []);

internal sealed record CallSyntax(TextRange Range, Token Function, IReadOnlyList<ExpressionSyntax> Children)
    : ExpressionSyntax(Range, Children);

/// <summary>
/// A sum or a product of any length, each operand perhaps subtracted or dividing. A negation is a sum of one.
/// </summary>
internal sealed record ChainSyntax(
    TextRange Range,
    bool IsSum,
    IReadOnlyList<ExpressionSyntax> Children,
    IReadOnlyList<bool> Inverted
) : ExpressionSyntax(Range, Children);

internal sealed record PowerSyntax(ExpressionSyntax Base, ExpressionSyntax Exponent)
    : ExpressionSyntax(Base.Range.To(Exponent.Range), [Base, Exponent]);

internal sealed record ConditionSyntax(ExpressionSyntax Left, Relation Relation, ExpressionSyntax Right)
    : ExpressionSyntax(Left.Range.Spanning(Right.Range), [Left, Right]);
