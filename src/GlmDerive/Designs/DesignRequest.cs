using GlmDerive.Designs.Subsets;
using GlmDerive.Formulas;
using GlmDerive.Partitions;
using GlmDerive.Tables;

namespace GlmDerive.Designs;

/// <summary>What a fit needs of its design, besides the formula.</summary>
/// <param name="ExtraColumns">
/// Numbers for <see cref="DesignBlock.Extras"/>: columns, definitions or expressions.
/// </param>
/// <param name="ClusterColumn">The column, definition or expression whose values number the clusters, or two.</param>
internal sealed record DesignRequest(string[] ExtraColumns, string? ClusterColumn)
{
    /// <summary>The most threads to use. The result does not depend on it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>What runs the passes over all the source's rows, if this process's threads should not.</summary>
    public IExecutor? Executor { get; init; }

    /// <summary>The caller fits further parts and <c>Surv</c>. Otherwise they are refused.</summary>
    public bool AllowsPartsAndCensoring { get; init; }

    /// <summary>
    /// Parts that follow the first in this order, as <c>~ 1</c> where they are not written. Other written parts come
    /// after them.
    /// </summary>
    public string[] Parts { get; init; } = [];

    /// <summary>All the declared symbols, by which the names of written parts are spelt.</summary>
    public string[] Symbols { get; init; } = [];

    /// <summary>The response is a factor with any number of levels, also where it holds numbers.</summary>
    public bool ResponseIsFactor { get; init; }

    /// <summary>Computed columns, each as <c>NAME = EXPRESSION</c>.</summary>
    public IReadOnlyList<string> Definitions { get; init; } = [];

    /// <summary>The condition that a row must meet to be seen at all.</summary>
    public string? Subset { get; init; }

    public Formula Parse(string formula, Header header)
    {
        var scope = new ColumnScope(header, Definitions);
        return new(formula, scope, Parts, [.. ExtraColumns, .. scope.Clusters(ClusterColumn)], Symbols);
    }

    /// <summary>Every column that is read, the subset's too, as the data spells them.</summary>
    public string[] ColumnsRead(Formula formula, Header header) =>
        Subset is null
            ? formula.UsedColumns()
            :
            [
                .. header.Names.Intersect([
                    .. formula.UsedColumns(),
                    .. new RowCondition(Subset, header, Definitions).Columns,
                ]),
            ];
}
