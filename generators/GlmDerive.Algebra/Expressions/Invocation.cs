namespace GlmDerive.Algebra;

/// <summary>A function applied to its arguments. <see cref="MathFunction.Of"/> builds one.</summary>
public sealed class Invocation : Expr
{
    internal Invocation(MathFunction function, Expr[] arguments)
        : base(401 + function.Name.Length + function.Name[0], arguments) => Function = function;

    public MathFunction Function { get; }

    /// <summary>The last argument, which for most functions is the only one.</summary>
    public Expr Argument => Operands[Operands.Count - 1];

    private protected override Expr With(Expr[] operands) => Function.Of(operands);
}
