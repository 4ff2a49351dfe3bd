using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Variables;
using GlmDerive.Formulas;

namespace GlmDerive.Designs.Trees;

/// <summary>Describes the right-hand sides of an encoding as one tree.</summary>
internal sealed class DesignTree
{
    private readonly Dictionary<Variable, TermNode> described = [];

    public static TermNode Of(DesignEncoding encoding) =>
        new("design", [.. encoding.Parts.Select(new DesignTree().Describe)]);

    private TermNode Describe(DesignPart part)
    {
        TermNode[] intercept = part.Layout.HasIntercept ? [new TermNode("term") { Texts = ["(Intercept)"] }] : [];
        var terms = part.Plan.Formula.Terms.Select(
            (term, t) =>
                new TermNode(
                    "term",
                    [
                        .. term.Select(
                            (index, i) =>
                                Columns(
                                    part.Plan.Variables[index]!,
                                    part.Slots.HasContrasts[t][i],
                                    part.Layout.Terms[t].Role
                                )
                        ),
                    ]
                )
                {
                    Texts = [part.Layout.Terms[t].Name],
                }
        );
        var offsets = part.Plan.Offsets.Select(offset => new TermNode("offset", Describe(offset)));
        return new TermNode("part", [.. intercept, .. terms, .. offsets])
        {
            Texts = [part.Name ?? "", part.Link ?? ""],
        };
    }

    private TermNode Columns(Variable variable, bool hasContrasts, TermRole role) =>
        variable is not Factor factor ? Describe(variable)
        : !hasContrasts || factor.Contrasts is null || role == TermRole.Smooth
            ? new TermNode("indicators", Describe(factor)) { Numbers = [hasContrasts ? 1 : 0] }
        : new TermNode("combinations", Columns(factor, hasContrasts: false, role))
        {
            Numbers = [.. factor.Contrasts.Columns.SelectMany(column => column)],
        };

    private TermNode Describe(Variable variable) =>
        described.TryGetValue(variable, out var node)
            ? node
            : described[variable] = variable is Factor factor
                ? factor.Describe()
                : ((NumberColumns)variable).Describe();
}
