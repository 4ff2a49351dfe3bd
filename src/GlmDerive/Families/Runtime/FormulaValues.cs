using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace GlmDerive.Runtime;

/// <summary>
/// What a family's formulas read of a <see cref="LinkPoint{T}"/> besides its value and slope. For generated code only.
/// </summary>
[Flags]
[EditorBrowsable(EditorBrowsableState.Never)]
public enum LinkParts
{
    /// <summary>Nothing more.</summary>
    None = 0,

    /// <summary>ln x and its slope.</summary>
    Log = 1,

    /// <summary>1 − x, its logarithm and that logarithm's slope.</summary>
    Complement = 2,

    /// <summary>The second derivatives.</summary>
    Curvature = 4,
}

/// <summary>
/// The mean, or the declared parameter, x at a linear predictor η, with derivatives by η. The link gives 1 − x and the
/// logarithms, since finding them from x would lose a tail. For generated code only.
/// </summary>
/// <typeparam name="T">The kind of number.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public struct LinkPoint<T>
    where T : struct, IReal<T>
{
    /// <summary>x.</summary>
    public T Value { readonly get; set; }

    /// <summary>x′.</summary>
    public T Slope { readonly get; set; }

    /// <summary>x″/x′.</summary>
    public T Bend { readonly get; set; }

    /// <summary>ln x.</summary>
    public T Log { readonly get; set; }

    /// <summary>(ln x)′.</summary>
    public T LogSlope { readonly get; set; }

    /// <summary>(ln x)″.</summary>
    public T LogCurvature { readonly get; set; }

    /// <summary>1 − x.</summary>
    public T Complement { readonly get; set; }

    /// <summary>ln(1 − x).</summary>
    public T LogComplement { readonly get; set; }

    /// <summary>(ln(1 − x))′.</summary>
    public T LogComplementSlope { readonly get; set; }

    /// <summary>(ln(1 − x))″.</summary>
    public T LogComplementCurvature { readonly get; set; }

    /// <summary>Makes this the point of an x that is known only by its value and derivatives.</summary>
    internal void Set(T value, T slope, T bend, LinkParts parts)
    {
        (Value, Slope, Bend) = (value, slope, bend);
        if ((parts & LinkParts.Log) != 0)
        {
            (Log, LogSlope) = (T.Log(value), slope / value);
            LogCurvature = LogSlope * (bend - LogSlope);
        }

        if ((parts & LinkParts.Complement) != 0)
        {
            (Complement, LogComplement, LogComplementSlope) = (1 - value, T.Log1P(-value), slope / (value - 1));
            LogComplementCurvature = LogComplementSlope * (bend - LogComplementSlope);
        }
    }
}

/// <summary>
/// A row's share of the log-likelihood for a = 1, and what its derivatives by η are made of. For generated code only.
/// </summary>
/// <typeparam name="T">The kind of number.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public struct RowTerms<T>
    where T : struct, IReal<T>
{
    /// <summary>T·θ − b(θ).</summary>
    public T Kernel { readonly get; set; }

    /// <summary>μ.</summary>
    public T Mean { readonly get; set; }

    /// <summary>T − μ.</summary>
    public T Residual { readonly get; set; }

    /// <summary>θ′.</summary>
    public T ThetaSlope { readonly get; set; }

    /// <summary>μ′.</summary>
    public T MeanSlope { readonly get; set; }

    /// <summary>θ″.</summary>
    public T ThetaCurvature { readonly get; set; }

    /// <summary>μ″/μ′.</summary>
    public T MeanBend { readonly get; set; }

    /// <summary>
    /// The chain rule, for a variable that has this slope and, if <paramref name="curved"/>, this ratio of second to
    /// first derivative.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    internal void Along(T slope, T bend, bool curved)
    {
        if (curved)
        {
            (ThetaCurvature, MeanBend) = (
                ((ThetaCurvature * slope) + (ThetaSlope * bend)) * slope,
                (MeanBend * slope) + bend
            );
        }

        (ThetaSlope, MeanSlope) = (ThetaSlope * slope, MeanSlope * slope);
    }
}
