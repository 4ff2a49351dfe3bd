using System.Globalization;
using CsCheck;
using GlmDerive.Algebra;
using GlmDerive.Numerics;
using GlmDerive.Runtime;

namespace GlmDerive.Compiler.Tests;

/// <summary>The three precisions that generated code runs in.</summary>
public class NumberTests
{
    // mpmath in 60 digits, each value as the sum of three doubles.
    public static TheoryData<string> Values => [.. File.ReadLines(Corpus.DataFile("functions.csv")).Skip(1)];

    [Theory]
    [MemberData(nameof(Values))]
    public void Each_precision_has_its_digits_and_the_bound_holds(string row)
    {
        string function = row.Split(',')[0];
        double[] cells = [.. row.Split(',').Skip(1).Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
        (double x, double high, double middle, double low) = (cells[0], cells[1], cells[2], cells[3]);
        Bounded bounded = Apply<Bounded>(function, x);
        double bound = bounded.Error[0] * Bounded.Unit;
        HighPrecision.Begin();

        Assert.InRange(Math.Abs(bounded.Value[0] - high - middle), 0, bound);
        Assert.InRange(bound, 0, 1e-12 * (Math.Abs(high) + (function == "LogGamma" ? 1 : 0)));
        Assert.InRange(
            Math.Abs((Apply<DoubleDouble>(function, x) - high - middle).High[0]),
            0,
            (20 * DoubleDouble.ErrorShare * bound) + 1e-320
        );
        Assert.InRange(
            Math.Abs((Apply<BigFloat>(function, x) - high - middle - low).ToDouble()),
            0,
            (1e-45 * Math.Abs(high)) + 1e-320
        );
    }

    [Theory]
    [InlineData("lgamma(x)", "LogGamma")]
    [InlineData("digamma(x)", "Digamma")]
    [InlineData("trigamma(x)", "Trigamma")]
    [InlineData("polygamma(2, x)", "Tetragamma")]
    [InlineData("erf(x)", "Erf")]
    [InlineData("ln((1 - erf(x))/2)", "LogHalfErfc")]
    public void The_compilers_own_functions_agree(string formula, string function) =>
        Gen.Double[0.01, 20]
            .Always(x =>
                Close.To(
                    Apply<DoubleDouble>(function, x).High[0],
                    Declare.Formula(formula).At(new Dictionary<Symbol, double> { [new("x")] = x }),
                    1e-11,
                    1e-13
                )
            );

    [Fact]
    public void The_bound_covers_the_error_of_a_chain_that_cancels() =>
        Gen.Select(Gen.Double[0.001, 30], Gen.Double[-12, 0])
            .Always(pair =>
            {
                (double x, double y) = (pair.Item1, pair.Item1 * (1 + Math.Pow(10, pair.Item2)));
                HighPrecision.Begin();
                Bounded rough = Chain<Bounded>(x, y);
                Assert.InRange(
                    Math.Abs((Chain<BigFloat>(x, y) - rough.Value[0]).ToDouble()),
                    0,
                    rough.Error[0] * Bounded.Unit
                );

                static T Chain<T>(T x, T y)
                    where T : struct, IReal<T> =>
                    ((y * T.Log(y / x)) - y + x + T.LogGamma(y) - T.LogGamma(x)) / T.Sqrt(T.ExpM1(x));
            });

    [Theory]
    [InlineData("Exp")]
    [InlineData("ExpM1")]
    [InlineData("Log")]
    [InlineData("Log1P")]
    [InlineData("Sqrt")]
    [InlineData("Sin")]
    [InlineData("Cos")]
    [InlineData("Arctan")]
    [InlineData("LogGamma")]
    [InlineData("Digamma")]
    [InlineData("Erf")]
    [InlineData("LogHalfErfc")]
    public void Jets_carry_the_derivatives(string function)
    {
        const double X = 0.75,
            Step = 1.0 / (1 << 20);
        Jet<DoubleDouble> jet = Apply(
            function,
            Jet<DoubleDouble>.Variable(X) * Jet<DoubleDouble>.Variable(X) / (Jet<DoubleDouble>.Variable(X) + 1)
        );
        DoubleDouble At(DoubleDouble x) => Apply(function, x * x / (x + 1));

        Close.To(((At(X + Step) - At(X - Step)) / (2 * Step)).High[0], jet.First.High[0], 1e-9);
        Close.To(((At(X + Step) - (2 * At(X)) + At(X - Step)) / (Step * Step)).High[0], jet.Second.High[0], 1e-9);
    }

    private static T Apply<T>(string function, T x)
        where T : struct, IReal<T> =>
        function switch
        {
            "Exp" => T.Exp(x),
            "ExpM1" => T.ExpM1(x),
            "Log" => T.Log(x),
            "Log1P" => T.Log1P(x),
            "Sqrt" => T.Sqrt(x),
            "Sin" => T.Sin(x),
            "Cos" => T.Cos(x),
            "Arctan" => T.Arctan(x),
            "LogGamma" => T.LogGamma(x),
            "Digamma" => T.Polygamma(0, x),
            "Trigamma" => T.Polygamma(1, x),
            "Tetragamma" => T.Polygamma(2, x),
            "Erf" => T.Erf(x),
            _ => T.LogHalfErfc(x),
        };
}
