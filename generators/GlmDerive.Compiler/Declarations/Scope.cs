using GlmDerive.Algebra;

namespace GlmDerive.Compiler;

/// <summary>A formula as it was written and as it was bound.</summary>
internal sealed record WrittenFormula(Statement Statement, ExpressionSyntax Syntax, Expr Value)
{
    public bool IsProportional { get; init; }

    public TextRange? RepeatedFactorial { get; init; }
}

/// <summary>A symbol as it was written and as it was bound.</summary>
internal sealed record WrittenSymbol(SymbolSyntax Syntax, DeclaredSymbol Declared, Expr? Where);

/// <summary>
/// Reads statements in the light of all that a file declares. What it cannot read it reports, and returns as null.
/// </summary>
internal sealed class Scope
{
    private static readonly string[] Declaring = ["response", "parameter", "nuisance", "known", "mean"];
    private static readonly string[] HoldingFormulas =
    [
        "let",
        "pdf",
        "pmf",
        "logpdf",
        "logpmf",
        "variance",
        "cdf",
        "mass",
        "function",
        "inverse",
    ];

    private readonly Refusals refusals;

    /// <summary>Declares the file's names, and some that it may use without declaring them.</summary>
    public Scope(Statements statements, params string[] implied)
    {
        refusals = statements.Refusals;
        Token[] symbols =
        [
            .. implied.Select(name => new Token(TokenKind.Name, name, default)),
            .. statements.Every(Declaring).Select(SymbolSyntax.NameIn).OfType<Token>(),
        ];
        Statement[] lets = [.. statements.Every("let")],
            formulas = [.. statements.Every(HoldingFormulas)];
        string[] indices = [.. formulas.SelectMany(IndicesIn)];
        int latinPis = formulas
            .Concat(statements.Every(Declaring))
            .Sum(statement => statement.Rest.Count(next => next.Token.Text == "pi"));
        Token[] names = [.. symbols, .. lets.Select(let => let.Next).Where(name => name.Kind == TokenKind.Name)];
        Vocabulary = new Vocabulary(
            [.. names.Select(name => name.Text), .. indices],
            latinPis > names.Count(name => name.Text == "pi"),
            refusals
        );
        Binder = new Binder(
            symbols,
            [
                .. lets.Select(let => (let.Next, refusals.Try(() => Abbreviation(let))))
                    .Where(let => let.Next.Kind == TokenKind.Name),
            ],
            indices,
            refusals
        );
    }

    public Vocabulary Vocabulary { get; }

    public Binder Binder { get; }

    public WrittenSymbol? Symbol(Statement? statement) =>
        statement is null
            ? null
            : refusals.Try(() =>
            {
                SymbolSyntax syntax = SymbolSyntax.Read(statement, Vocabulary, refusals);
                var declared = new DeclaredSymbol(new Symbol(syntax.Name.Text), Set(syntax), statement.Range)
                {
                    IsNuisance = statement.Keyword == "nuisance",
                    Default = syntax.Default is null ? null : Binder.Formula(syntax.Default),
                };
                if (declared.Set.Step == Number.One)
                {
                    Binder.WholeSymbols.Add(declared.Symbol);
                }

                return new WrittenSymbol(syntax, declared, syntax.Where is null ? null : Binder.Test(syntax.Where));
            });

    /// <summary>Passes over a left-hand side such as <c>f(y; θ) =</c>, and over forms that equal the last.</summary>
    public WrittenFormula? Formula(Statement? statement) =>
        statement is null
            ? null
            : refusals.Try(() =>
            {
                var head = FormulaHead.Of(statement, Vocabulary);
                statement.Resolve(Vocabulary, head.Length);
                if (head.IsProportional && statement.Keyword is not ("pdf" or "pmf" or "logpdf" or "logpmf"))
                {
                    refusals.Add(
                        DiagnosticKind.Syntax,
                        statement.Range,
                        $"Only a density can be 'proportional to' something. Write the '{statement.Keyword}' in full."
                    );
                }

                var parser = new ExpressionParser(statement, Vocabulary, refusals);
                List<ExpressionSyntax> forms = parser.ReadForms();
                return new WrittenFormula(statement, forms[^1], CommonValue(forms))
                {
                    IsProportional = head.IsProportional,
                    RepeatedFactorial = parser.RepeatedFactorial,
                };
            });

    public PointMass? Mass(Statement statement) =>
        refusals.Try(() =>
        {
            statement.Resolve(Vocabulary);
            var parser = new ExpressionParser(statement, Vocabulary, refusals);
            ExpressionSyntax place = parser.Sum();
            statement.Expect("=", "mass 0 = p");
            return new PointMass(Binder.Formula(place), Binder.Formula(parser.ReadToEnd()), statement.Range);
        });

    /// <summary>The entries of a statement that lists them with commas.</summary>
    public List<T> List<T>(Statement? statement, Func<Statement, T> read) =>
        refusals.Try(() =>
        {
            List<T> items = [];
            while (statement is not null && (items.Count == 0 || statement.Take(",")))
            {
                items.Add(read(statement));
            }

            return statement is null || statement.Next.Kind == TokenKind.End
                ? items
                : throw statement.Unexpected("','");
        }) ?? [];

    /// <summary>The j of <c>sum(…, j, …)</c> and of <c>\sum_{j=…}</c>.</summary>
    private static IEnumerable<string> IndicesIn(Statement statement)
    {
        Token[] tokens = [.. statement.Rest.Select(next => next.Token)];
        var awaitsIndex = new Stack<bool>();
        for (int index = 1; index + 1 < tokens.Length; index++)
        {
            bool followsFirstComma = tokens[index].Text == "," && awaitsIndex.Count > 0 && awaitsIndex.Peek();
            if (
                (
                    followsFirstComma
                    || (index > 1 && tokens[index - 2].Text is "sum" or @"\sum" && tokens[index - 1].Text == "_")
                ) && tokens[index + 1] is { Kind: TokenKind.Name, Text: not ("e" or "pi" or "π" or "inf") } name
            )
            {
                yield return name.Text;
            }

            if (followsFirstComma || (tokens[index].Nesting < 0 && awaitsIndex.Count > 0))
            {
                awaitsIndex.Pop();
            }

            if (followsFirstComma || tokens[index].Nesting > 0)
            {
                awaitsIndex.Push(!followsFirstComma && tokens[index - 1].Text == "sum");
            }
        }
    }

    private Expr CommonValue(List<ExpressionSyntax> forms)
    {
        int earlier = refusals.Count;
        List<Expr> values = forms.ConvertAll(Binder.Formula);
        return
            refusals.Count == earlier
            && values.FindIndex(value => !EqualForms.Agree(value, values[^1])) is >= 0 and var other
            ? throw new RefusalException(
                DiagnosticKind.Ambiguous,
                forms[other].Range,
                "This could not be shown to equal the formula after the last '='. Keep only the one that you mean."
            )
            : values[^1];
    }

    private ExpressionSyntax Abbreviation(Statement let)
    {
        let.ExpectName("let z = y/scale");
        let.Expect("=", "let z = y/scale");
        let.Resolve(Vocabulary);
        return new ExpressionParser(let, Vocabulary, refusals).ReadToEnd();
    }

    private DeclaredSet Set(SymbolSyntax symbol)
    {
        SetSyntax set = symbol.Set;
        Expr? scale = set.Divisor is null
            ? null
            : Binder.Formula(new ChainSyntax(set.Divisor.Range, IsSum: false, [set.Divisor], [true]));
        (Expr lower, Expr upper) = (End(set.Lower, -1), End(set.Upper, 1));
        return new DeclaredSet(
            lower,
            upper,
            set.IncludesLower && Constant.InfiniteSign(lower) == 0,
            set.IncludesUpper && Constant.InfiniteSign(upper) == 0,
            !set.IsIntegers ? null : scale ?? StepOf(symbol)
        );

        Expr End(ExpressionSyntax? end, int side) =>
            end is null ? side * Constant.Infinity
            : Binder.End(end) is var value && Constant.InfiniteSign(value) == 0 ? value * (scale ?? 1)
            : value;
    }

    /// <summary>
    /// The distance between a listed set's members, which must be its multiples; 1 if none are neighbours.
    /// </summary>
    private Expr StepOf(SymbolSyntax symbol)
    {
        int earlier = refusals.Count;
        Expr[][] runs =
        [
            .. symbol.Set.Runs.Select(run =>
                run.Select(Binder.End).Where(member => Constant.InfiniteSign(member) == 0).ToArray()
            ),
        ];
        Expr[] steps =
        [
            .. runs.SelectMany(run => run.Skip(1).Zip(run, (later, before) => Factoring.Factor(later - before)))
                .Distinct(),
        ];
        Expr step = steps is [var only] && only != Number.Zero ? only : Number.One;
        return
            refusals.Count > earlier
            || (
                steps.Length < 2
                && step.Coefficient.Sign > 0
                && !runs.SelectMany(run => run).Any(member => member / step is Number { Value.IsInteger: false })
            )
            ? step
            : throw new RefusalException(
                DiagnosticKind.BadSet,
                symbol.Statement.Range,
                $"The members of the set of '{symbol.Name.Text}' must rise in equal steps, and be multiples "
                    + $"of the step. Recode them, as in '{{0, 1, 2}}'."
            );
    }
}
