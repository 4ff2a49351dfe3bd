using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Variables;
using GlmDerive.Models;
using GlmDerive.Tables;

namespace GlmDerive.Scoring;

/// <summary>Groups rows by one of a model's factors, such as a defined band, or else by a column of the data.</summary>
internal sealed class RowGrouping
{
    private readonly int variable;
    private readonly Factor? factor;

    /// <exception cref="GlmInputException">There is no such factor or column.</exception>
    public RowGrouping(FittedContents model, Header header, string name)
    {
        Variable?[] variables = model.Encoding.Plan.Variables;
        variable = Array.FindIndex(variables, each => each is Factor { IsRandom: false } && each.Label == name);
        factor = variable < 0 ? null : (Factor?)variables[variable];
        Columns = factor is null ? [header.Names[header.IndexOf(name)]] : [];
        Name = name;
    }

    public string Name { get; }

    /// <summary>Those that it needs besides the model's.</summary>
    public string[] Columns { get; }

    /// <summary>Null if it is missing.</summary>
    public string? Of(RowCursor row) =>
        factor?.Levels[row.CodeOf(variable)] ?? row.Batch.Table[Columns[0]].GetText(row.Index);

    public string[] InOrder(IEnumerable<string> groups)
    {
        string[] ordered = [.. factor?.Levels.Intersect(groups) ?? groups];
        LevelOrder.Sort(factor is null ? ordered : []);
        return ordered;
    }
}
