using GlmDerive.Algebra;
using GlmDerive.Families;

namespace GlmDerive.Compiler;

/// <summary>Reads declarations, and refuses what is wrong with them before any mathematics.</summary>
internal static class DeclarationReader
{
    private const int MostSymbols = 20;
    private const int MostParameters = 8;
    private const int MostMasses = 8;

    public static Statements StatementsOf(DeclarationFile file) => new(file);

    public static FamilyDeclaration Family(Statements statements)
    {
        Refusals refusals = statements.Refusals;
        (Statement? responseStatement, Statement? parameterStatement) = (
            statements.One("response y in (0, inf)", "response"),
            statements.One("parameter rate in (0, inf)", "parameter")
        );
        statements.AtMostOne("nuisance");
        RequireAtMost(statements, MostSymbols, "known symbols. Combine some of them", "nuisance", "known");
        foreach (Statement mass in statements.Every("mass"))
        {
            refusals.Add(
                DiagnosticKind.UnknownStatement,
                mass.Range,
                "Only a distribution can have a 'mass'. Start the file with 'distribution' in place of 'family'."
            );
        }

        var scope = new Scope(statements);
        (WrittenSymbol? response, WrittenSymbol? parameter) = (
            scope.Symbol(responseStatement),
            scope.Symbol(parameterStatement)
        );
        WrittenSymbol[] others =
        [
            .. statements.Every("nuisance", "known").Select(scope.Symbol).OfType<WrittenSymbol>(),
        ];
        WrittenFormula? formula = scope.Formula(statements.One("pdf rate*exp(-rate*y)", StatementKeywords.Formulas)),
            cdf = scope.Formula(statements.AtMostOne("cdf"));
        List<string> aliases = Aliases(statements, scope);
        List<LinkReference> links = scope.List(statements.AtMostOne("links"), tokens =>
            FamilyLink(tokens, scope, parameter?.Declared.Name)
        );
        refusals.ThrowIfAny();

        FormulaKind kind =
            formula!.Statement.Keyword == "variance" ? FormulaKind.Variance
            : IsLogarithmic(formula) ? FormulaKind.LogDensity
            : FormulaKind.Density;
        DeclaredSymbol[] symbols = [.. others.Select(symbol => symbol.Declared)];
        var family = new FamilyDeclaration(
            statements.Name.Text,
            response!.Declared,
            parameter!.Declared,
            kind,
            formula.Value
        )
        {
            Summary = statements.Summary,
            Symbols = symbols,
            Aliases = aliases,
            Links = links,
            IsProportional = formula.IsProportional,
            Cdf = cdf?.Value,
            FormulaRange = formula.Statement.Range,
            CdfRange = cdf?.Statement.Range ?? default,
            RepeatedFactorial = formula.RepeatedFactorial,
            WrittenFactors =
            [
                .. Factors(formula.Syntax, kind == FormulaKind.LogDensity)
                    .Select(piece =>
                        (
                            scope.Binder.Formula(piece.Syntax) is var value && piece.IsExponent
                                ? Expr.Exp(value)
                                : value,
                            piece.Syntax.Range
                        )
                    ),
            ],
        };
        new SymbolRules(scope.Binder, refusals).OfFamily(family, response, parameter, others, formula, cdf);
        refusals.ThrowIfAny();
        return family with { BoundsFirst = BoundsFirst(symbols) };
    }

    public static DistributionDeclaration Distribution(Statements statements)
    {
        Refusals refusals = statements.Refusals;
        Statement? responseStatement = statements.One("response y in (0, inf)", "response");
        statements.Require("parameter rate in (0, inf)", "parameter");
        RequireAtMost(statements, MostParameters, "parameters. Declare some as 'known'", "parameter");
        RequireAtMost(statements, MostSymbols, "known symbols. Combine some of them", "known");
        RequireAtMost(statements, MostMasses, "masses. Write a 'pmf' for more", "mass");
        foreach (Statement other in statements.Every("nuisance", "variance"))
        {
            refusals.Add(
                DiagnosticKind.UnknownStatement,
                other.Range,
                $"Only a family can have a '{other.Keyword}'. "
                    + (
                        other.Keyword == "nuisance"
                            ? "In a distribution, declare it as a 'parameter'."
                            : "Start the file with 'family', or give a density."
                    )
            );
        }

        var scope = new Scope(statements);
        WrittenSymbol? response = scope.Symbol(responseStatement);
        WrittenSymbol[] parameters = [.. statements.Every("parameter").Select(scope.Symbol).OfType<WrittenSymbol>()],
            known = [.. statements.Every("known").Select(scope.Symbol).OfType<WrittenSymbol>()];
        WrittenFormula? formula = scope.Formula(
                statements.Every("variance").Any()
                    ? null
                    : statements.One("pdf rate*exp(-rate*y)", "pdf", "pmf", "logpdf", "logpmf")
            ),
            cdf = scope.Formula(statements.AtMostOne("cdf"));
        PointMass[] masses = [.. statements.Every("mass").Select(scope.Mass).OfType<PointMass>()];
        List<string> aliases = Aliases(statements, scope);
        List<ParameterLink> links = scope.List(statements.AtMostOne("links"), tokens =>
            ParameterLink(tokens, scope, parameters.FirstOrDefault()?.Declared.Name ?? "p")
        );
        refusals.ThrowIfAny();

        var distribution = new DistributionDeclaration(
            statements.Name.Text,
            response!.Declared,
            [.. parameters.Select(parameter => parameter.Declared)],
            IsLogarithmic(formula!) ? Expr.Exp(formula!.Value) : formula!.Value
        )
        {
            Summary = statements.Summary,
            Known = [.. known.Select(symbol => symbol.Declared)],
            Aliases = aliases,
            Links = links,
            IsProportional = formula.IsProportional,
            Where = response.Where,
            Masses = masses,
            Cdf = cdf?.Value,
            FormulaRange = formula.Statement.Range,
            CdfRange = cdf?.Statement.Range ?? default,
            RepeatedFactorial = formula.RepeatedFactorial,
        };
        new SymbolRules(scope.Binder, refusals).OfDistribution(distribution, response, parameters, known, formula);
        refusals.ThrowIfAny();
        return distribution with { BoundsFirst = [.. BoundsFirst(distribution.Known), .. distribution.Parameters] };
    }

    public static LinkDeclaration Link(Statements statements)
    {
        Statement? meanStatement = statements.One("mean mu in (0, inf)", "mean");
        statements.Require("function ln(mu)", "function", "inverse");
        var scope = new Scope(statements, statements.Every("inverse").Any() ? [LinkDeclaration.Eta.Name] : []);
        WrittenSymbol? mean = scope.Symbol(meanStatement);
        WrittenFormula? function = scope.Formula(statements.AtMostOne("function")),
            inverse = scope.Formula(statements.AtMostOne("inverse"));
        statements.Refusals.ThrowIfAny();

        DeclaredSymbol declared = mean!.Declared;
        if (
            declared.Set is not { Step: null, Lower.IsConstant: true, Upper.IsConstant: true }
            || !(declared.Set.Lower.Value() < declared.Set.Upper.Value())
        )
        {
            statements.Refusals.Add(
                DiagnosticKind.BadSet,
                declared.Range,
                $"The set of '{declared.Name}' must be an interval from one number up to another, such as (0, 1)."
            );
        }

        RequireOnly(function, declared.Symbol, LinkDeclaration.Eta);
        RequireOnly(inverse, LinkDeclaration.Eta, declared.Symbol);
        statements.Refusals.ThrowIfAny();
        return new LinkDeclaration(statements.Name.Text, statements.Summary, declared, function?.Value, inverse?.Value)
        {
            FormulaRange = (function ?? inverse)!.Statement.Range,
        };

        void RequireOnly(WrittenFormula? formula, Symbol argument, Symbol other)
        {
            if (formula is not null && other != argument && scope.Binder.FindUse([formula.Syntax], other) is { } use)
            {
                statements.Refusals.Add(
                    DiagnosticKind.UnknownName,
                    use,
                    $"'{formula.Statement.Keyword}' is a formula in '{argument}', and cannot hold '{other}'."
                );
            }
        }
    }

    private static bool IsLogarithmic(WrittenFormula formula) => formula.Statement.Keyword is "logpdf" or "logpmf";

    private static void RequireAtMost(Statements statements, int most, string what, params string[] keywords)
    {
        if (statements.Every(keywords).Skip(most).FirstOrDefault() is { } extra)
        {
            statements.Refusals.Add(DiagnosticKind.TooLarge, extra.Range, $"A declaration may have {most} {what}.");
        }
    }

    private static List<string> Aliases(Statements statements, Scope scope) =>
        scope.List(statements.AtMostOne("aliases"), tokens => tokens.ExpectJoinedName("aliases gaussian").Text);

    /// <summary>The name in brackets after a link's, in its declared spelling; null if there are no brackets.</summary>
    private static Token? ArgumentOfLink(Statement tokens, Scope scope, string? example)
    {
        if (!tokens.Take("("))
        {
            return null;
        }

        Token argument = tokens.ExpectName($"log({example})");
        tokens.Expect(")", $"log({example})");
        return argument with { Text = scope.Vocabulary.Find(argument) ?? argument.Text };
    }

    private static LinkReference FamilyLink(Statement tokens, Scope scope, string? parameter)
    {
        Token name = tokens.ExpectJoinedName("links log, identity");
        Token? around = ArgumentOfLink(tokens, scope, parameter);
        return around is not { } argument || parameter is null || argument.Text == parameter
            ? new LinkReference(name.Text, IsAroundParameter: around is not null, name.Range)
            : throw new RefusalException(
                DiagnosticKind.BadLink,
                argument.Range,
                $"A link can be written only around the parameter, and '{argument.Text}' is not that. "
                    + $"Write '{name.Text}({parameter})', or '{name.Text}' for the mean."
            );
    }

    /// <summary>A link that stands alone is the first parameter's, as in a fit.</summary>
    private static ParameterLink ParameterLink(Statement tokens, Scope scope, string first)
    {
        Token name = tokens.ExpectJoinedName($"links log({first})");
        return new ParameterLink(
            name.Text,
            new Symbol(ArgumentOfLink(tokens, scope, first)?.Text ?? first),
            name.Range
        );
    }

    /// <summary>The factors of a density, with the terms of an exponent apart.</summary>
    private static IEnumerable<(ExpressionSyntax Syntax, bool IsExponent)> Factors(
        ExpressionSyntax syntax,
        bool isExponent
    ) =>
        syntax switch
        {
            ChainSyntax chain when chain.IsSum == isExponent => chain.Children.SelectMany(child =>
                Factors(child, isExponent)
            ),
            CallSyntax { Function.Text: "exp" } when !isExponent => Factors(syntax.Children[0], isExponent: true),
            _ => [(syntax, isExponent)],
        };

    private static List<DeclaredSymbol> BoundsFirst(IEnumerable<DeclaredSymbol> symbols)
    {
        List<DeclaredSymbol> waiting = [.. symbols],
            ordered = [];
        while (waiting.Count > 0)
        {
            ordered.Add(
                waiting.Find(symbol => !waiting.Exists(other => symbol.Set.Has(other.Symbol)))
                    ?? throw new RefusalException(
                        DiagnosticKind.Circular,
                        waiting[0].Range,
                        $"The set of '{waiting[0].Name}' depends on '{waiting[0].Name}' itself, or on a "
                            + "symbol whose set does. Give one of them fixed ends."
                    )
            );
            waiting.Remove(ordered[^1]);
        }

        return ordered;
    }
}
