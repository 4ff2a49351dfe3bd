using System.Numerics;
using System.Runtime.Intrinsics;
using GlmDerive.Numerics;
using Lanes = System.Numerics.Vector<double>;
using Wide = GlmDerive.Numerics.Wide;

namespace GlmDerive.Families.Calculations;

/// <summary>What an output's error is measured against.</summary>
internal enum Accuracy
{
    /// <summary>Its own value.</summary>
    Own,

    /// <summary>
    /// The block's typical value. A difference such as a residual is as good as its terms, so double-doubles always
    /// settle it.
    /// </summary>
    Difference,

    /// <summary>The same, a hundred times finer, for what a line search compares.</summary>
    Objective,

    /// <summary>1, or the block's typical value.</summary>
    Logarithm,

    /// <summary>
    /// Its own value, since the complement of a probability near 1 is taken from it. Double-doubles settle it to an
    /// absolute error.
    /// </summary>
    LogProbability,

    /// <summary>The block's typical value. Double-doubles settle it to an absolute error.</summary>
    Derivative,
}

/// <summary>
/// Does a calculation for a block of rows in vectors of doubles, and again in higher precision for the rows whose error
/// bounds are too wide. Its inputs are some columns and then the symbols; the first <paramref name="movable"/> are
/// those that may be moved to take a limit.
/// </summary>
internal readonly ref struct BlockEscalation<TCalculation>(
    TCalculation calculation,
    RowBuffers rows,
    ReadOnlySpan<RowColumn> given,
    ReadOnlySpan<(RowColumn Column, Accuracy Accuracy)> wanted,
    int movable = 1
)
    where TCalculation : struct, ICalculation
{
    /// <summary>For bounds, which are some ten times the errors that occur.</summary>
    private const double Tolerance = 1e-10;

    /// <summary>An error that no sum of log-likelihoods or of their derivatives can show.</summary>
    private const double Imperceptible = 1e-12;

    /// <summary>The square of e to this power is still a double.</summary>
    private const double Far = 300;

    private readonly ReadOnlySpan<RowColumn> given = given;
    private readonly ReadOnlySpan<(RowColumn Column, Accuracy Accuracy)> wanted = wanted;

    private int InputCount => given.Length + rows.SymbolCount;

    /// <param name="mayBeRough">Finite values will do, however few their digits.</param>
    public void Run(bool mayBeRough)
    {
        Span<nuint> from = stackalloc nuint[InputCount],
            to = stackalloc nuint[wanted.Length];
        for (int index = 0; index < from.Length; index++)
        {
            // The rest of the last vector repeats the last row, so that it needs no more care than that row does.
            Input(index)[rows.Count..rows.PaddedCount].Fill(Input(index)[rows.Count - 1]);
            from[index] = rows.OffsetOf(Input(index));
        }

        for (int index = 0; index < to.Length; index++)
        {
            to[index] = rows.OffsetOf(Output(index));
        }

        if (mayBeRough && IsFiniteWithoutBounds(from, to))
        {
            return;
        }

        InDoubles(from, to);
        Span<double> floors = stackalloc double[wanted.Length];
        bool settled = true;
        for (int output = 0; output < wanted.Length; output++)
        {
            settled &= IsSettled(output, out floors[output]);
        }

        if (!settled)
        {
            Repair(floors);
        }
    }

    private Span<double> Input(int index) =>
        index < given.Length ? rows[given[index]] : rows.Symbol(index - given.Length);

    private Span<double> Output(int index) => rows[wanted[index].Column];

    /// <summary>The share of a value that its error, in rounding units, may reach.</summary>
    private double Share(int output) =>
        wanted[output].Accuracy switch
        {
            Accuracy.Objective => Tolerance / 100,
            Accuracy.LogProbability => Tolerance / 10,
            _ => Tolerance,
        } / Bounded.Unit;

    private bool IsFiniteWithoutBounds(ReadOnlySpan<nuint> from, ReadOnlySpan<nuint> to) =>
        Vector512.IsHardwareAccelerated
            ? Wide.Strips.RunUnbounded(calculation, ref rows.Start, rows.PaddedCount, from, to)
            : Strips.RunUnbounded(calculation, ref rows.Start, rows.PaddedCount, from, to);

    private void InDoubles(ReadOnlySpan<nuint> from, ReadOnlySpan<nuint> to)
    {
        Span<nuint> errors = stackalloc nuint[to.Length];
        for (int index = 0; index < errors.Length; index++)
        {
            errors[index] = rows.OffsetOf(rows.Errors(index));
        }

        if (Vector512.IsHardwareAccelerated)
        {
            Wide.Strips.RunBounded(calculation, ref rows.Start, rows.PaddedCount, from, to, errors);
        }
        else
        {
            Strips.RunBounded(calculation, ref rows.Start, rows.PaddedCount, from, to, errors);
        }
    }

    /// <summary>
    /// Whether an output is good for the whole block; and the error, in rounding units, that any of its rows may have.
    /// </summary>
    private bool IsSettled(int output, out double floor)
    {
        const double Least = Escalation.Vanishing / Bounded.Unit;
        (int count, double share, Accuracy accuracy) = (rows.PaddedCount, Share(output), wanted[output].Accuracy);
        (bool areWithin, double sizes, double errors) = Vector512.IsHardwareAccelerated
            ? Wide.Strips.Summarise(Output(output)[..count], rows.Errors(output), share, Least)
            : Strips.Summarise(Output(output)[..count], rows.Errors(output), share, Least);
        double typical = accuracy is Accuracy.Own or Accuracy.LogProbability
            ? 0
            : (sizes / count) + (accuracy == Accuracy.Logarithm ? 0.1 : 0);
        floor = Least + (share * typical);
        return double.IsFinite(errors) && (areWithin || errors <= floor * count);
    }

    private bool Holds(int output, double value, double error, ReadOnlySpan<double> floors) =>
        double.IsFinite(error) && error <= (Share(output) * Math.Abs(value)) + floors[output];

    private bool HoldsInDoubleDouble(int output, double value, double error, ReadOnlySpan<double> floors) =>
        wanted[output].Accuracy switch
        {
            Accuracy.Difference or Accuracy.Objective => double.IsFinite(error) && !double.IsNaN(value),
            Accuracy.LogProbability
            or Accuracy.Derivative when error * DoubleDouble.ErrorShare * Bounded.Unit < Imperceptible => !double.IsNaN(
                value
            ),
            _ => Holds(output, value, error * DoubleDouble.ErrorShare, floors),
        };

    private void Repair(ReadOnlySpan<double> floors)
    {
        Span<int> imprecise = stackalloc int[RowBuffers.Capacity];
        int count = 0;
        for (int row = 0; row < rows.Count; row++)
        {
            bool holds = true;
            for (int output = 0; output < wanted.Length; output++)
            {
                holds &= Holds(output, Output(output)[row], rows.Errors(output)[row], floors);
            }

            imprecise[count] = row;
            count += holds ? 0 : 1;
        }

        count = wanted[0].Accuracy == Accuracy.Objective ? SettleTails(imprecise[..count], floors) : count;
        Dictionary<string, double[]> known = [];
        bool overflowed = false;
        Span<DoubleDouble> inputs = stackalloc DoubleDouble[InputCount],
            outputs = stackalloc DoubleDouble[wanted.Length];
        for (int first = 0; first < count; first += Lanes.Count)
        {
            ReadOnlySpan<int> group = imprecise[first..Math.Min(first + Lanes.Count, count)];
            Gather(group, inputs);
            calculation.Run<DoubleDouble>(inputs, outputs);
            for (int lane = 0; lane < group.Length; lane++)
            {
                int row = group[lane];
                bool holds = true;
                for (int output = 0; output < wanted.Length; output++)
                {
                    holds &= HoldsInDoubleDouble(
                        output,
                        Output(output)[row] = outputs[output].High[lane],
                        rows.Errors(output)[row],
                        floors
                    );
                }

                // One row that truly overflows spoils a trial step, and then the others need no second opinion.
                if (!holds && !(overflowed && !double.IsFinite(Output(0)[row])) && !FromBothSides(row, floors))
                {
                    Exactly(row, known);
                    overflowed |=
                        wanted[0].Accuracy is Accuracy.Objective or Accuracy.LogProbability
                        && !double.IsFinite(Output(0)[row]);
                }
            }
        }
    }

    /// <summary>
    /// Far out in a tail eᶯ overflows or underflows. A row whose score and weight have vanished by a nearer η has
    /// reached its limit, and takes the values there. Returns how many rows are left, which it moves to the front.
    /// </summary>
    private int SettleTails(Span<int> imprecise, ReadOnlySpan<double> floors)
    {
        Span<Bounded> inputs = stackalloc Bounded[InputCount],
            outputs = stackalloc Bounded[wanted.Length];
        int left = 0;
        foreach (int row in imprecise)
        {
            bool reached = Math.Abs(Input(0)[row]) > Far;
            if (reached)
            {
                for (int index = 0; index < inputs.Length; index++)
                {
                    inputs[index] = index == 0 ? Math.CopySign(Far, Input(0)[row]) : Input(index)[row];
                }

                calculation.Run<Bounded>(inputs, outputs);
                reached = Math.Abs(outputs[1].Value[0]) + outputs[2].Value[0] < 1e-100;
            }

            for (int output = 0; reached && output < wanted.Length; output++)
            {
                reached =
                    output < 3
                        ? Holds(output, outputs[output].Value[0], outputs[output].Error[0], floors)
                            || outputs[output].Error[0] < 1e-80
                        : double.IsFinite(outputs[output].Value[0]);
            }

            for (int output = 0; reached && output < wanted.Length; output++)
            {
                Output(output)[row] = outputs[output].Value[0];
            }

            imprecise[left] = row;
            left += reached ? 0 : 1;
        }

        return left;
    }

    private void Gather(ReadOnlySpan<int> group, Span<DoubleDouble> inputs)
    {
        Span<double> lanes = stackalloc double[Lanes.Count];
        for (int index = 0; index < inputs.Length; index++)
        {
            for (int lane = 0; lane < lanes.Length; lane++)
            {
                lanes[lane] = Input(index)[group[Math.Min(lane, group.Length - 1)]];
            }

            inputs[index] = DoubleDouble.Of(new Lanes(lanes));
        }
    }

    /// <summary>
    /// A removable singularity, as at θ = 0, can hold every row of a starting point. There the values at two distances
    /// to either side extrapolate to the limit, at a hundredth of the cost of taking it.
    /// </summary>
    private bool FromBothSides(int row, ReadOnlySpan<double> floors)
    {
        for (int moved = movable - 1; moved >= 0; moved--)
        {
            if (FromBothSides(row, moved, floors))
            {
                return true;
            }
        }

        return false;
    }

    private bool FromBothSides(int row, int moved, ReadOnlySpan<double> floors)
    {
        Span<double> near = stackalloc double[wanted.Length],
            far = stackalloc double[wanted.Length];
        bool smooth =
            MeanOfSides(row, moved, 1.0 / 2048, floors, near) && MeanOfSides(row, moved, 1.0 / 1024, floors, far);
        for (int output = 0; output < wanted.Length; output++)
        {
            smooth &= AreNear(output, near[output], far[output], 3e-6);
        }

        for (int output = 0; smooth && output < wanted.Length; output++)
        {
            Output(output)[row] = ((4 * near[output]) - far[output]) / 3;
        }

        return smooth;
    }

    private bool AreNear(int output, double a, double b, double share) =>
        Math.Abs(a - b) <= share * (Math.Abs(a) + (wanted[output].Accuracy == Accuracy.Own ? 0 : 1));

    private bool MeanOfSides(int row, int moved, double shift, ReadOnlySpan<double> floors, Span<double> means)
    {
        Span<DoubleDouble> inputs = stackalloc DoubleDouble[InputCount],
            outputs = stackalloc DoubleDouble[wanted.Length];
        Span<Bounded> rough = stackalloc Bounded[InputCount],
            bounds = stackalloc Bounded[wanted.Length];
        Gather([row], inputs);
        inputs[moved] = DoubleDouble.Of(inputs[moved].High + new Lanes(shift).WithElement(0, -shift));
        for (int index = 0; index < inputs.Length; index++)
        {
            rough[index] = new Bounded(inputs[index].High, Lanes.Zero);
        }

        calculation.Run<Bounded>(rough, bounds);
        calculation.Run<DoubleDouble>(inputs, outputs);
        bool good = true;
        for (int output = 0; output < wanted.Length; output++)
        {
            (double left, double right) = (outputs[output].High[0], outputs[output].High[1]);
            good &=
                AreNear(output, left, right, 0.02)
                && HoldsInDoubleDouble(output, left, bounds[output].Error[0] + bounds[output].Error[1], floors);
            means[output] = 0.5 * (left + right);
        }

        return good;
    }

    private void Exactly(int row, Dictionary<string, double[]> known)
    {
        var inputs = new double[InputCount];
        for (int index = 0; index < inputs.Length; index++)
        {
            inputs[index] = Input(index)[row];
        }

        string key = string.Join(' ', inputs);
        if (!known.TryGetValue(key, out double[]? outputs))
        {
            Escalation.Exactly(
                calculation,
                inputs,
                known[key] = outputs = [.. Enumerable.Repeat(double.NaN, wanted.Length)]
            );
        }

        for (int output = 0; output < outputs.Length; output++)
        {
            Output(output)[row] = outputs[output];
        }
    }
}
