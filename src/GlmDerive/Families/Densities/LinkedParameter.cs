using System.Runtime.CompilerServices;
using GlmDerive.Runtime;

namespace GlmDerive.Families.Densities;

/// <summary>A symbol of a density that follows a predictor through a link.</summary>
[SkipLocalsInit]
internal sealed class LinkedParameter
{
    private readonly DensityFormulas formulas;
    private readonly LinkDefinition link;

    /// <summary>The set where no other symbol bounds it. An end that one does is NaN.</summary>
    private readonly ValueSet set;

    /// <summary>Links a symbol.</summary>
    /// <param name="density">The density.</param>
    /// <param name="symbol">Its place among the density's symbols.</param>
    /// <param name="name">What it models.</param>
    /// <param name="link">Null for the default of the symbol's set.</param>
    public LinkedParameter(DistributionDefinition density, int symbol, string name, Link? link)
    {
        (formulas, Symbol) = (density.Formulas, symbol);
        set = formulas.SetOf(symbol, [.. density.Symbols.Select(_ => double.NaN)]);
        Derivative = Array.IndexOf(formulas.Parameters, symbol);
        Predictor = link is not null
            ? new(name, link)
            : (double.IsInfinity(set.Lower), double.IsInfinity(set.Upper)) switch
            {
                (true, true) => new(name, new IdentityLink()),
                (false, false) => new(name, new LogitLink(), IsRescaled: set is not { Lower: 0, Upper: 1 }),
                _ => new(name, new LogLink(), IsRescaled: set.Lower != 0),
            };
        this.link = Predictor.Link.Definition ?? new IdentityLink().Definition!;
    }

    public int Symbol { get; }

    /// <summary>Its place among the variables that the density's formulas are differentiated by.</summary>
    public int Derivative { get; }

    public DensityPredictor Predictor { get; }

    /// <summary>The value with its two derivatives by η. The value is NaN if η is outside the link's range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void At<T>(T eta, ReadOnlySpan<T> symbols, out T value, out T slope, out T curvature)
        where T : struct, IReal<T>
    {
        Unsafe.SkipInit(out LinkPoint<T> point);
        link.At(eta, LinkParts.Curvature, ref point);
        if (Predictor.IsRescaled)
        {
            (T origin, T width) = Scale(symbols);
            (point.Value, point.Slope) = (origin + (width * point.Value), width * point.Slope);
        }

        (value, slope, curvature) = (point.Value, point.Slope, point.Slope * point.Bend);
    }

    /// <summary>Whether each lane's value is finite and between the ends of the set, as 1 or 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T IsValid<T>(ReadOnlySpan<T> symbols)
        where T : struct, IReal<T>
    {
        (T lower, T upper, T value) = (set.Lower, set.Upper, symbols[Symbol]);
        if (double.IsNaN(set.Lower) || double.IsNaN(set.Upper))
        {
            Bounds<T> bounds = formulas.SymbolSet(Symbol, symbols);
            (lower, upper) = (bounds.Lower, bounds.Upper);
        }

        return T.IfLess(T.Abs(value), double.MaxValue, T.IfLess(value, lower, 0, T.IfLess(upper, value, 0, 1)), 0);
    }

    public double PredictorOf(double value, ReadOnlySpan<double> symbols)
    {
        (Numerics.Bounded origin, Numerics.Bounded width) = Predictor.IsRescaled
            ? Scale(Numerics.Bounded.Exact(symbols, new Numerics.Bounded[symbols.Length]))
            : (0, 1);
        return link.Predictor((value - origin.Value[0]) / width.Value[0]);
    }

    /// <summary>Refuses a link that takes no value of the set.</summary>
    public LinkedParameter Checked(string owner)
    {
        (double least, double most) = link.Means;
        bool isApart = !Predictor.IsRescaled && (set.Upper <= least || set.Lower >= most);
        return Predictor.Link.Definition is null || isApart
                ? throw new GlmInputException(
                    "invalid-link",
                    $"The {Predictor.Link.Plain.Name} link is not defined anywhere in {set}, where "
                        + $"'{Predictor.Name}' of {owner} lies. Use another link, or leave it out for the default."
                )
            : set.Step != 0
                ? throw new GlmInputException(
                    "symbol-not-set",
                    $"'{Predictor.Name}' of {owner} cannot be estimated, because it takes only whole values. Set it: "
                        + Foundation.Advice.Option(
                            "the constructor's argument, or Fix",
                            $"--set {Predictor.Name}=VALUE"
                        )
                        + "."
                )
            : this;
    }

    private (T Origin, T Width) Scale<T>(ReadOnlySpan<T> symbols)
        where T : struct, IReal<T>
    {
        Bounds<T> bounds = formulas.SymbolSet(Symbol, symbols);
        return double.IsInfinity(set.Upper) ? (bounds.Lower, 1)
            : double.IsInfinity(set.Lower) ? (bounds.Upper, -1)
            : (bounds.Lower, bounds.Upper - bounds.Lower);
    }
}
