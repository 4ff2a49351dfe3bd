namespace GlmDerive.Compiler.Tests;

/// <summary>Each refusal has its code, its place and its advice. A § in a declaration marks the place.</summary>
public class RefusalTests
{
    private const string Rate = "family A; response y in (0, inf); parameter r in (0, inf); ";
    private const string Pair = "distribution A; response y > 0; parameter a > 0; parameter b > 0; ";
    private const string Gamma = "pdf b^a*y^(a - 1)*exp(-b*y)/gamma(a)";
    private const string Density = "pdf r*exp(-r*y)";

    public static TheoryData<string, string, string> Cases =>
        new()
        {
            { "GLM001", Rate + "pdf r*exp§(-r*y", "never closed" },
            { "GLM001", Rate + "pdf r*exp(-r*y)§)", "closes nothing" },
            { "GLM001", Rate + "pdf r*exp§[-r*y", "Add a ']'" },
            { "GLM001", Rate + @"pdf r*exp(-r*y)/§\int", "'proportional to'" },
            { "GLM001", Rate + "pdf r*exp(-r*y)§, y > 0", "goes in the 'response'" },
            { "GLM001", Rate + "pdf r*exp(-r*y)*§(y > 0)", "A condition is not a number" },
            { "GLM001", Rate + "pdf if(§y, r, 0)", "Expected a condition" },
            { "GLM001", Rate + "pdf r*§", "the end of the statement" },
            { "GLM001", "family A; parameter r > 0; response y in §Q; " + Density, "a set, such as" },
            { "GLM002", "family A; response y > 0; §paramter r in (0, 1); " + Density, "Did you mean 'parameter'?" },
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
            { "GLM006", Rate + "pdf r*§pow(e, -r*y)", "Write it as 'a^b'" },
            { "GLM006", Rate + "pdf r*§besselj(0, y)", "The functions are" },
            { "GLM006", Rate + "pdf r*§sgn(y)", "'if(x < 0, -1, 1)'" },
            { "GLM006", Rate + "known a > 0; pdf r*§asin(a*y)", "Did you mean 'arcsin'?" },
            { "GLM007", Rate + "known beta > 0; pdf r*§beta(1 + y)", "write 'beta*(…)'" },
            { "GLM007", Rate + "pdf polygamma(§r, y)", "no derivative in that argument" },
            { "GLM007", Rate + "pdf sum(r*y, §2, 1, 3)", "index of a sum" },
            { "GLM005", Rate + "pdf §sum(r^j, j, 1, 3)*j*y", "no value outside it" },
            { "GLM005", Rate + "pdf r*exp(-r*y)*§zeta", "For the function, write zeta(…)" },
            { "GLM005", Rate + "known beta > 0; pdf r*exp(-r*y*beta*§eta)", "Declare it" },
            { "GLM007", Rate + "pdf §choose(y)*r", "two arguments" },
            { "GLM008", Rate + "pdf r*exp(-1 §000*r*y)", "put '*' between them." },
            { "GLM001", Rate + Density + "; let z = y §= 2", "only its right-hand side" },
            { "GLM004", Rate + "§parameter s in (0, 1); " + Density, "Declare 's' as 'nuisance'" },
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
            { "GLM027", Rate + "known b > 0; pdf exp(-y/§rb)/(r*b)", "'-y/(r*b)' or as '(-y/r)*b'" },
            { "GLM027", Rate + "pdf r §e^-ry", "'e^(-r*y)' or as 'e^-r*y'" },
            { "GLM027", Rate + "pdf r exp(-ry) §√2π", "'√(2*π)' or as '√(2)*π'" },
            { "GLM027", Rate + "pdf r exp(-ry) §ln 2y", "'ln(2*y)' or as 'ln(2)*y'" },
            { "GLM027", Rate + "known ry > 0; known yr > 0; pdf exp(-§ryr)", "'r*y*r' or as 'r*yr'" },
            { "GLM027", Rate + @"known θ > 0; known theta > 0; pdf r*§\theta", "'θ' or as 'theta'" },
            { "GLM027", Rate + "known k in §N; " + Density, "'{0, 1, 2, ...}' or as '{1, 2, 3, ...}'" },
            { "GLM011", Rate + "§known k in {1, 2, 4}; " + Density, "equal steps" },
            { "GLM016", Rate + "§pdf exp(-r*y)", "write 'pdf proportional to'" },
            {
                "GLM016",
                "family A; response y in {0, 1, ...}; parameter r > 0; pmf r^y*exp(-r/2)/(2y)§!!",
                "factorial twice"
            },
            { "GLM017", Rate + "pdf r*y^(r - 1)*exp(-§y^r)", "Start the file with 'distribution'" },
            { "GLM012", "family A; response y > 0 where y > §m; parameter m > 0; pdf m/y^2", "support depends" },
            { "GLM002", Rate + Density + "; §mass 0 = 1/2", "Only a distribution" },
            { "GLM002", Pair + "§nuisance c > 0; pdf a*b*c", "declare it as a 'parameter'" },
            { "GLM011", "distribution A; response y > 0; parameter a > 0; parameter b > §a; pdf a*b", "with 'where'" },
            {
                "GLM011",
                "distribution A; §response y in R where |y| > a; parameter a > 0; pdf a/(2y^2)",
                "one interval"
            },
            { "GLM011", Pair + Gamma + "; §mass a = 0", "only numbers and known symbols" },
            { "GLM013", Pair + "§pdf a*exp(-a*y)*(sin(b)^2 + cos(b)^2)", "'b' cancels" },
            { "GLM013", Pair + "§pdf proportional to b*exp(-a*y)", "'b' cancels" },
            { "GLM015", Pair + Gamma + "; §mass 0 = 1 - a", "A mass is a probability" },
            { "GLM016", Pair + "§" + Gamma + "; mass 0 = 1/2", "and its masses must total 1" },
            { "GLM020", Pair + Gamma + "; links §log(y)", "only around a parameter" },
            { "GLM020", Pair + Gamma + "; links log(a), §sqrt(a)", "already has a link" },
            { "GLM022", Pair + "pdf §sum(a*b*y/j^2, j, 1, 10^12)", "write 'inf'" },
            { "GLM028", Pair + "§pdf proportional to y^(a - 1)*exp(-b/y)", "diverges as y nears inf" },
            { "GLM028", Pair + "§pdf proportional to y^(-a - 1)*exp(-b*y)", "diverges as y nears 0" },
            { "GLM028", "family A; response k in {1, 2, ...}; parameter s > 0; §pmf ∝ k^-s", "Narrow the sets" },
            { "GLM029", Rate + Density + "; §cdf exp(-r*y)", "That is the survival function" },
            { "GLM029", Pair + Gamma + "; §cdf gammainc(a, y/b)", "but the density gives" },
            { "GLM030", Pair + "§pdf exp(-a*y)*sum(y^j, j, 0, b)", "no derivative in 'b'" },
            { "GLM030", Pair + "§pdf if(b == 1, 2, 1)*b^a*y^(a - 1)*exp(-b*y)/gamma(a)", "must be the limit" },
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

    [Fact]
    public void One_run_reports_each_mistake_once_and_nothing_that_follows_from_one()
    {
        CompiledDeclaration compiled = Declare.Compile(
            "family A; response y in (0, inf; paramter lambda > 0; known k > 0; let z = lambda*(y; pdf "
                + "lamda^k z^(k - 1) epx(-lamda y/2k)"
        );

        Assert.Equal(
            [(2, "GLM001"), (3, "GLM002"), (5, "GLM001"), (6, "GLM005"), (6, "GLM006"), (6, "GLM027")],
            compiled.Diagnostics.Select(found => (found.Start.Line, found.Kind.Code))
        );
    }

    // GLM023 is the generator's, and GLM024 is for faults of our own.
    [Fact]
    public void Every_code_is_tested_and_documented()
    {
        string page = File.ReadAllText(Repository.PathOf("docs/diagnostics.md"));
        Assert.All(DiagnosticKind.All, kind => Assert.Contains($"| {kind.Code} | {kind.Title}", page));
        Assert.Equal(
            ["GLM023", "GLM024", "GLM031", "GLM032"],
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
