namespace GlmDerive.Formulas;

/// <summary>An expression in R's syntax. <see cref="Position"/> is where a caret points to it.</summary>
internal abstract record Syntax(int Position)
{
    public virtual IEnumerable<Syntax> Children => [];

    /// <summary>Whether it, or anything in it or in a definition that it uses, passes the test.</summary>
    public bool Contains(Func<Syntax, bool> test) => test(this) || Children.Any(child => child.Contains(test));
}

internal sealed record NumberSyntax(int Position, double Value, bool IsInteger = false) : Syntax(Position);

internal sealed record LogicalSyntax(int Position, string Spelling) : Syntax(Position)
{
    public bool Value => Spelling[0] == 'T';
}

internal sealed record TextSyntax(int Position, string Value) : Syntax(Position);

internal sealed record NameSyntax(int Position, string Name) : Syntax(Position);

/// <summary>The name of a definition.</summary>
internal sealed record DefinedSyntax(int Position, Definition Definition) : Syntax(Position)
{
    public override IEnumerable<Syntax> Children => [Definition.Value.Syntax];
}

/// <summary>The <c>.</c> that stands for the other columns.</summary>
internal sealed record DotSyntax(int Position) : Syntax(Position);

internal sealed record BracketSyntax(int Position, Syntax Inner) : Syntax(Position)
{
    public override IEnumerable<Syntax> Children => [Inner];
}

internal sealed record UnarySyntax(int Position, string Operator, Syntax Operand) : Syntax(Position)
{
    public override IEnumerable<Syntax> Children => [Operand];
}

/// <summary>
/// Operators of one precedence, applied from the left. It is flat, so that a sum of thousands of terms needs no deep
/// stack.
/// </summary>
internal sealed record ChainSyntax(Syntax First, List<ChainStep> Steps) : Syntax(First.Position)
{
    public override IEnumerable<Syntax> Children => Steps.Select(step => step.Operand).Prepend(First);
}

internal sealed record ChainStep(int Position, string Operator, Syntax Operand);

internal sealed record CallSyntax(int Position, string Written, List<Argument> Arguments) : Syntax(Position)
{
    /// <summary>The function's name without its package.</summary>
    public string Function { get; } = Written[(Written.LastIndexOf(':') + 1)..];

    public override IEnumerable<Syntax> Children => Arguments.Select(argument => argument.Value);
}

internal sealed record Argument(int Position, string? Name, Syntax Value);

/// <summary>A right-hand side: the first, which has no name, or one such as <c>sqrt(phi) ~ z</c>.</summary>
internal sealed record PartSyntax(int? Position, string? Name, string? Link, Syntax Terms)
{
    /// <summary>The <c>~ 1</c> of a part that is not written.</summary>
    public static PartSyntax Constant(string name) => new(null, name, null, new NumberSyntax(0, 1));
}
