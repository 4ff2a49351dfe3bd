using GlmDerive.Algebra;
using GlmDerive.Reports.Documents;

namespace GlmDerive.Reports.Derivations;

/// <summary>
/// Displays formulas that may be long, as a book does: each case of a condition apart, and with a letter for each sum,
/// integral and long part that recurs. A letter is defined after the display that first uses it.
/// </summary>
internal sealed class Displays(Alphabet letters, IReadOnlyCollection<Symbol> declared)
{
    /// <summary>In nodes. A formula that is longer even with its letters teaches nothing.</summary>
    private const int LargestShown = 260;

    /// <summary>A letter must save this many nodes to be worth learning.</summary>
    private const int LeastSaving = 20;

    private const int SmallestAbridged = 8;
    private const int LargestWeight = 20;
    private const int MostLetters = 24;
    private const int DeepestCases = 4;

    private readonly List<(Expr Meaning, Symbol Letter)> abridged = [];

    public IEnumerable<Block> Of(params IEnumerable<(Notation Left, Expr Right)> equations) => Given(1, equations);

    /// <summary>Displays formulas that are meant only where a premise holds.</summary>
    public IEnumerable<Block> Given(Expr premise, params IEnumerable<(Notation Left, Expr Right)> equations) =>
        ByCases([.. equations], new Case(premise), 0);

    private List<Block> ByCases((Notation Left, Expr Right)[] equations, Case taken, int depth)
    {
        if (
            depth < DeepestCases
            && equations.Select(equation => equation.Right).OfType<Conditional>().FirstOrDefault() is { Test: var test }
        )
        {
            (Notation, Expr)[] With(int truth) =>
                [.. equations.Select(equation => (equation.Left, equation.Right.Replace(test, truth)))];
            return (taken.And(test), taken.And(test.Negated())) switch
            {
                (null, _) => ByCases(With(0), taken, depth),
                (_, null) => ByCases(With(1), taken, depth),
                var (holds, fails) => [.. ByCases(With(1), holds, depth + 1), .. ByCases(With(0), fails, depth + 1)],
            };
        }

        Prose[] conditions = [.. taken.Conditions.Select(condition => Prose.Of($"{letters.Show(condition)}"))];
        int known = abridged.Count;
        List<Expr> meanings = [];
        Expr[] formulas =
        [
            .. equations.Select(equation =>
                abridged.Aggregate(equation.Right.Rewrite(part => WithWeightNamed(part, meanings)), Abridged)
            ),
        ];
        meanings = [.. meanings.Select(meaning => abridged.Take(known).Aggregate(meaning, Abridged))];
        while (abridged.Count < MostLetters && WorthALetter([.. formulas, .. meanings]) is { } part)
        {
            var letter = new Symbol(
                $"{letters.SymbolFor('u').Name}_{abridged.Count(entry => entry.Meaning.FreeSymbols().All(IsKnown)) + 1}"
            );
            abridged.Add((part, letter));
            formulas = Array.ConvertAll(formulas, formula => formula.Replace(part, letter));
            meanings = [.. meanings.Select(meaning => meaning.Replace(part, letter)), part];
        }

        return
        [
            .. conditions.Length == 0 ? [] : (Block[])[new Paragraph($"Where {Prose.List(conditions)}:")],
            new MathBlock([
                .. equations.Select(
                    (equation, index) =>
                        new Equation(
                            equation.Left,
                            formulas[index].Size <= LargestShown ? letters.Show(formulas[index]) : null
                        )
                ),
            ]),
            .. meanings.Count == 0
                ? []
                : (Block[])
                    [
                        new Paragraph($"with"),
                        new MathBlock([
                            .. meanings.Select(
                                (meaning, index) =>
                                    new Equation(letters.Show(abridged[known + index].Letter), letters.Show(meaning))
                            ),
                        ]),
                    ],
            .. formulas.Any(formula => formula.Size > LargestShown)
                ? (Block[])
                    [
                        new Paragraph(
                            $"What is left out here is too long to be of use written out. The JSON form has it."
                        ),
                    ]
                : [],
        ];
    }

    private static Expr Abridged(Expr formula, (Expr Meaning, Symbol Letter) entry) =>
        formula.Replace(entry.Meaning, entry.Letter);

    /// <summary>A long weight, which a sum shares with its derivatives, gets a letter that bears the index.</summary>
    private Expr WithWeightNamed(Expr part, List<Expr> meanings)
    {
        if (part is not Accumulation { Weight: { Size: > LargestWeight } weight } sum)
        {
            return part;
        }

        if (!abridged.Exists(entry => entry.Meaning == weight))
        {
            string primes = new('′', abridged.Count(entry => entry.Meaning.Has(sum.Index)));
            abridged.Add((weight, new Symbol($"{letters.SymbolFor('w').Name}_{sum.Index.Name}{primes}")));
            meanings.Add(weight);
        }

        return sum.Over(sum.Body / weight * abridged.Find(entry => entry.Meaning == weight).Letter);
    }

    private Expr? WorthALetter(Expr[] formulas) =>
        formulas
            .SelectMany(formula => formula.Parts().Skip(1))
            .Where(part =>
                part is not Condition
                && (part.Size >= SmallestAbridged || part is Accumulation)
                && part.FreeSymbols().All(IsKnown)
                && !IsInBody(part)
            )
            .CountBy(part => part)
            .Select(found =>
                (
                    Part: found.Key,
                    Saving: (found.Key.Size - 1) * (found.Value - 1),
                    IsCrowded: found.Key is Accumulation
                        && formulas.Length > 1
                        && formulas.Any(formula => formula.Size > LargestWeight)
                )
            )
            .Where(found => found.Saving >= LeastSaving || found.IsCrowded)
            .OrderByDescending(found => found.IsCrowded)
            .ThenByDescending(found => found.Saving)
            .Select(found => found.Part)
            .FirstOrDefault();

    private bool IsKnown(Symbol symbol) =>
        declared.Contains(symbol) || abridged.Exists(entry => entry.Letter == symbol);

    /// <summary>A named weight varies with its index, so it means nothing outside a sum.</summary>
    private bool IsInBody(Expr part) =>
        part is not Accumulation && part.Operands.Any(IsInBody)
        || abridged.Exists(entry => entry.Letter == part && !entry.Meaning.FreeSymbols().All(IsKnown));
}
