using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>Gives names their meanings, and turns syntax into expressions.</summary>
internal sealed class Binder
{
    private const int DeepestExpansion = 200;
    private const int HighestPolygamma = 20;

    private readonly Dictionary<string, Expr?> meanings = [];
    private readonly Dictionary<string, ExpressionSyntax> abbreviations = [];
    private readonly HashSet<string> expanding = [];
    private int depth;

    /// <summary>Declares the symbols and the statements' abbreviations. Of two alike, the later is at fault.</summary>
    public Binder(IEnumerable<Token> symbols, Statements statements)
    {
        List<(Token Name, ExpressionSyntax? Meaning)> names =
        [
            .. symbols.Select(name => (name, (ExpressionSyntax?)null)),
        ];
        foreach (Statement let in statements.Every("let"))
        {
            Token name = let.ExpectName("let z = y/scale");
            let.Expect("=", "let z = y/scale");
            names.Add((name, ExpressionParser.ReadToEnd(let)));
        }

        foreach ((Token name, ExpressionSyntax? meaning) in names.OrderBy(entry => entry.Name.Range.Start))
        {
            meanings[name.Text] = !meanings.ContainsKey(name.Text)
                ? (meaning is null ? new Symbol(name.Text) : null)
                : throw new RefusalException(
                    DiagnosticKind.DeclaredTwice,
                    name.Range,
                    $"'{name.Text}' is already declared. Remove one of the two, or rename it."
                );
            if (meaning is not null)
            {
                abbreviations[name.Text] = meaning;
            }
        }

        // An abbreviation that nothing uses must still make sense.
        foreach ((Token name, _) in names)
        {
            Meaning(new NameSyntax(name.Range, name.Text));
        }
    }

    public Expr Bind(ExpressionSyntax syntax)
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
                    PowerSyntax power => Bind(power.Base).Pow(Bind(power.Exponent)),
                    ChainSyntax { IsSum: true } sum => Sum.Of(
                        sum.Children.Select((term, index) => sum.Inverted[index] ? -Bind(term) : Bind(term))
                    ),
                    _ => Product.Of(
                        ((ChainSyntax)syntax).Inverted.SelectMany(
                            (divides, index) =>
                                Factors(syntax.Children[index]).Select(factor => divides ? 1 / factor : factor)
                        )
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
            throw new RefusalException(
                DiagnosticKind.TooLarge,
                syntax.Range,
                $"This is too large: {tooLarge.Message}. Write it more simply."
            );
        }
        finally
        {
            depth--;
        }
    }

    public DeclaredSymbol Bind(SymbolSyntax syntax)
    {
        Expr? step =
            !syntax.IsIntegers ? null
            : syntax.Divisor is null ? 1
            : Bind(new ChainSyntax(syntax.Divisor.Range, IsSum: false, [syntax.Divisor], [true]));
        (Expr lower, Expr upper) = (End(syntax.Lower), End(syntax.Upper));
        var set = new DeclaredSet(
            lower,
            upper,
            syntax.IncludesLower && Constant.InfiniteSign(lower) == 0,
            syntax.IncludesUpper && Constant.InfiniteSign(upper) == 0,
            step
        );
        return new DeclaredSymbol(new Symbol(syntax.Name.Text), set, syntax.Statement.Range)
        {
            IsNuisance = syntax.Statement.Keyword == "nuisance",
            Default = syntax.Default is null ? null : Bind(syntax.Default),
        };

        Expr End(ExpressionSyntax end) =>
            end switch
            {
                NameSyntax { Name: "inf" } => Constant.Infinity,
                ChainSyntax { Children: [NameSyntax { Name: "inf" }] } signed => signed.Inverted[0]
                    ? -Constant.Infinity
                    : Constant.Infinity,
                _ => Bind(end) * (step ?? 1),
            };
    }

    /// <summary>The first name in some syntax that stands for a symbol, itself or through an abbreviation.</summary>
    public TextRange? FindUse(IEnumerable<ExpressionSyntax> syntax, Symbol symbol) =>
        syntax
            .Select(part =>
                part is NameSyntax name && meanings.TryGetValue(name.Name, out Expr? meaning) && meaning!.Has(symbol)
                    ? part.Range
                    : FindUse(part.Children, symbol)
            )
            .FirstOrDefault(range => range is not null);

    /// <summary>The sign of −(a + b)·c stays outside the bracket.</summary>
    private IEnumerable<Expr> Factors(ExpressionSyntax factor) =>
        factor is ChainSyntax { Children: [var negated], Inverted: [true] } ? [-1, Bind(negated)] : [Bind(factor)];

    private Expr Meaning(NameSyntax name)
    {
        if (meanings.TryGetValue(name.Name, out Expr? meaning))
        {
            return meaning
                ?? (
                    meanings[name.Name] = expanding.Add(name.Name)
                        ? Bind(abbreviations[name.Name])
                        : throw new RefusalException(
                            DiagnosticKind.Circular,
                            name.Range,
                            $"'{name.Name}' is defined by way of itself. Write it out."
                        )
                );
        }

        return name.Name switch
        {
            "pi" or "π" => Constant.Pi,
            "e" => Constant.E,
            "inf" => throw new RefusalException(
                DiagnosticKind.UnknownName,
                name.Range,
                "'inf' can stand only as the whole end of a set. Use a number."
            ),
            _ => throw new RefusalException(
                DiagnosticKind.UnknownName,
                name.Range,
                $"{Printable.Quote(name.Name)} is not declared.{AdviceOn(name.Name)}"
            ),
        };
    }

    private string AdviceOn(string undeclared)
    {
        // λ and lambda share no letter, so spelling alone would not find one from the other.
        string meant = meanings.Keys.FirstOrDefault(other => SpeltOut(other) == SpeltOut(undeclared)) ?? undeclared;
        return Printable.Suggestion(meant, [.. meanings.Keys, "pi", "inf"]) is { Length: > 0 } nearest ? nearest
            : MathFunction.ByName.ContainsKey(undeclared)
                ? $" For the function, write {undeclared}(…); for a symbol, declare it."
            : " Declare it with 'known', 'nuisance' or 'let'.";
    }

    private static string SpeltOut(string name) =>
        string.Concat(name.Select(letter => Letters.NameOf(letter) ?? letter.ToString()));

    private Expr Call(CallSyntax call)
    {
        string name = call.Function.Text;
        if (!MathFunction.ByName.TryGetValue(name, out MathFunction? function))
        {
            string advice =
                meanings.ContainsKey(name) ? $" To multiply by it, write '{name}*(…)'."
                : Printable.Suggestion(
                    name is "binom" or "binomial" or "C" ? "choose"
                        : name is "Γ" ? "gamma"
                        : name,
                    MathFunction.ByName.Keys
                )
                    is { Length: > 0 } nearest
                    ? nearest
                : $" The functions are {string.Join(", ", MathFunction.ByName.Keys)}.";
            throw new RefusalException(
                DiagnosticKind.UnknownFunction,
                call.Function.Range,
                $"There is no function {Printable.Quote(name)}.{advice}"
            );
        }

        Expr[] arguments = [.. call.Children.Select(Bind)];
        if (arguments.Length != function.Arity)
        {
            throw new RefusalException(
                DiagnosticKind.WrongArguments,
                call.Range,
                $"'{name}' takes {(function.Arity == 1 ? "one argument" : "two arguments")}, "
                    + $"but has {arguments.Length} here."
            );
        }

        return
            function != MathFunction.Polygamma
            || Enumerable.Range(0, HighestPolygamma + 1).Any(order => arguments[0] == order)
            ? function.Of(arguments)
            : throw new RefusalException(
                DiagnosticKind.WrongArguments,
                call.Children[0].Range,
                $"The order of 'polygamma' must be a whole number from 0 to {HighestPolygamma}."
            );
    }
}
