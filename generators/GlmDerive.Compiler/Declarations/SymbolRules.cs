using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>Refuses a symbol that stands where its role does not allow, or is absent where its role needs it.</summary>
internal sealed class SymbolRules(Binder binder, Refusals refusals)
{
    private const string StartWithDistribution = "start the file with 'distribution' in place of 'family'";

    public void OfFamily(
        FamilyDeclaration family,
        WrittenSymbol response,
        WrittenSymbol parameter,
        WrittenSymbol[] others,
        WrittenFormula formula,
        WrittenFormula? cdf
    )
    {
        (Symbol y, Symbol p) = (family.Response.Symbol, family.Parameter.Symbol);
        DeclaredSymbol[] nuisances = [.. family.Symbols.Where(symbol => symbol.IsNuisance)];
        ExpressionSyntax[] support =
        [
            .. response.Syntax.Set.Parts,
            .. response.Syntax.Where is { } where ? new[] { where } : [],
        ];
        int earlier = refusals.Count;
        Forbid(
            support,
            p,
            DiagnosticKind.MovingSupport,
            $"The support depends on the parameter '{p}', so this is not a one-parameter exponential family. "
                + $"Declare '{p}' as 'known' and choose another parameter, or {StartWithDistribution}."
        );
        foreach (DeclaredSymbol nuisance in nuisances)
        {
            Forbid(
                support,
                nuisance.Symbol,
                DiagnosticKind.MovingSupport,
                $"The support depends on '{nuisance.Name}', which therefore cannot be estimated. "
                    + $"Declare it as 'known', or {StartWithDistribution}."
            );
        }

        if (refusals.Count == earlier && response.Syntax.Where is { } fixedWhere)
        {
            refusals.Add(
                DiagnosticKind.MovingSupport,
                fixedWhere.Range,
                $"A family's support is a set, with no 'where'. Write its ends in the set, or {StartWithDistribution}."
            );
        }

        ForbidInSets([response, parameter, .. others], y);
        ForbidInSets([parameter, .. others], p);
        RequireInterval(parameter);
        RequireKernelOfItsKind(formula, family.Response);
        if (family.IsQuasi)
        {
            Forbid(
                [formula.Syntax],
                y,
                DiagnosticKind.UnknownName,
                $"A variance is a function of the mean, and cannot hold the response '{y}'. Write it in '{p}'."
            );
        }

        if (family.IsQuasi && cdf is not null)
        {
            refusals.Add(
                DiagnosticKind.WrongCdf,
                cdf.Statement.Range,
                "A family that is given by its variance has no distribution function. Remove the 'cdf'."
            );
        }

        RequireUse(
            family.IsQuasi ? nuisances : [family.Parameter, .. nuisances],
            [family.Formula],
            family.FormulaRange
        );
    }

    public void OfDistribution(
        DistributionDeclaration distribution,
        WrittenSymbol response,
        WrittenSymbol[] parameters,
        WrittenSymbol[] known,
        WrittenFormula formula
    )
    {
        Symbol y = distribution.Response.Symbol;
        ForbidInSets([response, .. parameters, .. known], y);
        RequireKernelOfItsKind(formula, distribution.Response);
        foreach (WrittenSymbol parameter in parameters)
        {
            Symbol p = parameter.Declared.Symbol;
            Forbid(
                parameters.Concat(known).SelectMany(symbol => symbol.Syntax.Set.Parts),
                p,
                DiagnosticKind.BadSet,
                $"Only the response's set can depend on the parameter '{p}'. "
                    + "Give this one fixed ends, and add the condition to the response with 'where'."
            );
            RequireInterval(parameter);
            if (distribution.IsDiscrete && distribution.Response.Set.Step!.Has(p))
            {
                refusals.Add(
                    DiagnosticKind.NoDerivative,
                    distribution.Response.Range,
                    $"The density has no derivative in '{p}', which sets the step between the response's "
                        + "values. Declare it as 'known'."
                );
            }
        }

        foreach (PointMass mass in distribution.Masses)
        {
            string? fault =
                distribution.IsDiscrete
                    ? "A 'mass' goes beside a density on an interval. "
                        + "For counts, write 'if(y == 0, …, …)' in the 'pmf'."
                : mass.At.Has(y) || distribution.Parameters.Any(parameter => mass.At.Has(parameter.Symbol))
                    ? "The place of a mass may hold only numbers and known symbols."
                : mass.Probability.Has(y) ? $"A mass is a probability, and cannot hold the response '{y}'."
                : distribution.Masses.First(other => other.At == mass.At) != mass
                    ? $"There is already a mass at {mass.At}. Add the two together."
                : null;
            if (fault is not null)
            {
                refusals.Add(DiagnosticKind.BadSet, mass.Range, fault);
            }
        }

        foreach (ParameterLink link in distribution.Links)
        {
            if (!distribution.Parameters.Any(parameter => parameter.Symbol == link.Parameter))
            {
                refusals.Add(
                    DiagnosticKind.BadLink,
                    link.Range,
                    $"A link can be written only around a parameter, and '{link.Parameter}' is not one. "
                        + $"Write '{link.Name}({distribution.Parameters[0].Name})'."
                );
            }
            else if (distribution.Links.First(other => other.Parameter == link.Parameter) != link)
            {
                refusals.Add(
                    DiagnosticKind.BadLink,
                    link.Range,
                    $"'{link.Parameter}' already has a link. "
                        + $"Write each around its own parameter, as in 'log({link.Parameter})'."
                );
            }
        }

        RequireUse(
            distribution.Parameters,
            [
                distribution.Formula,
                .. distribution.Masses.Select(mass => mass.Probability),
                distribution.Response.Set.Lower,
                distribution.Response.Set.Upper,
                distribution.Where ?? 1,
            ],
            distribution.FormulaRange
        );
    }

    private void Forbid(IEnumerable<ExpressionSyntax> syntax, Symbol symbol, DiagnosticKind kind, string message)
    {
        if (binder.FindUse(syntax, symbol) is { } use)
        {
            refusals.Add(kind, use, message);
        }
    }

    private void ForbidInSets(WrittenSymbol[] symbols, Symbol varying) =>
        Forbid(
            symbols.SelectMany(symbol => symbol.Syntax.Set.Parts),
            varying,
            DiagnosticKind.BadSet,
            $"A set cannot depend on '{varying}'. Its ends may hold only numbers, 'inf' and known symbols."
        );

    private void RequireInterval(WrittenSymbol parameter)
    {
        if (parameter.Syntax.Set.IsIntegers)
        {
            refusals.Add(
                DiagnosticKind.BadSet,
                parameter.Declared.Range,
                $"The parameter '{parameter.Declared.Name}' must vary smoothly. "
                    + "Give it an interval, such as (0, inf), or declare it as 'known'."
            );
        }
    }

    /// <summary>A kernel has no total by which to tell that it was summed where an integral was meant.</summary>
    private void RequireKernelOfItsKind(WrittenFormula formula, DeclaredSymbol response)
    {
        string keyword = formula.Statement.Keyword;
        bool isMassFunction = keyword is "pmf" or "logpmf";
        if (formula.IsProportional && isMassFunction == (response.Set.Step is null))
        {
            refusals.Add(
                DiagnosticKind.BadSet,
                response.Range,
                isMassFunction
                    ? $"A '{keyword}' is summed, but the support of '{response.Name}' is the whole interval "
                        + $"{response.Set}. For whole numbers, write 'response {response.Name} in {{0, 1, 2, ...}}'; "
                        + $"for a continuous response, write '{keyword.Replace("pmf", "pdf")}'."
                    : $"A '{keyword}' is integrated, but the support of '{response.Name}' is the separate values "
                        + $"{response.Set}. For those, write '{keyword.Replace("pdf", "pmf")}'; for a continuous "
                        + $"response, give an interval, as in 'response {response.Name} in (0, inf)'."
            );
        }
    }

    private void RequireUse(IEnumerable<DeclaredSymbol> estimated, Expr[] formulas, TextRange range)
    {
        foreach (DeclaredSymbol symbol in estimated)
        {
            if (!formulas.Any(formula => formula.Has(symbol.Symbol)))
            {
                refusals.Add(
                    DiagnosticKind.AbsentParameter,
                    range,
                    $"'{symbol.Name}' does not appear in the formula, so data can say nothing about it. "
                        + "Use it there, or declare another symbol in its place."
                );
            }
            else if (
                formulas
                    .SelectMany(formula => formula.Parts())
                    .OfType<Series>()
                    .Any(sum => sum.Lower.Has(symbol.Symbol) || sum.Upper.Has(symbol.Symbol))
            )
            {
                refusals.Add(
                    DiagnosticKind.NoDerivative,
                    range,
                    $"The formula has no derivative in '{symbol.Name}', which bounds a sum. Declare it as 'known'."
                );
            }
        }
    }
}
