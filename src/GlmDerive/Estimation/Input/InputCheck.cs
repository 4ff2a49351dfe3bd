using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GlmDerive.Families;
using GlmDerive.Foundation;
using GlmDerive.LinearAlgebra;
using GlmDerive.Passes.Rows;
using static System.FormattableString;

namespace GlmDerive.Estimation.Input;

/// <summary>
/// Refuses responses, weights and symbols that the family cannot take, and notes counts that are not whole.
/// </summary>
internal sealed class InputCheck
{
    public const string ShiftAdvice = "Shift or rescale the response to lie near 1, as in I(y - 1000) or I(y/1000).";

    /// <summary>
    /// A proportion printed to a few decimals is still a whole number of successes. R allows as much.
    /// </summary>
    private const double ProportionRounding = 1e-3;

    private const double CountRounding = 1e-7;

    public long FractionalCount { get; private set; }

    public string? FirstFractional { get; private set; }

    /// <summary>Tells which input rows take part, with what responses and weights.</summary>
    public ulong Fingerprint { get; private set; }

    public void Add(GlmBlock block)
    {
        SymbolPlan plan = block.Observations.Plan;
        RefuseNegatives(block, block.UserWeights, plan.ExtraNames.FirstOrDefault());
        for (int s = 0; s < plan.ExtraOf.Length; s++)
        {
            if (plan.ExtraOf[s] != RowWeighting.None)
            {
                CheckSymbol(block, s);
            }
        }

        CheckResponse(block);
        Fingerprint += RowFingerprint.Of(block, block.Response, block.UserWeights);
    }

    public void Merge(InputCheck later)
    {
        FractionalCount += later.FractionalCount;
        FirstFractional ??= later.FirstFractional;
        Fingerprint += later.Fingerprint;
    }

    public void Transfer(Archive archive)
    {
        (FractionalCount, Fingerprint) = archive.Value((FractionalCount, Fingerprint));
        FirstFractional = archive.Text(FirstFractional);
    }

    /// <summary>Refuses a negative weight, and a negative count in <c>cbind</c>.</summary>
    public static void RefuseNegatives(RowBlock block, ReadOnlySpan<double> weights, string? weightsColumn)
    {
        RefuseNegative(block, weights, weightsColumn!, "A weight");
        if (!block.Design.Failures.IsEmpty)
        {
            RefuseNegative(
                block,
                block.Design.Response.Span,
                block.Observations.Design.ResponseName!,
                "A number of successes"
            );
            RefuseNegative(
                block,
                block.Design.Failures.Span,
                block.Observations.Design.ResponseName!,
                "A number of failures"
            );
        }
    }

    public static bool IsIn(ValueSet set, double value) =>
        set.Bounds(value) && (set.Step == 0 || IsWhole(value / set.Step, CountRounding));

    private static bool IsWhole(double value, double slack) =>
        Math.Abs(value - Math.Round(value)) <= slack + (1e-14 * Math.Abs(value));

    private static void RefuseNegative(RowBlock block, ReadOnlySpan<double> values, string column, string what)
    {
        if (Spans.Range(values).Least < 0)
        {
            int row = 0;
            while (values[row] >= 0)
            {
                row++;
            }

            throw new GlmInputException(
                "negative-value",
                Invariant($"{block.Place(row)}: '{column}' has the value {values[row]}. ")
                    + Invariant($"{what} cannot be negative; correct the row or remove it."),
                column
            );
        }
    }

    private static void CheckSymbol(GlmBlock block, int symbol)
    {
        GlmObservations observations = block.Observations;
        for (int row = 0; row < block.Count; row++)
        {
            ValueSet set = observations.Model.SymbolSet(symbol, block.SymbolsOf(row));
            double value = block.Terms.Symbol(symbol)[row];
            if (!IsIn(set, value))
            {
                string column = observations.Plan.ExtraNames[observations.Plan.ExtraOf[symbol]],
                    name = observations.Family.Symbols[symbol].Name;
                throw new GlmInputException(
                    "invalid-symbol",
                    Invariant($"{block.Place(row)}: '{column}' has the value {value}, but '{name}' of the ")
                        + Invariant($"{observations.Family.Name} family must be ")
                        + Invariant($"{(set.Step == 0 ? "" : "a whole number ")}in {set with { Step = 0 }}."),
                    column
                );
            }
        }
    }

    private static GlmInputException OutsideSupport(GlmBlock block, int row, string fault)
    {
        GlmObservations observations = block.Observations;
        string advice =
            observations.Plan.Trials != RowWeighting.None && block.Design.Failures.IsEmpty
                ? "For counts out of a total, write cbind(successes, failures) ~ …"
                : "Correct the row, or choose a family that can take it.";
        return new GlmInputException(
            "invalid-response",
            Invariant($"{block.Place(row)}: the response '{observations.Design.ResponseName}' has the value ")
                + Invariant($"{block.Response[row]}, {fault}. {advice}"),
            observations.Design.ResponseName
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool AllWhole(ReadOnlySpan<double> values)
    {
        ReadOnlySpan<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        Vector<double> fractions = default;
        foreach (Vector<double> vector in vectors)
        {
            fractions |= vector - Vector.Floor(vector);
        }

        bool areWhole = fractions == Vector<double>.Zero;
        foreach (double value in values[(vectors.Length * Vector<double>.Count)..])
        {
            areWhole &= double.IsInteger(value);
        }

        return areWhole;
    }

    private void CheckResponse(GlmBlock block)
    {
        GlmObservations observations = block.Observations;
        SymbolPlan plan = observations.Plan;
        ReadOnlySpan<double> response = block.Response;
        bool trialsVary =
            plan.Trials != RowWeighting.None && (!block.UserWeights.IsEmpty || !block.Design.Failures.IsEmpty);
        ValueSet support = observations.Model.Support(observations.Symbols);
        (double least, double greatest) = Spans.Range(response);
        bool supportVaries = plan.RangesVary || (trialsVary && support.Step != 0);
        bool allAreInSupport =
            !supportVaries
            && support.Bounds(least)
            && support.Bounds(greatest)
            && (support.Step == 0 || (support.Step == 1 && AllWhole(response)));
        if (allAreInSupport && double.IsFinite(Spans.Total(block.Terms.Statistic[..block.Count]).Magnitude))
        {
            return;
        }

        if (trialsVary)
        {
            block.UseDensitySymbols(1);
        }

        for (int row = 0; row < response.Length; row++)
        {
            if (block.Prior[row] != 0)
            {
                CheckRow(
                    block,
                    row,
                    plan.RangesVary || trialsVary ? observations.Model.Support(block.SymbolsOf(row)) : support
                );
            }
        }
    }

    private void CheckRow(GlmBlock block, int row, ValueSet support)
    {
        double y = block.Response[row];
        string family = block.Observations.Family.Name;
        if (!support.Bounds(y))
        {
            throw OutsideSupport(
                block,
                row,
                $"which is outside the {family} family's support {support with { Step = 0 }}"
            );
        }

        if (!double.IsFinite(block.Terms.Statistic[row]) && !block.Observations.Plan.EstimatesShape)
        {
            throw new GlmInputException(
                "invalid-response",
                Invariant($"{block.Place(row)}: the response '{block.Observations.Design.ResponseName}' has the ")
                    + Invariant($"value {y}, at which the {family} family's statistic T(y) is not finite, or ")
                    + Invariant($"too large or too small to compute. {ShiftAdvice}"),
                block.Observations.Design.ResponseName
            );
        }

        bool isProportion = block.Observations.Plan.Trials != RowWeighting.None;
        if (
            support.Step != 0
            && !IsWhole(y / support.Step, isProportion && support.Step < 1 ? ProportionRounding : CountRounding)
        )
        {
            FractionalCount++;
            FirstFractional ??= Invariant($"{y} at {block.Place(row)}");
        }
    }
}
