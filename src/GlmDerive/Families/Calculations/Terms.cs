using System.Runtime.CompilerServices;
using GlmDerive.Runtime;

namespace GlmDerive.Families.Calculations;

/// <summary>A row's terms with no link in between: derivatives are by θ, μ or the declared parameter itself.</summary>
[SkipLocalsInit]
internal static class Terms<TFamily>
    where TFamily : struct, IFamilyFormulas<TFamily>
{
    public static RowTerms<T> AtTheta<T>(T theta, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T>
    {
        Unsafe.SkipInit(out RowTerms<T> terms);
        TFamily.AtTheta(0, theta, symbols, curved: false, ref terms);
        return terms;
    }

    public static RowTerms<T> AtMean<T>(T statistic, T mu, ReadOnlySpan<T> symbols)
        where T : struct, IReal<T>
    {
        Unsafe.SkipInit(out RowTerms<T> terms);
        Unsafe.SkipInit(out LinkPoint<T> point);
        point.Set(mu, 1, 0, TFamily.MeanParts);
        TFamily.AtMean(statistic, point, symbols, curved: false, ref terms);
        return terms;
    }

    public static RowTerms<T> AtParameter<T>(T statistic, T parameter, ReadOnlySpan<T> symbols, bool curved = false)
        where T : struct, IReal<T>
    {
        Unsafe.SkipInit(out RowTerms<T> terms);
        Unsafe.SkipInit(out LinkPoint<T> point);
        point.Set(parameter, 1, 0, TFamily.ParameterParts);
        TFamily.AtParameter(statistic, point, symbols, curved, ref terms);
        return terms;
    }
}
