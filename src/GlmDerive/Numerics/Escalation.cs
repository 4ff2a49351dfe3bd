using GlmDerive.Runtime;

namespace GlmDerive.Numerics;

/// <summary>Arithmetic that can be done in any precision.</summary>
internal interface ICalculation
{
    void Run<T>(ReadOnlySpan<T> inputs, Span<T> outputs)
        where T : struct, IReal<T>;
}

/// <summary>
/// Does a calculation for one row in the least precision that gives twelve digits: doubles, then double-doubles, then
/// as many bits as it takes. No rewriting can make every user's formula stable everywhere, and this does.
/// </summary>
internal static class Escalation
{
    public const double Tolerance = 1e-12;

    /// <summary>An error below this is none: the value has underflowed.</summary>
    public const double Vanishing = 1e-305;

    /// <summary>An error in a logarithm that changes the number in its tenth digit.</summary>
    public const double NegligibleInLog = 1e-10;

    private const int FewestBits = 192;
    private const int MostBits = 1536;

    public static double One<TCalculation>(TCalculation calculation, ReadOnlySpan<double> inputs)
        where TCalculation : struct, ICalculation
    {
        Span<double> output = stackalloc double[1];
        Run(calculation, inputs, output);
        return output[0];
    }

    /// <summary>
    /// Fills the outputs. An error below <paramref name="negligible"/> is accepted whatever the value.
    /// </summary>
    public static void Run<TCalculation>(
        TCalculation calculation,
        ReadOnlySpan<double> inputs,
        Span<double> outputs,
        double negligible = Vanishing
    )
        where TCalculation : struct, ICalculation
    {
        Span<Bounded> bounded = stackalloc Bounded[outputs.Length];
        calculation.Run(Bounded.Exact(inputs, stackalloc Bounded[inputs.Length]), bounded);
        for (int index = 0; index < outputs.Length; index++)
        {
            outputs[index] = bounded[index].Value[0];
        }

        if (Holds(bounded, outputs, 1, negligible))
        {
            return;
        }

        Span<DoubleDouble> doubled = stackalloc DoubleDouble[inputs.Length + outputs.Length];
        for (int index = 0; index < inputs.Length; index++)
        {
            doubled[index] = inputs[index];
        }

        calculation.Run<DoubleDouble>(doubled[..inputs.Length], doubled[inputs.Length..]);
        for (int index = 0; index < outputs.Length; index++)
        {
            outputs[index] = doubled[inputs.Length + index].High[0];
        }

        if (!Holds(bounded, outputs, DoubleDouble.ErrorShare, negligible))
        {
            Exactly(calculation, inputs, outputs);
        }
    }

    /// <summary>
    /// Doubles the precision until two results agree. Where the formula is 0/0 or ∞ − ∞, it moves an input by an amount
    /// that falls as the precision rises, and so takes the limit.
    /// </summary>
    public static void Exactly<TCalculation>(
        TCalculation calculation,
        ReadOnlySpan<double> inputs,
        Span<double> outputs
    )
        where TCalculation : struct, ICalculation
    {
        if (!Array.TrueForAll(inputs.ToArray(), double.IsFinite))
        {
            return;
        }

        (double[] given, int count) = (inputs.ToArray(), outputs.Length);
        int[] moves = new int[given.Length];
        BigFloat[] earlier = At(FewestBits, moves);
        foreach (int[] nudge in Nudges(given.Length).TakeWhile(_ => Undefined(earlier) > 0))
        {
            if (At(FewestBits, nudge) is var nudged && Undefined(nudged) < Undefined(earlier))
            {
                (earlier, moves) = (nudged, nudge);
            }
        }

        Refine(earlier, moves).CopyTo(outputs);

        // A root that is 0 comes out as rounding noise, and so does a formula that is 0/0 there. Noise passes for 0 or
        // ∞, but a true one would also be the limit from beside.
        if (!moves.Any(move => move != 0) && outputs.ContainsAny(0, double.PositiveInfinity, double.NegativeInfinity))
        {
            moves[0] = 1;
            double[] beside = Refine(At(FewestBits, moves), moves);
            for (int index = 0; index < count; index++)
            {
                bool isDoubtful = outputs[index] == 0 || double.IsInfinity(outputs[index]);
                outputs[index] = isDoubtful && double.IsNormal(beside[index]) ? beside[index] : outputs[index];
            }
        }

        double[] Refine(BigFloat[] rough, int[] nudge)
        {
            BigFloat[] fine = At(2 * FewestBits, nudge);
            for (
                int bits = 4 * FewestBits;
                bits <= MostBits && !rough.Zip(fine, Agree).All(agrees => agrees);
                bits *= 2
            )
            {
                (rough, fine) = (fine, At(bits, nudge));
            }

            return [.. rough.Zip(fine, Settle)];
        }

        BigFloat[] At(int bits, int[] nudge)
        {
            BigFloat.Precision = bits;
            var results = new BigFloat[count];
            calculation.Run<BigFloat>(
                [
                    .. given.Select(
                        (input, index) =>
                            input + ((BigFloat)nudge[index] * (input == 0 ? 1 : Math.Abs(input))).Scaled(-bits / 4)
                    ),
                ],
                results
            );
            return results;
        }
    }

    private static bool Holds(
        ReadOnlySpan<Bounded> bounded,
        ReadOnlySpan<double> values,
        double share,
        double negligible
    )
    {
        for (int index = 0; index < values.Length; index++)
        {
            double error = bounded[index].Error[0] * Bounded.Unit * share;
            if (!(double.IsFinite(error) && error <= (Tolerance * Math.Abs(values[index])) + negligible))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Each input alone either way, then all at once.</summary>
    private static IEnumerable<int[]> Nudges(int inputs) =>
        [
            .. Enumerable
                .Range(0, 2 * inputs)
                .Select(choice =>
                    Enumerable
                        .Range(0, inputs)
                        .Select(index =>
                            index != choice / 2 ? 0
                            : choice % 2 == 0 ? 1
                            : -1
                        )
                        .ToArray()
                ),
            [.. Enumerable.Range(1, inputs)],
            [.. Enumerable.Range(-inputs, inputs)],
        ];

    private static int Undefined(BigFloat[] results) => results.Count(result => double.IsNaN(result.ToDouble()));

    /// <summary>Two zeros or two infinities do not agree, since each may be all that rounding left.</summary>
    private static bool Agree(BigFloat earlier, BigFloat later) =>
        BigFloat.Less(BigFloat.Abs(earlier - later), BigFloat.Abs(later).Scaled(-50))
        || Undefined([earlier, later]) == 2;

    /// <summary>What still shrinks or grows at the highest precision is on its way to 0 or ∞.</summary>
    private static double Settle(BigFloat earlier, BigFloat later) =>
        Agree(earlier, later) || !later.IsFinite || !earlier.IsFinite || earlier.IsZero ? later.ToDouble()
        : BigFloat.Less(BigFloat.Abs(later), 0.75 * BigFloat.Abs(earlier)) ? 0
        : BigFloat.Less(1.5 * BigFloat.Abs(earlier), BigFloat.Abs(later))
            ? Math.CopySign(double.PositiveInfinity, later.ToDouble())
        : later.ToDouble();
}
