namespace GlmDerive.Compiler.Tests;

/// <summary>Each refusal has its code, its place and its advice. A § in a declaration marks the place.</summary>
public class RefusalTests
{
    private const string Rate = "family A; response y in (0, inf); parameter r in (0, inf); ";
    private const string Density = "pdf r*exp(-r*y)";

    public static TheoryData<string, string, string> Cases =>
        new()
        {
            { "GLM001", Rate + "pdf r*exp§(-r*y", "never closed" },
            { "GLM001", Rate + "pdf r*exp(-r*y)§)", "closes nothing" },
            { "GLM001", Rate + "pdf r*exp(§−r*y)", "Write a minus sign as '-'" },
            { "GLM001", Rate + "pdf r*§", "the end of the statement" },
            { "GLM001", "family A; response y in §R", "a set, such as" },
            { "GLM002", "family A; §paramter r in (0, 1)", "Did you mean 'parameter'?" },
            { "GLM002", Rate + "pdf r; §* exp(-r*y)", "indent a line" },
            { "GLM003", "§", "'family NAME'" },
            { "GLM003", "§" + Rate + "links log", "'pdf'" },
            { "GLM004", Rate + Density + "; §variance r", "only one" },
            { "GLM004", Rate + "nuisance a in (0, 1); §nuisance b in (0, 1); " + Density, "Declare 'b' as 'known'" },
            {
                "GLM005",
                "family A; response y in (0, inf); parameter lambda in (0, inf); pdf lambda;    * exp(-§lamda*y)",
                "'lamda' is not declared. Did you mean 'lambda'?"
            },
            { "GLM005", Rate + "variance §y^2", "function of the mean" },
            { "GLM005", "link L; mean mu in (0, 1); inverse exp(§mu)", "formula in 'eta'" },
            { "GLM006", Rate + "pdf r*§epx(-r*y)", "Did you mean 'exp'?" },
            { "GLM006", Rate + "pdf §r(1 - y)", "write 'r*(…)'" },
            { "GLM007", Rate + "pdf §choose(y)*r", "two arguments" },
            { "GLM008", Rate + "pdf r*exp(-2§y)", "as in '2*y'" },
            { "GLM008", Rate + "pdf exp(-r*y) §r", "put '*' between them." },
            { "GLM001", Rate + "pdf f(y) §= r*exp(-r*y)", "only its right-hand side" },
            { "GLM004", Rate + "§parameter s in (0, 1); " + Density, "Declare 's' as 'nuisance'" },
            {
                "GLM005",
                "family A; response y in (0, inf); parameter lambda in (0, inf); pdf §λ*exp(-λ*y)",
                "Did you mean 'lambda'?"
            },
            { "GLM009", Rate + "known §r in (0, 1); " + Density, "'r' is already declared" },
            { "GLM010", Rate + "let a = b; let b = §a; " + Density, "by way of itself" },
            { "GLM010", Rate + "§known a in (0, b); known b in (a, inf); " + Density, "fixed ends" },
            { "GLM011", "family A; response y in (0, inf); §parameter r in (1, 0); " + Density, "is empty" },
            { "GLM011", Rate + "§known k in integers [1, inf) = 0.5; " + Density, "default of 'k'" },
            {
                "GLM012",
                "family A; response y in (0, §top); parameter top in (0, inf); pdf 1/top",
                "support depends on the parameter 'top'"
            },
            {
                "GLM012",
                "family A; let end = 2*r; response y in (0, §end); parameter r in (0, inf); pdf 1/end",
                "support"
            },
            {
                "GLM012",
                "family A; response y in (§m, inf); parameter r in (0, "
                    + "inf); nuisance m in (0, 1); pdf r*exp(-r*(y - m))",
                "Declare it as 'known'"
            },
            { "GLM013", Rate + "§pdf exp(-y)", "'r' does not appear" },
            { "GLM013", Rate + "§pdf exp(-y)*(sin(r)^2 + cos(r)^2)", "'r' cancels" },
            { "GLM014", Rate + "pdf §r/(y - y)", "divides by zero" },
            { "GLM014", Rate + "§pdf sqrt(y - 1)*exp(-r*y)", "no real value" },
            {
                "GLM015",
                "family A; response y in (0, inf); parameter r in (0, 1); §pdf r^2/(1 - r)*(y - 1)*exp(-r*y)",
                "negative"
            },
            {
                "GLM015",
                "family A; response y in integers [0, 1]; parameter p in (0, inf); §pmf p^y*(1 - p)^(1 - y)",
                "negative"
            },
            { "GLM015", Rate + "§variance r*(1 - r)", "variance is negative" },
            {
                "GLM016",
                "family A; response y in (-inf, inf); parameter m in (-inf, inf); §pdf exp(-(y - m)^2/2)",
                "totals 2.50663"
            },
            {
                "GLM016",
                "family A; response y in (-inf, inf); parameter m in (-inf, inf); §pdf 0.39894*exp(-(y - m)^2/2)",
                "totals 0.99999"
            },
            {
                "GLM016",
                "family A; response y in integers [1, inf); parameter r in (0, inf); §pmf r^y*exp(-r)/y!",
                "must total 1"
            },
            { "GLM016", "family A; response y in (0, inf); parameter r in (0, inf); §pdf r*exp(r*y)", "totals inf" },
            {
                "GLM016",
                "family A; response y in (0, inf); parameter r in (0, inf); "
                    + "known k in (0, inf) = 1; §pdf r^k*y^(k - 1)*exp(-r*y)",
                "k = "
            },
            {
                "GLM017",
                "family A; response y in (-inf, inf); parameter m in (-inf, inf); pdf exp(-§abs(y - m))/2",
                "not a one-parameter exponential family"
            },
            { "GLM017", Rate + "pdf r*y^(r - 1)*exp(-§y^r)", "'y^r' ties 'y' to 'r'" },
            { "GLM017", Rate + "§pdf r^r*y^(r - 1)*exp(-y*r^2)*r^r/gamma(r)", "each tie" },
            {
                "GLM018",
                Rate
                    + "§pdf r*exp(-r*y*(sin(r*y)^2 + cos(r*y)^2 + tanh(y*r) - (exp(2*r*y) - 1)/(exp(2*r*y) + "
                    + "1) + sin(2*r*y) - 2*sin(r*y)*cos(r*y)))",
                "is an exponential family"
            },
            {
                "GLM019",
                "family A; response y in (0, inf); §parameter r in (-inf, inf); pdf r^2*exp(-r^2*y)",
                "Narrow the set of 'r'"
            },
            { "GLM020", Rate + Density + "; links log, §logti", "Did you mean 'logit'?" },
            { "GLM020", Rate + Density + "; links log(§y)", "'log(r)'" },
            {
                "GLM020",
                "family A; response y in (0, 1); parameter a in (0, inf); pdf a*y^(a - 1); links §log",
                "lies in (-inf, 0)"
            },
            { "GLM021", "link L; mean mu in (0, 1); §function mu*(1 - mu)", "monotone" },
            { "GLM021", "link L; mean mu in (-inf, inf); §function 1/mu", "monotone" },
            { "GLM021", "link L; mean mu in (0, inf); §inverse 2 + erf(eta)", "reach every mean" },
            { "GLM022", Rate + "pdf r*§9^9^9", "1000 digits" },
            {
                "GLM025",
                "family A; response y in integers [1, inf); parameter r in (0.99999, 1); §pmf "
                    + "-cos(pi*y)^2*r^y/(y*ln(1 - r))",
                "neither passed nor failed"
            },
            { "GLM026", Rate + "§known k in (0, 1); " + Density, "'k' is not used" },
        };

    [Theory]
    [MemberData(nameof(Cases))]
    public void Says_what_where_and_what_to_change(string code, string marked, string advice)
    {
        string[] before = marked.Replace("; ", "\n").Split('§')[0].Split('\n');
        CompiledDeclaration compiled = Declare.Compile(marked.Replace("§", ""));
        Diagnostic found = Assert.Single(compiled.Diagnostics);

        Assert.StartsWith(
            $"{compiled.File.Path}({before.Length},{before[^1].Length + 1}): "
                + $"{(found.IsError ? "error" : "warning")} {code}: ",
            found.ToString()
        );
        Assert.Contains(advice, found.Message);
        Assert.Equal(found.IsError, compiled.Source is null);
    }

    // GLM023 is the generator's, and GLM024 is for faults of our own.
    [Fact]
    public void Every_code_is_tested_and_documented()
    {
        string page = File.ReadAllText(Repository.PathOf("docs/diagnostics.md"));
        Assert.All(DiagnosticKind.All, kind => Assert.Contains($"| {kind.Code} | {kind.Title}", page));
        Assert.Equal(
            ["GLM023", "GLM024"],
            DiagnosticKind.All.Select(kind => kind.Code).Except(Cases.Select(row => (string)row[0]))
        );
    }

    [Theory]
    [InlineData("\r\n")]
    [InlineData("\r")]
    public void Line_ends_tabs_and_a_byte_order_mark_change_nothing(string lineEnd)
    {
        string text =
            "# A summary,\n# in two lines.\nfamily A\n\n"
            + "links log,\n\tinverse # a comment\npdf r\n  * exp(-r*y)\n  response y in (0, inf)\n"
            + "parameter\u00a0r in (0, inf)";
        CompiledDeclaration plain = Declare.Compile(text),
            other = Declare.Compile('\uFEFF' + text.Replace("\n", lineEnd));

        Assert.Equal("A summary, in two lines.", plain.Family!.Declaration.Summary);
        Assert.Equal(plain.Source, other.Source);
        Assert.Equal(
            (10, 16),
            Declare.Compile(text.Replace("r in (0, inf)", "r in !").Replace("\n", lineEnd)).Diagnostics.Single().Start
        );
    }
}
