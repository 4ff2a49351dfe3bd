using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>
/// Gives names their meanings, and turns syntax into expressions. It reports a name that it does not know and goes on,
/// so what it returns means nothing while there are refusals.
/// </summary>
internal sealed class Binder
{
    private const int DeepestExpansion = 200;
    private const int HighestPolygamma = 20;

    /// <summary>Each level multiplies the work of every evaluation by the number of its terms.</summary>
    private const int DeepestSums = 2;

    /// <summary>A finite sum may be added term by term for every row of a fit.</summary>
    private const int MostTerms = 1_000_000;

    /// <summary>Several times the pieces of any density in a book.</summary>
    private const int DeepestConditions = 16;

    private readonly Dictionary<string, Expr?> meanings = [];
    private readonly Dictionary<string, ExpressionSyntax?> abbreviations = [];
    private readonly HashSet<string> expanding = [];
    private readonly HashSet<string> indices;
    private readonly Refusals refusals;
    private int depth;

    /// <summary>Declares the names. Of two alike, the later is at fault.</summary>
    /// <param name="symbols">The declared symbols.</param>
    /// <param name="lets">The abbreviations, with null for a meaning that could not be read.</param>
    /// <param name="indices">The indices of the sums, which an abbreviation may hold too.</param>
    /// <param name="refusals">Takes the errors.</param>
    public Binder(
        IEnumerable<Token> symbols,
        IReadOnlyList<(Token Name, ExpressionSyntax? Meaning)> lets,
        IEnumerable<string> indices,
        Refusals refusals
    )
    {
        (this.indices, this.refusals) = ([.. indices], refusals);
        foreach (
            (Token name, ExpressionSyntax? meaning) in symbols
                .Select(name => (Name: name, Meaning: (ExpressionSyntax?)null))
                .Concat(lets)
                .OrderBy(entry => entry.Name.Range.Start)
        )
        {
            if (meanings.ContainsKey(name.Text))
            {
                refusals.Add(
                    DiagnosticKind.DeclaredTwice,
                    name.Range,
                    $"'{name.Text}' is already declared. Remove one of the two, or rename it."
                );
                continue;
            }

            (meanings[name.Text], abbreviations[name.Text]) = (meaning is null ? new Symbol(name.Text) : null, meaning);
        }

        // An abbreviation that nothing uses must still make sense.
        foreach ((Token name, _) in lets)
        {
            meanings[name.Text] = refusals.Try(() => Meaning(new NameSyntax(name.Range, name.Text)))
                ?? Placeholder(name.Range);
        }
    }

    /// <summary>The symbols that are known so far to take only whole values.</summary>
    public HashSet<Expr> WholeSymbols { get; } = [];

    /// <summary>A whole formula.</summary>
    public Expr Formula(ExpressionSyntax syntax) => Closed(syntax, Value(syntax));

    public Expr Test(ExpressionSyntax syntax) => Closed(syntax, Truth(syntax));

    /// <summary>An end of a set or of a sum, which may be infinite.</summary>
    public Expr End(ExpressionSyntax syntax) => Infinite(syntax) ?? Formula(syntax);

    /// <summary>The first name in some syntax that stands for a symbol, itself or through an abbreviation.</summary>
    public TextRange? FindUse(IEnumerable<ExpressionSyntax> syntax, Symbol symbol) =>
        syntax
            .Select(part =>
                part is NameSyntax name && meanings.TryGetValue(name.Name, out Expr? meaning) && meaning!.Has(symbol)
                    ? part.Range
                    : FindUse(part.Children, symbol)
            )
            .FirstOrDefault(range => range is not null);

    /// <summary>Stands for what was refused. No two are alike, so none cancels another.</summary>
    private static Symbol Placeholder(TextRange range) => new("?" + range.Start);

    private static Expr? Infinite(ExpressionSyntax syntax) =>
        syntax switch
        {
            NameSyntax { Name: "inf" } => Constant.Infinity,
            ChainSyntax { IsSum: true, Children: [NameSyntax { Name: "inf" }] } signed => signed.Inverted[0]
                ? -Constant.Infinity
                : Constant.Infinity,
            _ => null,
        };

    private static int DepthOf<T>(Expr expr) =>
        (expr is T ? 1 : 0) + expr.Operands.Select(DepthOf<T>).DefaultIfEmpty().Max();

    private Expr Closed(ExpressionSyntax syntax, Expr bound)
    {
        foreach (string index in indices.Where(name => !meanings.ContainsKey(name) && bound.Has(new Symbol(name))))
        {
            refusals.Add(
                DiagnosticKind.UnknownName,
                syntax.Range,
                $"'{index}' is the index of a sum, and has no value outside it. Move it inside, or declare it."
            );
        }

        return DepthOf<Series>(bound) > DeepestSums ? throw TooLarge(syntax, $"sums may nest {DeepestSums} deep")
            : DepthOf<Conditional>(bound) > DeepestConditions
                ? throw TooLarge(syntax, $"'if', 'min' and 'max' may nest {DeepestConditions} deep")
            : bound;
    }

    private static RefusalException TooLarge(ExpressionSyntax syntax, string cause) =>
        new(DiagnosticKind.TooLarge, syntax.Range, $"This is too large: {cause}. Write it more simply.");

    private Expr Value(ExpressionSyntax syntax)
    {
        try
        {
            return ++depth > DeepestExpansion
                ? throw new TooLargeException($"its abbreviations nest more than {DeepestExpansion} deep")
                : syntax switch
                {
                    NumberSyntax number => number.Value,
                    NameSyntax name => Meaning(name),
                    CallSyntax call => Call(call),
                    PowerSyntax power => Value(power.Base).Pow(Value(power.Exponent)),
                    ChainSyntax { IsSum: true } sum => Sum.Of(
                        sum.Children.Select((term, index) => sum.Inverted[index] ? -Value(term) : Value(term))
                    ),
                    ChainSyntax product => Product.Of(
                        product.Inverted.SelectMany(
                            (divides, index) =>
                                Factors(syntax.Children[index]).Select(factor => divides ? 1 / factor : factor)
                        )
                    ),
                    _ => Refuse(
                        DiagnosticKind.Syntax,
                        syntax.Range,
                        "A condition is not a number. Write 'if(CONDITION, 1, 0)'."
                    ),
                };
        }
        catch (DivideByZeroException)
        {
            throw new RefusalException(
                DiagnosticKind.Undefined,
                syntax.Range,
                "This divides by zero. Correct the denominator."
            );
        }
        catch (TooLargeException tooLarge)
        {
            throw TooLarge(syntax, tooLarge.Message);
        }
        finally
        {
            depth--;
        }
    }

    private Expr Truth(ExpressionSyntax syntax) =>
        syntax switch
        {
            ConditionSyntax { Relation: Relation.And or Relation.Or } both => Condition.Of(
                Truth(both.Left),
                both.Relation,
                Truth(both.Right)
            ),
            ConditionSyntax comparison => Condition.Of(
                Infinite(comparison.Left) ?? Value(comparison.Left),
                comparison.Relation,
                Infinite(comparison.Right) ?? Value(comparison.Right)
            ),
            _ => throw new RefusalException(
                DiagnosticKind.Syntax,
                syntax.Range,
                "Expected a condition, such as 'y == 0' or 'y > 0 and y < 1'."
            ),
        };

    private Symbol Refuse(DiagnosticKind kind, TextRange range, string message)
    {
        refusals.Add(kind, range, message);
        return Placeholder(range);
    }

    /// <summary>The sign of −(a + b)·c stays outside the bracket.</summary>
    private IEnumerable<Expr> Factors(ExpressionSyntax factor) =>
        factor is ChainSyntax { IsSum: true, Children: [var negated], Inverted: [true] }
            ? [-1, Value(negated)]
            : [Value(factor)];

    private Expr Meaning(NameSyntax name)
    {
        if (meanings.TryGetValue(name.Name, out Expr? meaning))
        {
            return meaning
                ?? (
                    meanings[name.Name] = expanding.Add(name.Name)
                        ? Value(abbreviations[name.Name]!)
                        : Refuse(
                            DiagnosticKind.Circular,
                            name.Range,
                            $"'{name.Name}' is defined by way of itself. Write it out."
                        )
                );
        }

        return name.Name switch
        {
            _ when indices.Contains(name.Name) => new Symbol(name.Name),
            "pi" or "π" => Constant.Pi,
            "e" => Constant.E,
            "inf" => Refuse(
                DiagnosticKind.UnknownName,
                name.Range,
                "'inf' can stand only as the whole end of a set or a sum. Use a number."
            ),
            _ => Refuse(
                DiagnosticKind.UnknownName,
                name.Range,
                $"{Printable.Quote(name.Name)} is not declared.{AdviceOn(name.Name)}"
            ),
        };
    }

    private string AdviceOn(string undeclared) =>
        FunctionNames.IsFunction(undeclared) || FunctionNames.FromPrint(undeclared) is not null
            ? $" For the function, write {undeclared}(…); for a symbol, declare it."
        : undeclared.ToLowerInvariant() is "inf" or "infinity" or "infty" ? " Did you mean 'inf'?"
        // One Greek letter is no misspelling of another, however near their names are.
        : Letters.LetterOf(undeclared) is null
        && Printable.Suggestion(
            undeclared,
            meanings
                .Keys.Append("pi")
                .Where(name => name.Length > 2 || name.Equals(undeclared, StringComparison.OrdinalIgnoreCase))
        )
            is { Length: > 0 } nearest
            ? nearest
        : " Declare it with 'parameter', 'known' or 'let'.";

    private Expr Call(CallSyntax call)
    {
        (string name, IReadOnlyList<ExpressionSyntax> written) = (call.Function.Text, call.Children);
        if (name == "floor" && written is [var rounded])
        {
            return Value(rounded) is var whole && WholeSymbols.Contains(whole)
                ? whole
                : Refuse(
                    DiagnosticKind.UnknownFunction,
                    call.Range,
                    "A floor is read only around a symbol that takes whole values, where it changes nothing. "
                        + "Leave it out, or write the cases with 'if'."
                );
        }

        if (!FunctionNames.IsFunction(name))
        {
            Array.ForEach([.. written.Where(argument => argument is not ConditionSyntax)], argument => Value(argument));
            return Refuse(
                DiagnosticKind.UnknownFunction,
                call.Function.Range,
                $"There is no function {Printable.Quote(name)}.{FunctionNames.AdviceOn(name)}"
            );
        }

        (int arity, string form) = name switch
        {
            "if" => (3, ", as in 'if(y == 0, a, b)'"),
            "sum" => (4, ", as in 'sum(1/j^2, j, 1, inf)'"),
            _ => (MathFunction.ByName[name].Arity, ""),
        };
        if (written.Count != arity)
        {
            string advice =
                written.Count == 1 && meanings.ContainsKey(name) ? $" To multiply by the symbol, write '{name}*(…)'."
                : name == MathFunction.Gamma.Name && written.Count == 2
                    ? " The upper incomplete function is 'gamma(a)*(1 - gammainc(a, x))'."
                : "";
            return Refuse(
                DiagnosticKind.WrongArguments,
                call.Range,
                $"'{name}' takes "
                    + $"{new[] { "one argument", "two arguments", "three arguments", "four arguments" }[arity - 1]}"
                    + $"{form}, but has {written.Count} here.{advice}"
            );
        }

        if (name is "if" or "sum")
        {
            return name == "if" ? Conditional.Of(Truth(written[0]), Value(written[1]), Value(written[2])) : SumOf(call);
        }

        Expr[] arguments = [.. written.Select(Value)];
        return
            name != MathFunction.Polygamma.Name
            || Enumerable.Range(0, HighestPolygamma + 1).Any(order => arguments[0] == order)
            ? MathFunction.ByName[name].Of(arguments)
            : Refuse(
                DiagnosticKind.WrongArguments,
                written[0].Range,
                $"The order of 'polygamma' must be a whole number from 0 to {HighestPolygamma}, so it has no "
                    + "derivative in that argument."
            );
    }

    /// <summary>An index may have a declared symbol's name, and then hides it in the term.</summary>
    private Expr SumOf(CallSyntax call)
    {
        if (call.Children[1] is not NameSyntax name || Meaning(name) is not Symbol index || index.Name != name.Name)
        {
            return Refuse(
                DiagnosticKind.WrongArguments,
                call.Children[1].Range,
                "The index of a sum must be a name of its own, as j is in 'sum(1/j^2, j, 1, inf)'."
            );
        }

        (Expr term, Expr lower, Expr upper) = (
            Value(call.Children[0]),
            Infinite(call.Children[2]) ?? Value(call.Children[2]),
            Infinite(call.Children[3]) ?? Value(call.Children[3])
        );
        if (
            new[] { lower, upper }.Any(end =>
                end.IsConstant && Constant.InfiniteSign(end) == 0 && !(Math.Abs(end.Value()) <= MostTerms)
            )
        )
        {
            throw new RefusalException(
                DiagnosticKind.TooLarge,
                call.Range,
                $"The bounds of a sum may be as large as {MostTerms}. For an endless one, write 'inf'."
            );
        }

        Symbol own = meanings.ContainsKey(index.Name)
            ? Accumulation.FreshIndex("j", [term, .. meanings.Keys.Select(declared => new Symbol(declared))])
            : index;
        return Series.Of(term.Replace(index, own), own, lower, upper);
    }
}
