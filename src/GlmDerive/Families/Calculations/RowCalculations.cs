using System.Runtime.CompilerServices;
using GlmDerive.Numerics;
using GlmDerive.Runtime;

namespace GlmDerive.Families.Calculations;

/// <summary>
/// η, T, symbols → the objective, the score and the weight, then each extra that is asked for, in the order of
/// <see cref="RowOutputs"/>.
/// </summary>
[SkipLocalsInit]
internal readonly struct SolverTerms<TFamily, TLinkage>(RowOutputs extras) : ICalculation
    where TFamily : struct, IFamilyFormulas<TFamily>
    where TLinkage : ILinkage
{
    public void Run<T>(ReadOnlySpan<T> inputs, Span<T> outputs)
        where T : struct, IReal<T>
    {
        Unsafe.SkipInit(out RowTerms<T> terms);
        TLinkage.At(
            inputs[1],
            inputs[0],
            inputs[2..],
            (extras & (RowOutputs.ObservedWeight | RowOutputs.WeightSlope)) != 0,
            ref terms
        );
        outputs[0] = -(terms.Kernel + terms.Kernel);
        outputs[1] = terms.Residual * terms.ThetaSlope;
        outputs[2] = terms.MeanSlope * terms.ThetaSlope;
        if (extras != RowOutputs.None)
        {
            AddExtras(terms, inputs, outputs);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AddExtras<T>(in RowTerms<T> terms, ReadOnlySpan<T> inputs, Span<T> outputs)
        where T : struct, IReal<T>
    {
        int next = 3;
        if ((extras & RowOutputs.Mean) != 0)
        {
            outputs[next++] = terms.Mean;
        }

        if ((extras & RowOutputs.Deviance) != 0)
        {
            outputs[next++] = TFamily.UnitDeviance(inputs[1], terms, inputs[2..]);
        }

        if ((extras & RowOutputs.Pearson) != 0)
        {
            // Far out in a tail, a row that is fitted exactly has no variance either.
            outputs[next++] = T.IfLess(
                T.Abs(terms.Residual),
                Escalation.Vanishing,
                terms.Residual,
                terms.Residual * T.Abs(terms.ThetaSlope) / T.Sqrt(outputs[2])
            );
        }

        if ((extras & RowOutputs.ObservedWeight) != 0)
        {
            outputs[next++] = outputs[2] - (terms.Residual * terms.ThetaCurvature);
        }

        if ((extras & RowOutputs.WeightSlope) != 0)
        {
            outputs[next] = terms.MeanBend + (terms.ThetaCurvature / terms.ThetaSlope);
        }
    }
}

/// <summary>y, symbols → T(y).</summary>
internal readonly struct StatisticOfResponse<TFamily> : ICalculation
    where TFamily : struct, IFamilyFormulas<TFamily>
{
    public void Run<T>(ReadOnlySpan<T> inputs, Span<T> outputs)
        where T : struct, IReal<T> => outputs[0] = TFamily.Statistic(inputs[0], inputs[1..]);
}

/// <summary>y, symbols → the supremum of ln f.</summary>
internal readonly struct SaturatedDensity<TFamily>(int dispersion) : ICalculation
    where TFamily : struct, IFamilyFormulas<TFamily>
{
    public void Run<T>(ReadOnlySpan<T> inputs, Span<T> outputs)
        where T : struct, IReal<T> =>
        outputs[0] = TFamily.SaturatedDensity(
            inputs[0],
            ExponentialForm<TFamily>.Scale(inputs[1..], dispersion),
            inputs[1..]
        );
}

/// <summary>η, y, symbols → ln f and, if there is room, its derivative by η.</summary>
internal readonly struct DensityAtPredictor<TFamily, TLinkage>(int dispersion) : ICalculation
    where TFamily : struct, IFamilyFormulas<TFamily>
    where TLinkage : ILinkage
{
    public void Run<T>(ReadOnlySpan<T> inputs, Span<T> outputs)
        where T : struct, IReal<T>
    {
        ReadOnlySpan<T> symbols = inputs[2..];
        RowTerms<T> terms = default;
        TLinkage.At(TFamily.Statistic(inputs[1], symbols), inputs[0], symbols, curved: false, ref terms);
        T scale = ExponentialForm<TFamily>.Scale(symbols, dispersion);
        outputs[0] = ExponentialForm<TFamily>.Log(inputs[1], terms.Kernel, scale, symbols);
        if (outputs.Length > 1)
        {
            outputs[1] = terms.Residual * terms.ThetaSlope / scale;
        }
    }
}

/// <summary>η, y, symbols → ln f, its two derivatives by the nuisance symbol, and the mixed one.</summary>
internal readonly struct ShapeTerms<TFamily, TLinkage>(int nuisance, int dispersion) : ICalculation
    where TFamily : struct, IFamilyFormulas<TFamily>
    where TLinkage : ILinkage
{
    public void Run<T>(ReadOnlySpan<T> inputs, Span<T> outputs)
        where T : struct, IReal<T>
    {
        Span<Jet<T>> jets = Scratch<T>.Jets(inputs.Length + 2);
        for (int index = 0; index < inputs.Length; index++)
        {
            jets[index] = index == 2 + nuisance ? Jet<T>.Variable(inputs[index]) : Jet<T>.Constant(inputs[index]);
        }

        new DensityAtPredictor<TFamily, TLinkage>(dispersion).Run<Jet<T>>(jets[..^2], jets[^2..]);
        (outputs[0], outputs[1], outputs[2], outputs[3]) = (
            jets[^2].Value,
            jets[^2].First,
            jets[^2].Second,
            jets[^1].First
        );
    }

    private static class Scratch<T>
        where T : struct, IReal<T>
    {
        [ThreadStatic]
        private static Jet<T>[]? jets;

        public static Span<Jet<T>> Jets(int count) => jets?.Length == count ? jets : jets = new Jet<T>[count];
    }
}

/// <summary>η, symbols → μ or the declared parameter, and its derivative by η.</summary>
internal readonly struct QuantityAtPredictor<TFamily, TLinkage>(bool parameter) : ICalculation
    where TFamily : struct, IFamilyFormulas<TFamily>
    where TLinkage : ILinkage
{
    public void Run<T>(ReadOnlySpan<T> inputs, Span<T> outputs)
        where T : struct, IReal<T>
    {
        RowTerms<T> terms = default;
        TLinkage.At(0, inputs[0], inputs[1..], curved: false, ref terms);
        outputs[0] = parameter ? TLinkage.Parameter(inputs[0], inputs[1..]) : terms.Mean;
        outputs[1] = parameter
            ? terms.ThetaSlope / Terms<TFamily>.AtParameter(0, outputs[0], inputs[1..]).ThetaSlope
            : terms.MeanSlope;
    }
}

/// <summary>μ, symbols → η.</summary>
internal readonly struct PredictorAtMean<TLinkage> : ICalculation
    where TLinkage : ILinkage
{
    public void Run<T>(ReadOnlySpan<T> inputs, Span<T> outputs)
        where T : struct, IReal<T> => outputs[0] = TLinkage.Predictor(inputs[0], inputs[1..]);
}
