using GlmDerive.Designs.Trees;

namespace GlmDerive.Marginals;

/// <summary>Finds where a design may jump as a column moves, so that a difference across it is no slope.</summary>
internal static class Steps
{
    private static readonly string[] Functions = ["sign", "floor", "ceiling", "trunc", "round"],
        Operators = ["<", "<=", ">", ">=", "==", "!=", "&", "|", "%%", "%/%", "round"];

    public static bool AreIn(TermNode design, string column)
    {
        HashSet<TermNode> moving = [];
        foreach (TermNode node in design.InOrder())
        {
            int first = Array.FindIndex(node.Operands, moving.Contains);
            bool isColumn = node.Kind is "column" or "labels" or "date" && node.Texts[0] == column;

            // A value that moves stays present.
            if ((isColumn || first >= 0) && node.Kind != "is.na")
            {
                moving.Add(node);
                if (Jumps(node, first))
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <param name="node">A node that moves with the column.</param>
    /// <param name="first">The first of its operands that does. Operators apply from the left.</param>
    private static bool Jumps(TermNode node, int first) =>
        node.Kind switch
        {
            "function" => Functions.Contains(node.Texts[0]),
            "operators" => node.Texts.Skip(first - 1).Any(Operators.Contains),
            "ifelse" => first == 0,
            _ => node.Kind is "match" or "interval" or "factor" or "group" or "rename",
        };
}
