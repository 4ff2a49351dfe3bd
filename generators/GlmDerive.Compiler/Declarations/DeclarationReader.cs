using GlmDerive.Algebra;
using GlmDerive.Families;

namespace GlmDerive.Compiler;

/// <summary>Reads declarations, and refuses what is wrong with them before any mathematics.</summary>
internal static class DeclarationReader
{
    private const int MostSymbols = 20;

    public static Statements StatementsOf(DeclarationFile file) =>
        new(file.Text, file.IsLink ? StatementKeywords.Link : StatementKeywords.Family);

    public static FamilyDeclaration Family(Statements statements)
    {
        SymbolSyntax response = SymbolSyntax.Read(statements.One("response y in (0, inf)", "response"));
        SymbolSyntax parameter = SymbolSyntax.Read(statements.One("parameter rate in (0, inf)", "parameter"));
        statements.AtMostOne("nuisance");
        SymbolSyntax[] others = [.. statements.Every("nuisance", "known").Select(SymbolSyntax.Read)];
        if (others.Length > MostSymbols)
        {
            throw new RefusalException(
                DiagnosticKind.TooLarge,
                others[MostSymbols].Statement.Range,
                $"A family may have {MostSymbols} known symbols. Combine some of them."
            );
        }

        var binder = new Binder([response.Name, parameter.Name, .. others.Select(symbol => symbol.Name)], statements);
        Statement formula = statements.One("pdf rate*exp(-rate*y)", StatementKeywords.Formulas);
        ExpressionSyntax syntax = ExpressionParser.ReadToEnd(formula);
        FormulaKind kind = formula.Keyword switch
        {
            "variance" => FormulaKind.Variance,
            "logpdf" or "logpmf" => FormulaKind.LogDensity,
            _ => FormulaKind.Density,
        };
        DeclaredSymbol[] symbols = [.. others.Select(binder.Bind)];
        var family = new FamilyDeclaration(
            statements.Name.Text,
            binder.Bind(response),
            binder.Bind(parameter),
            kind,
            binder.Bind(syntax)
        )
        {
            Summary = statements.Summary,
            Symbols = symbols,
            Aliases = List(statements.AtMostOne("aliases"), tokens => tokens.ExpectJoinedName("aliases gaussian").Text),
            Links = List(statements.AtMostOne("links"), tokens => ReadLink(tokens, parameter.Name.Text)),
            FormulaRange = formula.Range,
            WrittenFactors =
            [
                .. Factors(syntax, kind == FormulaKind.LogDensity)
                    .Select(piece =>
                        (
                            piece.IsExponent ? Expr.Exp(binder.Bind(piece.Syntax)) : binder.Bind(piece.Syntax),
                            piece.Syntax.Range
                        )
                    ),
            ],
        };
        RefuseMisplacedSymbols(family, binder, response, parameter, others, syntax);
        return family with { BoundsFirst = BoundsFirst(symbols) };
    }

    public static LinkDeclaration Link(Statements statements)
    {
        SymbolSyntax mean = SymbolSyntax.Read(statements.One("mean mu in (0, inf)", "mean"));
        (Statement? function, Statement? inverse) = (statements.AtMostOne("function"), statements.AtMostOne("inverse"));
        Statement first = function ?? inverse ?? throw statements.Missing("function ln(mu)", "function", "inverse");
        var binder = new Binder(
            inverse is null ? [mean.Name] : [new Token(TokenKind.Name, LinkDeclaration.Eta.Name, default), mean.Name],
            statements
        );
        DeclaredSymbol declared = binder.Bind(mean);
        if (
            declared.Set is not { Step: null, Lower.IsConstant: true, Upper.IsConstant: true }
            || !(declared.Set.Lower.Value() < declared.Set.Upper.Value())
        )
        {
            throw new RefusalException(
                DiagnosticKind.BadSet,
                declared.Range,
                $"The set of '{declared.Name}' must be an interval from one number up to another, such as (0, 1)."
            );
        }

        return new LinkDeclaration(
            statements.Name.Text,
            statements.Summary,
            declared,
            Formula(function, declared.Symbol, LinkDeclaration.Eta),
            Formula(inverse, LinkDeclaration.Eta, declared.Symbol)
        )
        {
            FormulaRange = first.Range,
        };

        Expr? Formula(Statement? statement, Symbol argument, Symbol other) =>
            statement is null ? null
            : ExpressionParser.ReadToEnd(statement) is var syntax
            && other != argument
            && binder.FindUse([syntax], other) is { } use
                ? throw new RefusalException(
                    DiagnosticKind.UnknownName,
                    use,
                    $"'{statement.Keyword}' is a formula in '{argument}', and cannot hold '{other}'."
                )
            : binder.Bind(syntax);
    }

    private static List<T> List<T>(Statement? statement, Func<Statement, T> read)
    {
        List<T> items = [];
        while (statement is not null && (items.Count == 0 || statement.Take(",")))
        {
            items.Add(read(statement));
        }

        return statement is null || statement.Next.Kind == TokenKind.End ? items : throw statement.Unexpected("','");
    }

    private static LinkReference ReadLink(Statement tokens, string parameter)
    {
        Token name = tokens.ExpectJoinedName("links log, identity");
        if (!tokens.Take("("))
        {
            return new LinkReference(name.Text, IsAroundParameter: false, name.Range);
        }

        Token argument = tokens.ExpectName($"log({parameter})");
        tokens.Expect(")", $"log({parameter})");
        return argument.Text == parameter
            ? new LinkReference(name.Text, IsAroundParameter: true, name.Range)
            : throw new RefusalException(
                DiagnosticKind.BadLink,
                argument.Range,
                $"A link can be written only around the parameter, and '{argument.Text}' is not that. "
                    + $"Write '{name.Text}({parameter})', or '{name.Text}' for the mean."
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

    private static void RefuseMisplacedSymbols(
        FamilyDeclaration family,
        Binder binder,
        SymbolSyntax response,
        SymbolSyntax parameter,
        SymbolSyntax[] others,
        ExpressionSyntax formula
    )
    {
        (Symbol y, Symbol p) = (family.Response.Symbol, family.Parameter.Symbol);
        if (binder.FindUse(response.SetParts, p) is { } moving)
        {
            throw new RefusalException(
                DiagnosticKind.MovingSupport,
                moving,
                $"The support depends on the parameter '{p}', so this is not a one-parameter exponential "
                    + $"family. Declare '{p}' as 'known', and choose another parameter."
            );
        }

        if (
            family.Symbols.FirstOrDefault(symbol => symbol.IsNuisance) is { } nuisance
            && binder.FindUse(response.SetParts, nuisance.Symbol) is { } estimatedEnd
        )
        {
            throw new RefusalException(
                DiagnosticKind.MovingSupport,
                estimatedEnd,
                $"The support depends on '{nuisance.Name}', which therefore cannot be estimated. Declare it as 'known'."
            );
        }

        foreach (Symbol varying in new[] { y, p })
        {
            if (
                binder.FindUse(
                    others.Append(response).Append(parameter).SelectMany(symbol => symbol.SetParts),
                    varying
                ) is
                { } use
            )
            {
                throw new RefusalException(
                    DiagnosticKind.BadSet,
                    use,
                    $"A set cannot depend on '{varying}'. Its ends may hold only numbers, 'inf' and known symbols."
                );
            }
        }

        if (parameter.IsIntegers)
        {
            throw new RefusalException(
                DiagnosticKind.BadSet,
                parameter.Statement.Range,
                $"The parameter '{p}' must vary smoothly. Give it an interval, such as (0, inf)."
            );
        }

        if (family.IsQuasi && binder.FindUse([formula], y) is { } inVariance)
        {
            throw new RefusalException(
                DiagnosticKind.UnknownName,
                inVariance,
                $"A variance is a function of the mean, and cannot hold the response '{y}'. Write it in '{p}'."
            );
        }

        IEnumerable<DeclaredSymbol> estimated = family.Symbols.Where(symbol => symbol.IsNuisance);
        if (
            (family.IsQuasi ? estimated : estimated.Prepend(family.Parameter)).FirstOrDefault(symbol =>
                !family.Formula.Has(symbol.Symbol)
            ) is
            { } absent
        )
        {
            throw new RefusalException(
                DiagnosticKind.AbsentParameter,
                family.FormulaRange,
                $"'{absent.Name}' does not appear in the formula, so data can say nothing about it. "
                    + "Use it there, or declare another symbol in its place."
            );
        }
    }

    private static List<DeclaredSymbol> BoundsFirst(DeclaredSymbol[] symbols)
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
