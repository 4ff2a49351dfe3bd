using System.Runtime.CompilerServices;
using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Planning;
using GlmDerive.Designs.Quantities;
using GlmDerive.Designs.Variables;

namespace GlmDerive.Designs.Reading;

/// <summary>
/// Computes one part's slots and offset from a frame. A plain column in a run of complete rows is passed on as a slice.
/// </summary>
internal sealed class PartReader(
    DesignPart part,
    DesignBlock block,
    Frame frame,
    OffsetStore? offsets,
    bool ignoresGroups
)
{
    private readonly PartPlan plan = part.Plan;
    private readonly SlotPlan slots = part.Slots;
    private readonly ReadOnlyMemory<double>[] values = new ReadOnlyMemory<double>[part.Slots.ValueCount];
    private readonly ReadOnlyMemory<int>[] codes = part.Plan.HasFactors
        ? new ReadOnlyMemory<int>[part.Plan.Variables.Length]
        : [];

    /// <summary>
    /// Fills the block, once the frame shows the complete rows among <paramref name="count"/> from
    /// <paramref name="start"/>.
    /// </summary>
    public void Read(int start, int count)
    {
        (block.Start, block.Count, block.KeptRows) = (start, frame.Count, frame.KeptRows);
        ReadPredictors();
        block.FactorCodes = codes;
        if (offsets?.Find(start, count, frame.Count) is { } stored)
        {
            block.Offset = stored;
        }
        else if (plan.Offsets.Count > 0)
        {
            block.Offset = SumOffsets();
            offsets?.Add(start, count, block.Offset.Span);
        }
    }

    private void ReadPredictors()
    {
        var variables = plan.Variables;
        for (var i = 0; i < variables.Length; i++)
        {
            if (variables[i] is NumberColumns numeric)
            {
                numeric.Evaluate(frame, values.AsSpan(slots.FirstValue[i]));
            }
            else if (ignoresGroups && variables[i] is Factor { IsRandom: true } grouping)
            {
                var unseen = frame.NewCodes();
                unseen.Span.Fill(grouping.Levels.Length);
                codes[i] = unseen;
            }
            else if (variables[i] is Factor factor)
            {
                codes[i] = factor.Encode(frame);
                factor.Contrasts?.Evaluate(codes[i].Span, frame, values.AsSpan(slots.FirstValue[i]));
            }
        }

        for (var i = 0; i < slots.Dense.Length; i++)
        {
            block.Dense[i] = slots.Dense[i].Values is [var only] ? values[only] : Product(slots.Dense[i]);
        }

        for (var i = 0; i < slots.Coded.Length; i++)
        {
            var recipe = slots.Coded[i];
            block.Codes[i] =
                recipe.Factors is [var factor] ? codes[factor]
                : i > 0 && recipe.Factors == slots.Coded[i - 1].Factors ? block.Codes[i - 1]
                : CombineCodes(recipe.Factors);
            block.CodedValues[i] =
                recipe.Values.Length == 0 ? default
                : recipe.Values is [var only] ? values[only]
                : Product(recipe);
        }
    }

    private ReadOnlyMemory<double> Product(SlotRecipe recipe)
    {
        var product = frame.NewNumbers();
        for (var i = 1; i < recipe.Values.Length; i++)
        {
            ChainQuantity.Multiply(
                i == 1 ? values[recipe.Values[0]].Span : product.Span,
                values[recipe.Values[i]].Span,
                product.Span
            );
        }

        if (Frame.IndexOfNonFinite(product.Span) >= 0)
        {
            RefuseOverflow(recipe, product.Span);
        }

        return product;
    }

    private void RefuseOverflow(SlotRecipe recipe, ReadOnlySpan<double> product) =>
        frame.RequireFinite(
            product,
            recipe.Term,
            [.. recipe.Variables.SelectMany(index => plan.Variables[index]!.Inputs)]
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlyMemory<int> CombineCodes(int[] factors)
    {
        var combined = frame.NewCodes();
        var target = combined.Span;
        codes[factors[^1]].Span.CopyTo(target);
        for (var f = factors.Length - 2; f >= 0; f--)
        {
            var radix = ((Factor)plan.Variables[factors[f]]!).Levels.Length;
            var digits = codes[factors[f]].Span;
            for (var i = 0; i < target.Length; i++)
            {
                target[i] = (target[i] * radix) + digits[i];
            }
        }

        return combined;
    }

    private ReadOnlyMemory<double> SumOffsets()
    {
        if (plan.Offsets is [var only])
        {
            return only.Evaluate(frame);
        }

        var sum = frame.NewNumbers();
        var target = sum.Span;
        target.Clear();
        foreach (var offset in plan.Offsets)
        {
            var part = offset.Evaluate(frame).Span;
            for (var i = 0; i < target.Length; i++)
            {
                target[i] += part[i];
            }
        }

        frame.RequireFinite(target, "the sum of the offsets", []);
        return sum;
    }
}
