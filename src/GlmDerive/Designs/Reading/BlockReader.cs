using System.Runtime.CompilerServices;
using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Planning;
using GlmDerive.Designs.Variables;

namespace GlmDerive.Designs.Reading;

/// <summary>Computes the blocks of a design from a frame.</summary>
internal sealed class BlockReader : IBlockReader
{
    private readonly DesignPlan plan;
    private readonly BlockContents contents;
    private readonly Frame frame;
    private readonly DesignBlock block;
    private readonly PartReader[] parts;

    public BlockReader(DesignEncoding encoding, BlockContents contents, Frame frame, OffsetStore? offsets = null)
    {
        (plan, this.contents, this.frame) = (encoding.Plan, contents, frame);
        parts = new PartReader[encoding.Parts.Length];
        var further = new DesignBlock[parts.Length - 1];
        for (var k = 1; k < parts.Length; k++)
        {
            further[k - 1] = new DesignBlock(encoding.Parts[k].Layout, 0);
            parts[k] = new PartReader(encoding.Parts[k], further[k - 1], frame, null, contents.IgnoresGroups);
        }

        block = new DesignBlock(encoding.Layout, contents.Extras.Length, further);
        parts[0] = new PartReader(encoding.Parts[0], block, frame, offsets, contents.IgnoresGroups);
    }

    public DesignBlock Read(int start, int count)
    {
        frame.LoadComplete(start, count, contents.Filter);
        frame.DropUndefined(contents.Variables);
        foreach (var part in parts)
        {
            part.Read(start, count);
        }

        if (contents.WithResponse)
        {
            ReadResponse();
        }

        for (var i = 0; i < contents.Extras.Length; i++)
        {
            block.Extras[i] = contents.Extras[i].Evaluate(frame);
        }

        for (var way = 0; way < contents.Clusters.Length; way++)
        {
            block.Clusters[way] = contents.Clusters[way].Encode(frame);
        }

        return block;
    }

    public void Dispose() => frame.Dispose();

    private void ReadResponse()
    {
        switch (plan.Response)
        {
            case NumericVariable number:
                block.Response = number.Evaluate(frame);
                block.Failures = plan.Failures?.Evaluate(frame) ?? default;
                break;
            case Factor outcome:
                block.Response = AsNumbers(outcome.Encode(frame).Span);
                break;
            case CensoredResponse censored:
                (block.Response, block.ResponseUpper, block.Entry) = censored.Evaluate(frame);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlyMemory<double> AsNumbers(ReadOnlySpan<int> outcomes)
    {
        var numbers = frame.NewNumbers();
        var target = numbers.Span;
        for (var i = 0; i < target.Length; i++)
        {
            target[i] = outcomes[i];
        }

        return numbers;
    }
}
