using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>Arithmetic in no language, in the order that it is to be done.</summary>
internal abstract record Operation
{
    public sealed record Literal(Rational Value) : Operation;

    /// <summary>±∞, or NaN for a value that does not exist.</summary>
    public sealed record NonFinite(double Value) : Operation;

    public sealed record Pi : Operation;

    /// <summary>A value that the routine is given.</summary>
    public sealed record Input(Symbol Symbol) : Operation;

    /// <summary>What an earlier step assigned, or the index of a sum or an integral.</summary>
    public sealed record Local(string Name) : Operation;

    /// <summary>The first term is never subtracted.</summary>
    public sealed record Addition(IReadOnlyList<(bool IsSubtracted, Operation Term)> Terms) : Operation;

    /// <summary>The coefficient, times the numerator's factors, over the denominator's.</summary>
    public sealed record Multiplication(
        Rational Coefficient,
        IReadOnlyList<Operation> Numerator,
        IReadOnlyList<Operation> Denominator
    ) : Operation;

    /// <summary>A function, by its name in <see cref="Primitives"/>.</summary>
    public sealed record Call(string Function, IReadOnlyList<Operation> Arguments) : Operation;

    /// <summary>
    /// The sum or the integral of e^LogWeight·Factor over an index. It has two <see cref="Part"/>s, and its value is
    /// e^LogScale·Total.
    /// </summary>
    public sealed record Reduction(
        bool IsSum,
        string Index,
        Operation Lower,
        Operation Upper,
        IReadOnlyList<Step> Body,
        Operation LogWeight,
        Operation Factor
    ) : Operation;

    /// <summary>The <c>LogScale</c> or the <c>Total</c> of a reduction.</summary>
    public sealed record Part(Operation Whole, string Name) : Operation;
}

/// <summary>One line of a routine, in no language.</summary>
internal abstract record Step
{
    /// <summary>Names a value for later steps.</summary>
    public sealed record Let(string Name, Operation Value) : Step;

    /// <summary>Gives one of the routine's results. The meaning is its mathematics, for a comment.</summary>
    public sealed record Result(string Name, Operation Value, string? Meaning) : Step;

    /// <summary>Steps that are taken only if the caller asks for what they give. Their locals end with them.</summary>
    public sealed record OnRequest(string Request, IReadOnlyList<Step> Steps) : Step;
}

/// <summary>A lowered formula that a routine gives under some name.</summary>
/// <param name="Name">The result's name.</param>
/// <param name="Formula">Its value, in primitives.</param>
/// <param name="Meaning">Its mathematics, as a reader would check it.</param>
internal sealed record Output(string Name, Expr Formula, string? Meaning = null);
