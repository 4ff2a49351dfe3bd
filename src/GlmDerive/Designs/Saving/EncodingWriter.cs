using System.Text.Json;
using GlmDerive.Designs.Learning;
using GlmDerive.Designs.Trees;
using GlmDerive.Designs.Variables;
using GlmDerive.Formulas;

namespace GlmDerive.Designs.Saving;

/// <summary>
/// The saved form of an encoding, which must stay readable for good: the formula, the columns that it was read against,
/// and what each term learnt. Readers pass over the keys that they do not know.
/// </summary>
internal sealed class EncodingWriter(Utf8JsonWriter writer)
{
    public void Write(DesignEncoding encoding)
    {
        var plan = encoding.Plan;
        writer.WriteStartObject();
        writer.WriteString("formula", encoding.Formula);
        WriteTextsIfAny("definitions", encoding.Definitions);
        WriteTextsIfAny("computedColumns", [.. plan.ComputedColumns.Keys]);
        if (encoding.Subset is not null)
        {
            writer.WriteString("subset", encoding.Subset);
        }

        if (plan.ResponseIsFactor)
        {
            writer.WriteBoolean("factorResponse", true);
        }

        WriteTexts("columns", plan.Formula.Scope.NamedColumns);
        WriteTexts("textColumns", plan.TextColumns);
        WriteTextsIfAny("wordColumns", [.. plan.WordColumns.Distinct()]);
        writer.WriteStartObject("levels");
        foreach (var factor in plan.Factors.DistinctBy(factor => factor.Label))
        {
            WriteTexts(factor.Label, factor.Levels);
        }

        writer.WriteEndObject();
        writer.WriteStartObject("constants");
        plan.Learners.ForEach(WriteConstants);
        writer.WriteEndObject();
        WriteTexts("coefficients", encoding.Layout.ReportedNames);
        WriteFurtherParts(encoding.Parts[1..]);
        WriteTree("tree", encoding.Tree);
        WriteForExport(encoding);
        writer.WriteEndObject();
    }

    /// <summary>What a program that has only the tree needs besides. The library reads none of it back.</summary>
    private void WriteForExport(DesignEncoding encoding)
    {
        var plan = encoding.Plan;
        var inputs = plan.Predictors.SelectMany(variable => variable.Inputs).Select(index => plan.Inputs[index]);
        WriteTextsIfAny(
            "optionalColumns",
            [
                .. inputs
                    .GroupBy(input => input.Name)
                    .Where(uses => uses.All(input => input.MayBeMissing))
                    .Select(uses => uses.Key),
            ]
        );
        WriteTextsIfAny("responseLevels", encoding.ResponseLevels ?? []);
        if (plan is { Response: NumericVariable successes, Failures: { } failures })
        {
            WriteTree("totalTree", new("operators", successes.Describe(), failures.Describe()) { Texts = ["+"] });
        }

        if (plan.ComputedColumns.Count > 0)
        {
            writer.WriteStartObject("computedTrees");
            foreach (var (name, variable) in plan.ComputedColumns)
            {
                WriteTree(name, variable.Describe());
            }

            writer.WriteEndObject();
        }
    }

    private void WriteConstants(Learner learner)
    {
        writer.WriteStartObject(learner.Label);
        if (learner is NumberLearner numbers)
        {
            for (var i = 0; i < numbers.Shape.Length; i++)
            {
                WriteNumbers(numbers.Shape[i].Key, numbers.Values[i]);
            }
        }
        else if (learner is LevelLearner levels)
        {
            WriteTexts("levels", levels.Factor.Levels);
            WriteNumbers("rows", levels.Rows);
        }

        writer.WriteEndObject();
    }

    private void WriteFurtherParts(DesignPart[] parts)
    {
        if (parts.Length > 0)
        {
            writer.WriteStartObject("parts");
            Array.ForEach(parts, part => WriteTexts(part.Name!, part.Layout.ReportedNames));
            writer.WriteEndObject();
        }
    }

    /// <summary>
    /// A flat list, which no reader finds too deep. A node's operands are the indices of earlier nodes.
    /// </summary>
    private void WriteTree(string key, TermNode tree)
    {
        var indexOfNode = new Dictionary<TermNode, double>();
        writer.WriteStartArray(key);
        foreach (var node in tree.InOrder())
        {
            indexOfNode[node] = indexOfNode.Count;
            writer.WriteStartObject();
            writer.WriteString("kind", node.Kind);
            WriteNumbersIfAny("operands", Array.ConvertAll(node.Operands, operand => indexOfNode[operand]));
            WriteTextsIfAny("texts", node.Texts);
            WriteNumbersIfAny("numbers", node.Numbers);
            writer.WriteEndObject();
        }

        writer.WriteEndArray();
    }

    private void WriteTextsIfAny(string key, string[] texts)
    {
        if (texts.Length > 0)
        {
            WriteTexts(key, texts);
        }
    }

    private void WriteNumbersIfAny(string key, double[] numbers)
    {
        if (numbers.Length > 0)
        {
            WriteNumbers(key, numbers);
        }
    }

    private void WriteTexts(string key, IEnumerable<string> texts)
    {
        writer.WriteStartArray(key);
        foreach (var text in texts)
        {
            writer.WriteStringValue(text);
        }

        writer.WriteEndArray();
    }

    /// <summary>JSON has no number for Inf, -Inf and NaN, so they are those texts.</summary>
    private void WriteNumbers(string key, double[] numbers)
    {
        writer.WriteStartArray(key);
        foreach (var number in numbers)
        {
            if (double.IsFinite(number))
            {
                writer.WriteNumberValue(number);
            }
            else
            {
                writer.WriteStringValue(RText.Number(number));
            }
        }

        writer.WriteEndArray();
    }
}
