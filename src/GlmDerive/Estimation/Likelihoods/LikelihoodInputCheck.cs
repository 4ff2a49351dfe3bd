using System.Runtime.CompilerServices;
using GlmDerive.Estimation.Input;
using GlmDerive.Families;
using GlmDerive.Passes.Likelihoods;
using GlmDerive.Passes.Rows;
using static System.FormattableString;

namespace GlmDerive.Estimation.Likelihoods;

/// <summary>
/// Refuses a row that no parameters of a density could give: its symbols, its response, its interval and its
/// truncation.
/// </summary>
internal sealed class LikelihoodInputCheck(DensityStructure structure, RowBlock block)
{
    private readonly double[] symbols = [.. structure.Constants];
    private readonly bool supportVaries =
        structure.Sources.SymbolsVary || structure.Sources.Trials != SymbolSources.None;

    private string Response => structure.Encoding.ResponseName!;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run()
    {
        ReadOnlySpan<double> prior = block.Prior,
            lowers = block.Terms.Response;
        ReadOnlySpan<double> uppers = structure.Encoding.IsCensored
            ? block.Terms.Symbol(structure.Likelihood.UpperEndSymbol)
            : lowers;
        ValueSet support = structure.Density.Support(symbols);
        bool isPlain = !supportVaries && !structure.IsTruncated && support.Step == 0;
        for (int row = 0; row < prior.Length; row++)
        {
            (double lower, double upper) = (lowers[row], uppers[row]);
            if (prior[row] == 0 || (isPlain && lower > support.Lower && lower < support.Upper))
            {
                continue;
            }

            support = supportVaries ? SupportOf(row) : support;
            if (lower == upper)
            {
                CheckValue(row, lower, support);
            }
            else if (
                lower >= support.Upper
                || upper < support.Lower
                || (upper == support.Lower && !structure.Density.Admits(upper, symbols))
                || LiesBefore(lower, support)
            )
            {
                throw Refuse(
                    row,
                    Invariant($"is censored to ({lower}, {upper}], which leaves {structure.Choice.Title}'s support ")
                        + Invariant($"{support with { Step = 0 }}")
                );
            }

            if (structure.IsTruncated)
            {
                CheckTruncation(row, lower, upper);
            }
        }
    }

    /// <summary>
    /// A time that is censored before the support begins is a slip, though its probability is 1. A count's interval may
    /// open just below it.
    /// </summary>
    private static bool LiesBefore(double lower, ValueSet support) =>
        double.IsFinite(lower) && lower < support.Lower - support.Step;

    private ValueSet SupportOf(int row)
    {
        for (int s = 0; s < symbols.Length; s++)
        {
            symbols[s] = block.Terms.Symbol(s)[row];
        }

        for (int s = 0; s < structure.Sources.ExtraOf.Length; s++)
        {
            if (
                structure.Sources.Varies(s)
                && structure.Density.SymbolSet(s, symbols) is var set
                && !InputCheck.IsIn(set, symbols[s])
            )
            {
                string name = structure.Choice.Symbols[s].Name,
                    column = structure.Choice.ColumnOf(name) ?? Response;
                throw new GlmInputException(
                    "invalid-symbol",
                    Invariant($"{block.Place(row)}: '{column}' gives '{name}' the value {symbols[s]}, but in ")
                        + Invariant($"{structure.Choice.Title} it must be ")
                        + Invariant($"{(set.Step == 0 ? "" : "a whole number ")}in {set with { Step = 0 }}."),
                    column
                );
            }
        }

        return structure.Density.Support(symbols);
    }

    private void CheckValue(int row, double y, ValueSet support)
    {
        if (InputCheck.IsIn(support, y) || structure.Density.Admits(y, symbols))
        {
            return;
        }

        string hint =
            y == 0 && !structure.Density.IsDiscrete && !structure.Encoding.IsCensored
                ? " For exact zeros, add the part hurdle ~ 1"
                : "";
        throw Refuse(
            row,
            support.Bounds(y)
                ? Invariant($"has the value {y}, which is not a whole count, and so has no likelihood")
                : Invariant($"has the value {y}, which is outside {structure.Choice.Title}'s support ")
                    + Invariant($"{support with { Step = 0 }}{(hint.Length > 0 ? "." : "")}{hint}")
        );
    }

    private void CheckTruncation(int row, double lower, double upper)
    {
        double below = block.Terms.Symbol(structure.Likelihood.TruncatedBelowSymbol)[row],
            above = block.Terms.Symbol(structure.Likelihood.TruncatedAboveSymbol)[row];
        bool couldBeSeen =
            lower == upper ? lower > below && lower <= above : Math.Max(lower, below) < Math.Min(upper, above);
        if (!couldBeSeen)
        {
            string seen =
                lower == upper ? Invariant($"has the value {lower}") : Invariant($"lies in ({lower}, {upper}]");
            throw Refuse(
                row,
                Invariant($"{seen}, but the truncation says that a row is seen only if {below} < Y ≤ {above}")
            );
        }
    }

    private GlmInputException Refuse(int row, string fault) =>
        new(
            "invalid-response",
            $"{block.Place(row)}: the response '{Response}' {fault}. Correct the row or remove it.",
            Response
        );
}
