using CsCheck;
using GlmDerive.Algebra;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GlmDerive.Compiler.Tests;

/// <summary>The generator runs on each keystroke, on whatever is in the file.</summary>
public class HostileTextTests
{
    private const string Start =
        "family A; response y in (0, inf); parameter r in (0, inf); "
        + "known a in (0, 1); known b in (0, 1); known c in (0, 1); ";

    public static TheoryData<string> Huge => [.. HugeTexts.Keys];

    private static Dictionary<string, string> HugeTexts =>
        new()
        {
            ["a power of a sum"] = "pdf r*exp(-r*y)*(a+b+c)^999",
            ["a power of a mixed sum"] = "pdf exp(-(y+r+a+b+c)^999)",
            ["a tower"] = "pdf r*9^9^9^9",
            ["a factorial"] = "pdf r*exp(-r*y)*(10^6)!",
            ["factorials"] = "pdf r*y" + new string('!', 10_000),
            ["100,000 brackets"] = $"pdf {new string('(', 100_000)}r{new string(')', 100_000)}",
            ["10,000 brackets"] = $"pdf {new string('(', 10_000)}r{new string(')', 10_000)}",
            ["signs"] = $"pdf {new string('-', 40_000)}r",
            ["powers"] = "pdf " + string.Concat(Enumerable.Repeat("r^", 20_000)) + "y",
            ["an exponent"] = "pdf r*1e99999999999",
            ["a long sum"] = "pdf " + string.Join("+", Enumerable.Range(1, 3000).Select(n => $"y^{n}*r")),
            ["fractions"] =
                "variance 1/(" + string.Join("+", Enumerable.Range(1, 300).Select(n => $"1/(r+a*{n}+b)")) + ") - r",
            ["nested sums"] = "pdf r*sum(sum(sum(r^i*y^j/(i + j + k)!, k, 0, inf), j, 0, inf), i, 0, inf)",
            ["two slow sums"] = "pdf r*sum(sum(1/(i + j + r*y)^3, j, 1, inf), i, 1, inf)",
            ["a rough sum"] = "pdf r*sum(sum(cos(i*j*y*r)^2, j, 1, 1000000), i, 1, 1000000)",
            ["a divergent sum"] = "pdf r*exp(-r*y)/sum(r/j, j, 1, inf)",
            ["a huge bound"] = "pdf r*sum(y/j^2, j, 1, 10^200)",
            ["deep conditions"] =
                "pdf "
                + string.Concat(Enumerable.Range(1, 40).Select(n => $"if(y < {n}, r^{n}, "))
                + "0"
                + new string(')', 40),
            ["conditions that double"] =
                "let x0 = r; "
                + string.Concat(Enumerable.Range(1, 60).Select(n => $"let x{n} = max(x{n - 1}, y + {n}); "))
                + "pdf x60",
            ["a long condition"] =
                "pdf if(" + string.Join(" or ", Enumerable.Range(1, 3000).Select(n => $"y<{n}")) + ", r, 1)",
            ["fractions in LaTeX"] = "pdf " + string.Concat(Enumerable.Repeat(@"\frac", 9000)),
            ["roots"] = $"pdf {new string('√', 40_000)}r",
            ["bare functions"] = "pdf " + string.Concat(Enumerable.Repeat("ln ", 15_000)) + "r",
            ["bars"] = $"pdf {new string('|', 40_000)}r",
            ["raised digits"] = "pdf r" + string.Concat(Enumerable.Repeat("² ", 20_000)),
            ["names run together"] =
                "known aa > 0; pdf " + string.Join(' ', Enumerable.Repeat(new string('a', 40), 1000)),
            ["abbreviations that double"] =
                "let x0 = r + y; "
                + string.Concat(Enumerable.Range(1, 80).Select(n => $"let x{n} = sin(x{n - 1}) + cos(x{n - 1}); "))
                + "pdf x80",
            ["abbreviations in a chain"] =
                string.Concat(Enumerable.Range(0, 2000).Select(n => $"let x{n} = x{n + 1}; "))
                + "let x2000 = r; pdf x0",
        };

    [Theory]
    [MemberData(nameof(Huge))]
    public void Ends_in_a_diagnostic_on_a_small_stack(string kind)
    {
        CompiledDeclaration? compiled = null;
        var thread = new Thread(() => compiled = Declare.Compile(Start + HugeTexts[kind]), maxStackSize: 512 * 1024);
        thread.Start();
        thread.Join();

        Assert.Contains(
            compiled!.Diagnostics,
            diagnostic => diagnostic.IsError && diagnostic.Kind != DiagnosticKind.FailedCheck
        );
    }

    [Fact]
    public void Work_stops_at_its_budget_and_when_cancelled()
    {
        Expr power = Declare.Formula("(x + y + z + k)^30");
        using (Work.Begin(10_000, default))
        {
            Assert.Throws<TooLargeException>(() => Expansion.Expand(power));
        }

        Assert.Throws<OperationCanceledException>(() =>
            DeclarationCompiler.Compile(Corpus.Compile("Gamma").File, "App", [], new CancellationToken(canceled: true))
        );
    }

    [Fact]
    public void A_mutated_declaration_is_refused_in_its_own_terms_or_compiles()
    {
        string[] texts =
        [
            .. Corpus
                .CatalogueNames.Concat(Corpus.LinkNames)
                .Select(name => Corpus.Compile(name).File.Text)
                .Select(text => text[(text.IndexOf('\n') + 1)..]),
        ];
        List<CompiledDeclaration> accepted = [];
        Gen.Select(
                Gen.OneOfConst(texts),
                Gen.Int[0, 999],
                Gen.Int[0, 3],
                Gen.OneOfConst(
                    "",
                    "",
                    "(",
                    ")",
                    "-",
                    "^",
                    "*",
                    "/",
                    "!",
                    "0",
                    "2",
                    "y",
                    "inf",
                    ",",
                    "\n",
                    " ",
                    "#",
                    "=",
                    "]",
                    "\0",
                    "\uD83D",
                    "*y",
                    "^2",
                    "+1"
                )
            )
            .Always(
                sample =>
                {
                    (string text, int place, int cut, string insert) = sample;
                    int start = (int)(text.Length * Math.Sqrt(place / 1000.0));
                    CompiledDeclaration compiled = Declare.Compile(
                        text.Remove(start, Math.Min(cut, text.Length - start)).Insert(start, insert)
                    );
                    Assert.DoesNotContain(
                        compiled.Diagnostics,
                        diagnostic => diagnostic.Kind == DiagnosticKind.FailedCheck
                    );
                    Assert.True(compiled.Source is null == compiled.Diagnostics.Any(diagnostic => diagnostic.IsError));
                    accepted.AddRange(compiled.Diagnostics.Count == 0 ? [compiled] : []);
                },
                1500
            );

        Assert.NotEmpty(Declare.Instances([.. accepted.DistinctBy(compiled => compiled.ClassName)]));
    }

    [Fact]
    public void A_mutated_printed_density_is_refused_in_its_own_terms_or_derives()
    {
        string[] texts = File.ReadAllText(Corpus.DataFile("printed.txt")).Split("\n\n");
        string[] inserts =
        [
            .. @"| { } [ ] ( ^ _ ² ⁻ √ ∝ , = < ∞ ... & \ \\ \frac".Split(' '),
            .. @"\left \right \sum_ \begin{cases} \mathrm if( sum( ln Γ I_ 2 x e -".Split(' '),
            "",
            "",
            " ",
            " where ",
            " and ",
            "\ncdf ",
            "\nmass 0 = ",
        ];
        int derived = 0;
        Gen.Select(Gen.OneOfConst(texts), Gen.Int[0, 999], Gen.Int[0, 3], Gen.OneOfConst(inserts))
            .Always(
                sample =>
                {
                    (string text, int place, int cut, string insert) = sample;
                    int start = (int)(text.Length * Math.Sqrt(place / 1000.0));
                    CompiledDeclaration compiled = DeclarationCompiler.Derive(
                        new(
                            "Test.family",
                            text.Remove(start, Math.Min(cut, text.Length - start)).Insert(start, insert)
                        ),
                        default
                    );
                    Assert.DoesNotContain(
                        compiled.Diagnostics,
                        diagnostic => diagnostic.Kind == DiagnosticKind.FailedCheck
                    );
                    Assert.True(
                        compiled.Distribution is null == compiled.Diagnostics.Any(diagnostic => diagnostic.IsError)
                    );
                    Interlocked.Add(ref derived, compiled.Distribution is null ? 0 : 1);
                },
                1500
            );

        Assert.InRange(derived, 10, 500);
    }

    [Fact]
    public void Comments_and_names_stay_text()
    {
        const string Attack =
            "</summary> */ \" \\\" ;class Evil{} \u0085class Evil{}\u2028class Evil{}\u2029class Evil{} & "
            + "\u202e \0 \uD83D {0} \"\"\"";
        string text =
            $"# {Attack}\nfamily Formulas\nresponse this in (0, inf) # {Attack}\nparameter statistic in (0, "
            + "inf)\nnuisance class in (0, inf)\nknown terms in (0, inf) = 1\nknown _ in (0, inf) = 2\n"
            + "known var in (0, inf) = 3\n"
            + "let k = class*terms*_*var\npdf statistic^k*this^(k - 1)*exp(-statistic*this)/gamma(k)\n";
        CompiledDeclaration compiled = Declare.Compile(text);
        var family = (Family)Declare.Instances(compiled).Single();

        Assert.Equal(text, family.Declaration);
        Assert.Equal(
            ["FormulasFamily", "FormulasFamilyDensity"],
            Declare
                .Compilation(compiled.Source!)
                .SyntaxTrees.Single()
                .GetRoot()
                .DescendantNodes()
                .OfType<ClassDeclarationSyntax>()
                .Select(declared => declared.Identifier.Text)
        );

        // R: dgamma(1, shape = 3, rate = 1.5, log = TRUE).
        Close.To(Math.Log(Math.Pow(1.5, 3) / 2) - 1.5, family.Fix("class", 0.5).LogDensity(1, 2), 1e-13);
    }
}
