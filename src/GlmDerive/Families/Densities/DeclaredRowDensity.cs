using System.Runtime.CompilerServices;
using GlmDerive.Numerics;
using GlmDerive.Runtime;

namespace GlmDerive.Families.Densities;

/// <summary>
/// A generated density under its links. The links, the formulas and the chain rule all run in one kind of number, so
/// that digits which cancel as a parameter nears the end of its set are seen, and found again in higher precision.
/// </summary>
[SkipLocalsInit]
internal sealed class DeclaredRowDensity : RowDensity
{
    private readonly DensityFormulas formulas;
    private readonly LinkedParameter[] free;
    private readonly int valueCount;

    /// <summary>1 for a family, whose declared parameter comes before the symbols that a caller gives.</summary>
    private readonly int hidden;

    private readonly Reparametrisation? reparametrisation;
    private readonly (Family Family, RowModel Model, Coordinate From)? family;

    public DeclaredRowDensity(Distribution distribution, IEnumerable<(string Parameter, Link? Link)> parameters)
        : this(
            distribution.Definition,
            [.. parameters.Select(parameter => Linked(distribution, parameter.Parameter, parameter.Link))],
            0
        )
    { }

    public DeclaredRowDensity(Family family, Link link, bool nuisanceIsFree, Link? nuisanceLink, bool isWeighted)
        : this(
            family.General,
            [new(family.General, 0, "mean", link), .. Nuisance(family, nuisanceIsFree, nuisanceLink)],
            1
        )
    {
        isWeighted &= family.DispersionIndex >= 0;
        Coordinate from =
            link.Definition is null ? Coordinate.Canonical
            : link.Parameter is null ? Coordinate.Mean
            : Coordinate.Parameter;
        bool givesParameter =
            from == Coordinate.Parameter || (from == Coordinate.Mean && family.Definition.ParameterIsMean);
        this.family = (family, family.Bind(link), from);
        reparametrisation =
            givesParameter && !isWeighted ? null : family.Definition.NewReparametrisation(from, isWeighted);
        WeightSymbol = isWeighted ? family.Symbols.Count : null;
    }

    private DeclaredRowDensity(DistributionDefinition density, LinkedParameter[] free, int hidden)
    {
        (formulas, valueCount, this.free, this.hidden) = (density.Formulas, density.Symbols.Length, free, hidden);
        Predictors = [.. free.Select(parameter => parameter.Predictor)];
        double[] unknown = [.. density.Symbols.Select(_ => double.NaN)];
        ValueSet support = formulas.SupportOf(unknown);
        IsDiscrete = support.Step != 0;
        MayHaveMassAtZero = IsDiscrete || formulas.MassPointsOf(unknown).Any(point => point is 0 or double.NaN);
    }

    public override IReadOnlyList<DensityPredictor> Predictors { get; }

    public override int SymbolCount => valueCount - hidden + (WeightSymbol is null ? 0 : 1);

    public override int? WeightSymbol { get; }

    public override bool IsDiscrete { get; }

    public override bool MayHaveMassAtZero { get; }

    public override void Evaluate(Probability which, RowBuffers rows, bool mayBeRough = false)
    {
        if (rows.Count == 0)
        {
            return;
        }

        foreach (LinkedParameter parameter in free)
        {
            if (parameter.Symbol >= hidden)
            {
                rows.Symbol(parameter.Symbol - hidden)[..rows.Count].Clear();
            }
        }

        bool isCostly =
            formulas.Has(DensityTraits.Accumulations)
            || (which != Probability.Density && !formulas.Has(DensityTraits.Tails));
        using DistinctRows? distinct = isCostly ? new(rows, SymbolCount, free.Length) : null;
        RowBuffers evaluated = distinct?.Packed ?? rows;
        Span<RowColumn> inputs = stackalloc RowColumn[free.Length + 1];
        inputs[^1] = RowColumn.Response;
        for (int k = 0; k < free.Length; k++)
        {
            inputs[k] = evaluated.EtaColumn(k);
        }

        LogTerms.Calculate(new Calculation(this, which), evaluated, inputs, free.Length, mayBeRough);
        distinct?.CopyTermsBack();
    }

    public override RowDistribution At(ReadOnlySpan<double> etas, ReadOnlySpan<double> symbols)
    {
        var values = new Bounded[valueCount];
        Link(Exact(etas), Exact(symbols), values, new Bounded[2 * free.Length]);
        reparametrisation?.Apply<Bounded>(values, WeightSymbol is { } weight ? symbols[weight] : 1);
        bool isValid = IsValid<Bounded>(values).Value[0] > 0;
        return new DeclaredRowDistribution(
            formulas,
            [.. values.Select(value => isValid ? value.Value[0] : double.NaN)]
        );
    }

    public override (double Value, double Slope) ValueOf(int k, ReadOnlySpan<double> etas, ReadOnlySpan<double> symbols)
    {
        (Bounded[] values, Bounded[] slopes) = (new Bounded[valueCount], new Bounded[2 * free.Length]);
        Link(Exact(etas), Exact(symbols), values, slopes);
        return k == 0 && family is (_, var model, Coordinate.Canonical)
            ? model.Predict(PredictedQuantity.Mean, etas[0], [.. values.Skip(1).Select(value => value.Value[0])])
            : (values[free[k].Symbol].Value[0], slopes[k].Value[0]);
    }

    public override double PredictorOf(int k, double value, ReadOnlySpan<double> symbols) =>
        !SetOf(k, symbols).Bounds(value) ? double.NaN
        : k == 0 && family is (_, var model, Coordinate.Canonical) ? model.Predictor(value, symbols[..(valueCount - 1)])
        : free[k].PredictorOf(value, Values(symbols));

    public override ValueSet SetOf(int k, ReadOnlySpan<double> symbols) =>
        k == 0 && family is (var owner, _, not Coordinate.Parameter)
            ? owner.Scalars.Set(FamilySet.Mean, symbols[..(valueCount - 1)])
            : formulas.SetOf(free[k].Symbol, Values(symbols));

    public override ValueSet SymbolSet(int symbol, ReadOnlySpan<double> symbols) =>
        formulas.SetOf(symbol + hidden, Values(symbols));

    public override bool Admits(double y, ReadOnlySpan<double> symbols) =>
        Support(symbols).Contains(y)
        || (formulas.Has(DensityTraits.Masses) && formulas.MassPointsOf(Values(symbols)).Contains(y));

    public override ValueSet Support(ReadOnlySpan<double> symbols)
    {
        // A set symbol stays as it is, so an end that is the same at very different free parameters does not move.
        double[] values = Values(symbols);
        ValueSet support = At(0.3);
        foreach (double u in formulas.Has(DensityTraits.MovingBreaks) ? (ReadOnlySpan<double>)[-3, 3] : [])
        {
            ValueSet other = At(u);
            support = support with
            {
                Lower = other.Lower == support.Lower ? support.Lower : double.NegativeInfinity,
                Upper = other.Upper == support.Upper ? support.Upper : double.PositiveInfinity,
            };
        }

        return support;

        ValueSet At(double u) => formulas.SupportOf(Place(values, free, u));
    }

    public override (bool End, bool Kink) Moves(int k, ReadOnlySpan<double> symbols)
    {
        double[] values = Place(Values(symbols), free, 0.3),
            moved = Place([.. values], [free[k]], 1.1);
        return formulas.Has(DensityTraits.MovingBreaks) && !IsDiscrete
            ? (formulas.SupportOf(values) != formulas.SupportOf(moved), !Breaks(values).SequenceEqual(Breaks(moved)))
            : default;

        IEnumerable<double> Breaks(double[] at) => formulas.Breaks(Exact(at)).Select(point => point.Value[0]);
    }

    private static LinkedParameter Linked(Distribution distribution, string name, Link? link)
    {
        DistributionDefinition density = distribution.Definition;
        int symbol = Array.IndexOf(density.Symbols, (name, true));
        if (symbol < 0)
        {
            throw new GlmInputException(
                "unknown-symbol",
                $"The {density.Name} distribution has no parameter '{name}'. It has "
                    + string.Join(", ", density.Symbols.Where(other => other.IsParameter).Select(other => other.Name))
                    + "."
            );
        }

        link =
            link?.Parameter is null || link.Parameter == name
                ? (link ?? Array.Find(density.Links, declared => declared.Parameter == name))?.Plain
                : throw new GlmInputException(
                    "invalid-link",
                    $"The link {link.Name} is written around '{link.Parameter}', but this part models "
                        + $"'{name}'. Write {link.Plain.Name}({name})."
                );
        return new LinkedParameter(density, symbol, name, link).Checked($"the {density.Name} distribution");
    }

    private static LinkedParameter[] Nuisance(Family family, bool isFree, Link? link) =>
        isFree && family.Definition.NuisanceIndex is >= 0 and var index
            ?
            [
                new LinkedParameter(family.General, 1 + index, family.Symbols[index].Name, link?.Plain).Checked(
                    $"the {family.Name} family"
                ),
            ]
            : [];

    private static ReadOnlySpan<Bounded> Exact(ReadOnlySpan<double> values) =>
        Bounded.Exact(values, new Bounded[values.Length]);

    /// <summary>Puts some parameters near a place on the line that their sets are mapped from.</summary>
    private double[] Place(double[] values, ReadOnlySpan<LinkedParameter> parameters, double u)
    {
        foreach (LinkedParameter parameter in parameters)
        {
            ValueSet set = formulas.SetOf(parameter.Symbol, values);
            values[parameter.Symbol] = new IntervalMap(set.Lower, set.Upper).ValueAt(
                u * (1 + (0.1 * parameter.Symbol))
            );
        }

        return values;
    }

    private double[] Values(ReadOnlySpan<double> symbols) =>
        [.. new double[hidden], .. symbols[..(valueCount - hidden)]];

    /// <summary>
    /// Fills the density's symbols from the links, and each link's slope and then each one's curvature.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Link<T>(ReadOnlySpan<T> etas, ReadOnlySpan<T> symbols, Span<T> values, Span<T> slopes)
        where T : struct, IReal<T>
    {
        for (int index = 0; index < values.Length; index++)
        {
            values[index] = index < hidden ? 0 : symbols[index - hidden];
        }

        for (int k = 0; k < free.Length; k++)
        {
            free[k].At<T>(etas[k], values, out values[free[k].Symbol], out slopes[k], out slopes[free.Length + k]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T IsValid<T>(ReadOnlySpan<T> values)
        where T : struct, IReal<T>
    {
        T isValid = 1;
        foreach (LinkedParameter parameter in free)
        {
            isValid = T.IfLess(0, parameter.IsValid(values), isValid, 0);
        }

        return isValid;
    }

    /// <summary>Each η, y, symbols → the logarithm, its gradient and its negative Hessian.</summary>
    private readonly struct Calculation(DeclaredRowDensity density, Probability which) : ICalculation
    {
        public void Run<T>(ReadOnlySpan<T> inputs, Span<T> outputs)
            where T : struct, IReal<T>
        {
            (LinkedParameter[] free, int count) = (density.free, density.free.Length);
            Unsafe.SkipInit(out Room<T> valueRoom);
            Unsafe.SkipInit(out Room<T> slopeRoom);
            Unsafe.SkipInit(out Room<T> termRoom);
            Span<T> values = Room<T>.Take(ref valueRoom, density.valueCount),
                slopes = Room<T>.Take(ref slopeRoom, 2 * count);
            int variables = count == 0 ? 0 : density.formulas.Parameters.Length;
            Span<T> terms = Room<T>.Take(ref termRoom, TermLayout.Count(variables));
            density.Link(inputs, inputs[(count + 1)..], values, slopes);
            T isValid = density.reparametrisation is null
                ? Declared(inputs[count], values, terms)
                : Reparametrised(
                    inputs[count],
                    values,
                    density.WeightSymbol is { } weight ? inputs[count + 1 + weight] : 1,
                    terms
                );
            outputs[0] = terms[0];
            for (int k = 0, next = 1 + count; k < count; k++)
            {
                T gradient = terms[TermLayout.Gradient(free[k].Derivative)];
                outputs[TermLayout.Gradient(k)] = gradient * slopes[k];
                for (int j = 0; j <= k; j++)
                {
                    T second =
                        terms[TermLayout.Hessian(variables, free[k].Derivative, free[j].Derivative)]
                        * slopes[k]
                        * slopes[j];
                    outputs[next++] = j == k ? -(second + (gradient * slopes[count + k])) : -second;
                }
            }

            if (!T.AllLess(0, isValid))
            {
                DensityTerms.KeepWhere(isValid, LogTerms.Invalid, outputs);
            }
        }

        /// <summary>The terms in the declared parameters. Gives 1 in the lanes where those are valid.</summary>
        private T Declared<T>(T y, Span<T> values, Span<T> terms)
            where T : struct, IReal<T>
        {
            T isValid = density.IsValid<T>(values);
            if (!T.AllLess(0, isValid))
            {
                // A NaN ends every iteration at once, which a value outside its set might not.
                foreach (LinkedParameter parameter in density.free)
                {
                    values[parameter.Symbol] = T.IfLess(0, isValid, values[parameter.Symbol], double.NaN);
                }
            }

            density.formulas.LogProbability<T>(which, y, values, terms);
            return isValid;
        }

        /// <summary>
        /// The terms in what the links give, by the chain rule through the change to the declared parameters.
        /// </summary>
        [MethodImpl(MethodImplOptions.NoInlining)]
        private T Reparametrised<T>(T y, Span<T> given, T weight, Span<T> terms)
            where T : struct, IReal<T>
        {
            (int[] parameters, int count) = (density.formulas.Parameters, density.free.Length);
            Unsafe.SkipInit(out Room<T> valueRoom);
            Unsafe.SkipInit(out Room<T> termRoom);
            Unsafe.SkipInit(out Room<Jet<T>> jetRoom);
            Span<T> values = Room<T>.Take(ref valueRoom, given.Length),
                declared = Room<T>.Take(ref termRoom, terms.Length);
            Span<Jet<T>> jets = Room<Jet<T>>.Take(ref jetRoom, given.Length);
            T isValid = 0;
            for (int k = 0; k < count; k++)
            {
                for (int j = 0; j <= k; j++)
                {
                    for (int index = 0; index < jets.Length; index++)
                    {
                        jets[index] = Jet<T>.Variable(given[index], index == parameters[k], index == parameters[j]);
                    }

                    density.reparametrisation!.Apply(jets, Jet<T>.Constant(weight));
                    if (k == 0)
                    {
                        for (int index = 0; index < jets.Length; index++)
                        {
                            values[index] = jets[index].Value;
                        }

                        isValid = Declared(y, values, declared);
                    }

                    (terms[TermLayout.Gradient(k)], terms[TermLayout.Hessian(parameters.Length, k, j)]) = Chain<T>(
                        declared,
                        jets,
                        parameters.AsSpan(0, count),
                        parameters.Length
                    );
                }
            }

            terms[0] = declared[0];
            return isValid;
        }

        /// <summary>The derivative in the jets' first direction, and the mixed one.</summary>
        private static (T First, T Second) Chain<T>(
            ReadOnlySpan<T> declared,
            ReadOnlySpan<Jet<T>> jets,
            ReadOnlySpan<int> moving,
            int variables
        )
            where T : struct, IReal<T>
        {
            T first = 0,
                second = 0;
            for (int a = 0; a < moving.Length; a++)
            {
                first += declared[TermLayout.Gradient(a)] * jets[moving[a]].First;
                second += declared[TermLayout.Gradient(a)] * jets[moving[a]].Second;
                for (int b = 0; b < moving.Length; b++)
                {
                    second +=
                        declared[TermLayout.Hessian(variables, a, b)] * jets[moving[a]].First * jets[moving[b]].Other;
                }
            }

            return (first, second);
        }
    }
}
