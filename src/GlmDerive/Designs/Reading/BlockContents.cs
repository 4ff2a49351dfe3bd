using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Planning;
using GlmDerive.Designs.Quantities;
using GlmDerive.Designs.Variables;

namespace GlmDerive.Designs.Reading;

/// <summary>
/// What a block holds besides the predictors and the offsets, and the inputs that it is computed from.
/// </summary>
internal sealed class BlockContents
{
    /// <param name="plan">The formula.</param>
    /// <param name="withResponse">The response is read, if the formula has one.</param>
    /// <param name="extraColumns">Further numbers: columns, or what the plan computes under these names.</param>
    /// <param name="clusterColumn">What numbers the clusters, likewise.</param>
    /// <param name="ignoresGroups">The groupings of random effects are not read, and every row is in a new level.</param>
    public BlockContents(
        DesignPlan plan,
        bool withResponse,
        string[] extraColumns,
        string? clusterColumn = null,
        bool ignoresGroups = false
    )
    {
        List<DesignInput> inputs = [.. plan.Inputs];
        (WithResponse, IgnoresGroups) = (withResponse, ignoresGroups);
        Extras = Array.ConvertAll(extraColumns, name =>
            plan.ComputedColumns.GetValueOrDefault(name) ?? PlainColumn(name, inputs)
        );
        Clusters = Array.ConvertAll(plan.Formula.Scope.Clusters(clusterColumn), name =>
            plan.ComputedClusters.GetValueOrDefault(name) ?? PlainFactor(name, inputs)
        );
        Inputs = [.. inputs];
        Variables = [.. plan.Predictors, .. withResponse ? plan.Responses : [], .. Extras, .. Clusters];

        Variables.RemoveAll(variable => ignoresGroups && variable is Factor { IsRandom: true });
        UsedInputs = InputsOf(Variables, Inputs.Length);
        Filter = new RowFilter(
            Array.FindAll(UsedInputs, input => !Inputs[input].MayBeMissing),
            [.. Variables.FindAll(variable => variable.MissingRule != MissingRule.ByInputs)]
        );
    }

    public bool WithResponse { get; }

    public bool IgnoresGroups { get; }

    public NumericVariable[] Extras { get; }

    /// <summary>A factor for each way of clustering.</summary>
    public Factor[] Clusters { get; }

    /// <summary>The plan's inputs, and then the further columns that are read as they stand.</summary>
    public DesignInput[] Inputs { get; }

    /// <summary>Everything that is computed for a block.</summary>
    public List<Variable> Variables { get; }

    /// <summary>The inputs of <see cref="Variables"/>, in ascending order.</summary>
    public int[] UsedInputs { get; }

    /// <summary>A fit narrows it once it has counted the missing values.</summary>
    public RowFilter Filter { get; set; }

    private static NumericVariable PlainColumn(string name, List<DesignInput> inputs)
    {
        inputs.Add(new DesignInput(name, AsNumbers: true));
        return new NumericVariable(name, new InputQuantity(inputs.Count - 1, inputs[^1]));
    }

    private static Factor PlainFactor(string name, List<DesignInput> inputs)
    {
        inputs.Add(new DesignInput(name, AsNumbers: false));
        return new Factor(name, new ColumnLabels(inputs.Count - 1, inputs[^1]));
    }

    private static int[] InputsOf(List<Variable> variables, int inputCount)
    {
        var isUsed = new bool[inputCount];
        foreach (var variable in variables)
        {
            foreach (var input in variable.Inputs)
            {
                isUsed[input] = true;
            }
        }

        return Array.FindAll(InputBinding.FirstIndices(inputCount), input => isUsed[input]);
    }
}
