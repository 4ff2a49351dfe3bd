namespace GlmDerive.Algebra;

/// <summary>
/// Evaluates together the sums or integrals whose bodies are multiples of one weight, as a normaliser and its
/// derivatives are. They are scaled by the first one's largest term, so that none overflows.
/// </summary>
internal sealed class Accumulations
{
    private const double Tolerance = 1e-12;

    /// <summary>A total with a larger relative error has no value.</summary>
    private const double LeastAccuracy = 1e-7;

    /// <summary>How far beside 0 a term that is 0·∞ there is taken.</summary>
    private const double Nudge = 1e-200;

    private readonly bool isSeries;
    private readonly Symbol index;
    private readonly Symbol? outer;
    private readonly IReadOnlyDictionary<Symbol, double> outerPoint;
    private readonly Dictionary<Symbol, double> point = [];
    private readonly Evaluation inner;
    private readonly List<Func<double, (double Log, double Sign)>> bodies = [];
    private readonly HashSet<Symbol> symbols = [];
    private (double X, int Generation, int Count) known;
    private (double Log, double Sign)[] totals = [];

    /// <summary>Begins with no bodies.</summary>
    /// <param name="first">Gives the index and the kind.</param>
    /// <param name="outer">The variable of the expression that they stand in.</param>
    /// <param name="outerPoint">Its other symbols.</param>
    public Accumulations(Accumulation first, Symbol? outer, IReadOnlyDictionary<Symbol, double> outerPoint) =>
        (isSeries, index, this.outer, this.outerPoint, inner) = (
            first is Series,
            first.Index,
            outer,
            outerPoint,
            new Evaluation(first.Index, point)
        );

    /// <summary>Adds a body, and returns its place among the totals.</summary>
    public int Add(Expr body)
    {
        bodies.Add(inner.LogOf(body));
        symbols.UnionWith(body.FreeSymbols().Where(symbol => symbol != index));
        return bodies.Count - 1;
    }

    public (double Log, double Sign)[] At(double x, int generation, double lower, double upper)
    {
        if (known != (x, generation, bodies.Count))
        {
            foreach (Symbol symbol in symbols)
            {
                point[symbol] = symbol == outer ? x : outerPoint[symbol];
            }

            inner.Forget();
            totals = Total(isSeries ? (Math.Ceiling(lower - 1e-9), Math.Floor(upper + 1e-9), 1) : (lower, upper, 0));
            known = (x, generation, bodies.Count);
        }

        return totals;
    }

    private (double Log, double Sign) Term(int member, double place) =>
        bodies[member](place) is var term && double.IsNaN(term.Log) && place == 0 ? bodies[member](Nudge) : term;

    private (double Log, double Sign)[] Total((double Lower, double Upper, double Step) range)
    {
        // The search for the peak comes first, so the scale is known before any value is asked for.
        double scale = double.NegativeInfinity;
        bool isSearching = true;
        Totals sums = Integration.Over(bodies.Count, Values, LogWeight, range, Tolerance);
        double size = sums.Values.Max(Math.Abs);
        return
        [
            .. sums.Values.Select(
                (total, member) =>
                    sums.Errors[member] <= LeastAccuracy * size && !double.IsNaN(range.Lower - range.Upper)
                        ? (scale + Math.Log(Math.Abs(total)), total < 0 ? -1.0 : 1)
                        : (double.NaN, 1)
            ),
        ];

        double LogWeight(double place)
        {
            Evaluator.Spend(1, inner.Size / bodies.Count);
            double log = Term(0, place).Log;
            scale = isSearching && log > scale && log.IsFinite() ? log : scale;
            return log;
        }

        void Values(double place, double[] values)
        {
            Evaluator.Spend(1, inner.Size);
            (isSearching, scale) = (false, scale.IsFinite() ? scale : 0);
            for (int member = 0; member < bodies.Count; member++)
            {
                (double log, double sign) = Term(member, place);
                values[member] = sign * Math.Exp(log - scale);
            }
        }
    }
}
