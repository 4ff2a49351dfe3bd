using GlmDerive.Algebra;
using static GlmDerive.Compiler.Value;

namespace GlmDerive.Compiler;

/// <summary>
/// Functions in terms of the few that every target has, with no loop, so that SQL can compute them too. A printer
/// takes its language's own function where there is one. The special functions keep about 13 digits.
/// </summary>
internal static class ValueFunctions
{
    /// <summary>From here on, five terms of Stirling's series are good to 1e-15.</summary>
    private const int AsymptoticFrom = 14;

    /// <summary>Chebyshev's coefficients of ln erfc have fallen to rounding by then.</summary>
    private const int ErfcTerms = 26;

    private const double LeastWithoutFraction = 1e15;

    /// <summary>B₂, B₄, …</summary>
    private static readonly double[] Bernoulli = [1.0 / 6, -1.0 / 30, 1.0 / 42, -1.0 / 30, 5.0 / 66, -691.0 / 2730];

    private static readonly Lazy<double[]> ErfcPolynomial = new(FitErfc);

    /// <summary>Null if the function has neither a value nor a definition here.</summary>
    public static Value? OfConstants(string function, Value[] arguments) =>
        (function, Array.ConvertAll(arguments, argument => argument.Constant!.Value)) switch
        {
            ("Exp", [var x]) => Math.Exp(x),
            ("Log", [var x]) => Math.Log(x),
            ("Log10", [var x]) => Math.Log10(x),
            ("Sqrt", [var x]) => Math.Sqrt(x),
            ("Abs", [var x]) => Math.Abs(x),
            ("Floor", [var x]) => Math.Floor(x),
            ("Sin", [var x]) => Math.Sin(x),
            ("Cos", [var x]) => Math.Cos(x),
            ("Tan", [var x]) => Math.Tan(x),
            ("Arctan", [var x]) => Math.Atan(x),
            ("Pow", [var x, var y]) => Math.Pow(x, y),
            _ => Define(function, arguments),
        };

    /// <summary>Null if it has no definition.</summary>
    public static Value? Define(string function, Value[] arguments) =>
        (function, arguments) switch
        {
            ("Times", [var a, var b]) => If(Equal(a, 0), 0, a * b),
            ("Min", [var a, var b]) => If(AtMost(a, b), a, If(Less(b, a), b, Missing)),
            ("Max", [var a, var b]) => If(AtMost(b, a), a, If(Less(a, b), b, Missing)),
            ("Sign", [var x]) => If(Less(0, x), 1, If(Less(x, 0), -1, x)),
            ("Ceiling", [var x]) => -Floor(-x),
            ("Truncate", [var x]) => Call("Sign", x) * Floor(Abs(x)),
            ("Round", [var x, var digits]) => Round(x, digits),
            ("Modulo", [var a, var b]) => Modulo(a, b),
            ("Log2", [var x]) => Log2(x),
            ("Log1P", [var x]) => Log1P(x),
            ("ExpM1", [var x]) => If(Less(Abs(x), 1e-3), x * Horner(x, [1, 1.0 / 2, 1.0 / 6, 1.0 / 24]), Exp(x) - 1),
            ("Log1MExp", [var x]) => If(Less(x, -1), Call("Log1P", -Exp(x)), Log(-Call("ExpM1", x))),
            ("Sinh", [var x]) => (Call("ExpM1", x) - Call("ExpM1", -x)) / 2,
            ("Cosh", [var x]) => (Exp(x) + Exp(-x)) / 2,
            ("Tanh", [var x]) => Tanh(x),
            ("Asinh", [var x]) => Call("Sign", x) * Call("Log1P", Abs(x) + (x * x / (1 + Sqrt(1 + (x * x))))),
            ("Arcsin", [var x]) => 2 * Call("Arctan", x / (1 + Sqrt((1 - x) * (1 + x)))),
            ("Arccos", [var x]) => (Math.PI / 2) - Call("Arcsin", x),
            ("Logistic", [var x]) => Logistic(x),
            ("LogHalfErfc", [var x]) => LogHalfErfc(x),
            ("Erf", [var x]) => Erf(x),
            ("NormalQuantile", [var p]) => NormalQuantile(p),
            ("LogGamma", [var x]) => LogGamma(x),
            ("Gamma", [var x]) => Exp(Call("LogGamma", x)) * If(Less(0, x), 1, Call("Sign", SinPi(x))),
            ("Polygamma", [{ Constant: { } order }, var x]) => Polygamma((int)order, x),
            _ => null,
        };

    public static Value Exp(Value x) => Call("Exp", x);

    public static Value Log(Value x) => Call("Log", x);

    public static Value Abs(Value x) => Call("Abs", x);

    /// <summary>From the constant term up.</summary>
    public static Value Horner(Value x, IEnumerable<Value> coefficients) =>
        coefficients.Reverse().Aggregate((sum, next) => (sum.Constant == 0 ? 0 : sum * x) + next);

    private static Value Sqrt(Value x) => Call("Sqrt", x);

    private static Value Floor(Value x) => Call("Floor", x);

    private static Value SinPi(Value x) => Call("Sin", Math.PI * (x - (2 * Floor(x / 2))));

    /// <summary>Dividing by the step that was really taken cancels the rounding of 1 + x.</summary>
    private static Value Log1P(Value x)
    {
        Value sum = (1 + x).Kept("onePlusX");
        return If(Equal(sum, 1), x, Log(sum) * (x / (sum - 1)));
    }

    /// <summary>Exact at the powers of two, where <c>floor</c> would show an error.</summary>
    private static Value Log2(Value x)
    {
        Value ratio = (Log(x) / Math.Log(2)).Named("ratio"),
            whole = Floor(ratio + 0.5).Named("whole");
        return If(Equal(Call("Pow", 2, whole), x), whole, ratio);
    }

    private static Value Tanh(Value x)
    {
        Value fall = Call("ExpM1", -2 * Abs(x)).Named("fall");
        return Call("Sign", x) * (-fall / (2 + fall));
    }

    private static Value Logistic(Value x)
    {
        Value small = Exp(-Abs(x)).Named("small");
        return If(Less(x, 0), small, 1) / (1 + small);
    }

    /// <summary>The nearer of the two neighbours with these digits, and on a tie the even one, as in R 4.</summary>
    private static Value Round(Value x, Value digits)
    {
        Value unit = Call("Pow", 10, Abs(digits)).Named("unit"),
            coarse = Less(digits, 0),
            scaled = If(coarse, x / unit, x * unit).Named("scaled"),
            floor = Floor(scaled).Named("floor"),
            down = Back(floor).Named("down"),
            up = Back(-Floor(-scaled)).Named("up");
        Value goesDown = Less(x - down, up - x) | (Equal(x - down, up - x) & Equal(floor, 2 * Floor(floor / 2)));
        return If(AtMost(LeastWithoutFraction, Abs(scaled)), x, If(goesDown, down, up));

        Value Back(Value whole) => If(coarse, whole * unit, whole / unit);
    }

    /// <summary>With the divisor's sign. Veltkamp's split of the divisor makes its multiples exact.</summary>
    private static Value Modulo(Value a, Value b)
    {
        Value spread = (134217729 * b).Named("spread"),
            high = (spread - (spread - b)).Named("high"),
            times = Floor(a / b).Named("times"),
            low = b - high,
            rest = (a - (times * high) - (low.Constant == 0 ? 0 : times * low)).Named("rest");
        return If(Less(rest * Call("Sign", b), 0), rest + b, rest);
    }

    /// <summary>For z ≥ 0, ln(erfc(z)/t) + z² is smooth in t = 2/(2 + z). This is its polynomial in 2t − 1.</summary>
    private static double[] FitErfc()
    {
        double[] angles = [.. Enumerable.Range(0, ErfcTerms).Select(node => Math.PI * (node + 0.5) / ErfcTerms)];
        double[] values = Array.ConvertAll(angles, angle =>
        {
            double t = (1 + Math.Cos(angle)) / 2;
            double z = (2 / t) - 2;
            return Math.Log((z >= 2 ? SpecialFunctions.ScaledErfc(z) : SpecialFunctions.Erfc(z) * Math.Exp(z * z)) / t);
        });
        double[] sum = new double[ErfcTerms],
            before = new double[ErfcTerms],
            chebyshev = new double[ErfcTerms];
        chebyshev[0] = 1;
        for (int k = 0; k < ErfcTerms; k++)
        {
            double weight = values.Select((value, node) => value * Math.Cos(k * angles[node])).Sum();
            var next = new double[ErfcTerms];
            for (int power = 0; power < ErfcTerms; power++)
            {
                sum[power] += (k == 0 ? 1 : 2) * weight / ErfcTerms * chebyshev[power];
                next[power] = (power == 0 ? 0 : (k == 0 ? 1 : 2) * chebyshev[power - 1]) - before[power];
            }

            (before, chebyshev) = (chebyshev, next);
        }

        return sum;
    }

    private static Value LogHalfErfc(Value x)
    {
        Value t = (2 / (2 + Abs(x))).Named("t"),
            polynomial = Horner(((2 * t) - 1).Named("u"), ErfcPolynomial.Value.Select(term => (Value)term)),
            logTail = (Log(t / 2) - (x * x) + polynomial).Named("logTail");
        return If(Less(x, 0), Call("Log1P", -Exp(logTail)), logTail);
    }

    private static Value Erf(Value x) =>
        If(
            Less(Abs(x), 0.05),
            2 / Math.Sqrt(Math.PI) * x * Horner(x * x, [1, -1.0 / 3, 1.0 / 10, -1.0 / 42, 1.0 / 216]),
            Call("Sign", x) * (1 - (2 * Exp(Call("LogHalfErfc", Abs(x)))))
        );

    /// <summary>Newton's steps on the logarithm of the smaller tail, from a start that is within 0.25.</summary>
    private static Value NormalQuantile(Value p)
    {
        Value logTail = Log(Call("Min", p, 1 - p)).Named("logTail"),
            z = Sqrt(-2 * logTail - (2 * Math.Log(2))).Named("z");
        for (int step = 0; step < 5; step++)
        {
            Value reached = Call("LogHalfErfc", z / Math.Sqrt(2)).Named("reached");
            z = (z + ((reached - logTail) * Math.Sqrt(2 * Math.PI) * Exp(reached + (z * z / 2)))).Named("z");
        }

        return Call("Sign", p - 0.5) * z;
    }

    private static Value LogGamma(Value x)
    {
        Value positive = If(Less(0, x), x, 1 - x).Named("positive"),
            isSmall = Less(positive, AsymptoticFrom),
            small = If(isSmall, positive, 1).Named("small"),
            skipped = Enumerable.Range(1, AsymptoticFrom - 1).Aggregate(small, (product, k) => product * (small + k)),
            z = If(isSmall, positive + AsymptoticFrom, positive).Named("z"),
            series = Horner(
                (1 / z / z).Named("inverseSquare"),
                Bernoulli.Select((number, k) => (Value)(number / ((2 * k) + 2) / ((2 * k) + 1)))
            );
        Value stirling = Sum([
                (z - 0.5) * Log(z),
                -z,
                Math.Log(2 * Math.PI) / 2,
                series / z,
                -If(isSmall, Log(skipped), 0),
            ])
            .Named("stirling");
        return If(Less(0, x), stirling, If(Less(Floor(x), x), Log(Math.PI / Abs(SinPi(x))) - stirling, Missing));
    }

    /// <summary>For a positive argument; otherwise missing.</summary>
    private static Value Polygamma(int order, Value x)
    {
        int shift = AsymptoticFrom + (2 * order);
        Value z = If(Less(0, x), x + shift, Missing).Named("z");
        List<Value> series = [];
        double factor = 1;
        for (int k = 1; k <= Bernoulli.Length; k++)
        {
            factor *= (order + (2.0 * k) - 1) * (k == 1 ? 1 : order + (2.0 * k) - 2) / (2 * k * ((2 * k) - 1));
            series.Add(Bernoulli[k - 1] * factor);
        }

        Value inverseSquare = (1 / z / z).Named("inverseSquare"),
            tail = (0.5 / z) + (inverseSquare * Horner(inverseSquare, series));
        Value sum = Sum([
            order == 0 ? tail - Log(z) : (tail + (1.0 / order)) * Call("Pow", z, -order),
            .. Enumerable.Range(0, shift).Select(k => order == 0 ? 1 / (x + k) : Call("Pow", x + k, -order - 1)),
        ]);
        return Enumerable.Range(1, order).Aggregate(-1.0, (product, next) => -product * next) * sum;
    }
}
