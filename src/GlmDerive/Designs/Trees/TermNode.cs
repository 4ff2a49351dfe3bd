namespace GlmDerive.Designs.Trees;

/// <summary>
/// A step in computing a design from a row, as plain data with every learnt constant in place. A node may be the
/// operand of several. docs/formulas.md lists the kinds. This file uses nothing that netstandard2.0 lacks.
/// </summary>
internal sealed class TermNode(string kind, params TermNode[] operands)
{
    public string Kind => kind;

    public TermNode[] Operands => operands;

    public string[] Texts { get; init; } = [];

    public double[] Numbers { get; init; } = [];

    /// <summary>Each node once, after its operands. This one is last.</summary>
    public List<TermNode> InOrder()
    {
        var (ordered, seen) = (new List<TermNode>(), new HashSet<TermNode>());
        Visit(this);
        return ordered;

        void Visit(TermNode node)
        {
            if (seen.Add(node))
            {
                Array.ForEach(node.Operands, Visit);
                ordered.Add(node);
            }
        }
    }
}
