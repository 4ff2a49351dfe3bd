using GlmDerive.Designs.Factors;
using GlmDerive.Designs.Quantities;
using GlmDerive.Designs.Variables;
using GlmDerive.Formulas;

namespace GlmDerive.Designs.Planning;

/// <summary>
/// A formula compiled against the kinds of its columns: what to read, what to learn, and what to compute.
/// </summary>
internal sealed class DesignPlan
{
    public DesignPlan(Formula formula, Func<string, bool> isText)
    {
        Formula = formula;
        var quantities = new QuantityCompiler(formula, isText);
        var compiler = new VariableCompiler(formula, quantities);
        Variables = new Variable?[formula.Variables.Count];
        foreach (var term in formula.Terms)
        {
            foreach (var index in term)
            {
                Variables[index] ??= Note(
                    compiler.Compile(formula.Variables[index].Syntax, formula.Variables[index].Label)
                );
            }
        }

        foreach (var offset in formula.Offsets)
        {
            Offsets.Add(
                Note(
                    new NumericVariable(
                        offset.Label,
                        quantities.Compile(new CallArguments((CallSyntax)offset.Syntax, formula.Source, "x")["x"])
                    )
                )
            );
        }

        PredictorInputCount = quantities.Inputs.Count;
        if (formula.Response?.Syntax is CallSyntax { Function: "cbind" } pair)
        {
            if (pair.Arguments.Count != 2)
            {
                throw formula.Source.Refuse(pair.Position, "cbind takes two columns: the successes and the failures.");
            }

            Response = Note(compiler.CompileNumber(pair.Arguments[0].Value));
            Failures = Note(compiler.CompileNumber(pair.Arguments[1].Value));
        }
        else if (formula.Response is { } response)
        {
            Response = Note(compiler.Compile(response.Syntax, response.Label));
            if (Response is NumericVariable { Basis: not null })
            {
                throw formula.Source.Refuse(response.Syntax.Position, "The response must be one number in each row.");
            }
        }

        Inputs = [.. quantities.Inputs];
        TextColumns = Array.ConvertAll(
            Array.FindAll(Inputs, input => !input.AsNumbers && isText(input.Name)),
            input => input.Name
        );
        Learners = quantities.Learners;
        ComparedLabels = quantities.ComparedLabels;
    }

    public Formula Formula { get; }

    /// <summary>The columns to read. Those that only the response needs come last.</summary>
    public DesignInput[] Inputs { get; }

    public int PredictorInputCount { get; }

    /// <summary>One for each of the formula's variables; null where no term uses it.</summary>
    public Variable?[] Variables { get; }

    public List<NumericVariable> Offsets { get; } = [];

    public Variable? Response { get; }

    public NumericVariable? Failures { get; }

    public List<Learner> Learners { get; }

    public Dictionary<string, string[]> ComparedLabels { get; }

    /// <summary>The columns that are read as labels and held text.</summary>
    public string[] TextColumns { get; }

    /// <summary>Every factor, the response last if it is one.</summary>
    public List<Factor> Factors { get; } = [];

    /// <summary>Every number that is computed, and so may be undefined.</summary>
    public List<NumericVariable> Computed { get; } = [];

    private T Note<T>(T variable)
        where T : Variable
    {
        if (variable is Factor factor)
        {
            Factors.Add(factor);
        }
        else if (variable is NumericVariable { IsPlain: false } computed)
        {
            Computed.Add(computed);
        }

        return variable;
    }
}
