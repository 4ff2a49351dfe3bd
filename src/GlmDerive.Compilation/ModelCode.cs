using GlmDerive.Compiler;
using GlmDerive.ModelFiles;
using GlmDerive.Models;

namespace GlmDerive.Compilation;

/// <summary>Writes a model as code that scores rows without GlmDerive.</summary>
public static class ModelCode
{
    /// <summary>A static class with <c>Predict</c> and <c>TryPredict</c>, as one file that needs no package.</summary>
    /// <param name="model">A model, or a fit.</param>
    /// <param name="name">The class is named after it: <c>Frequency</c> gives <c>FrequencyModel</c>.</param>
    /// <param name="rootNamespace">The class's namespace; none by default.</param>
    /// <exception cref="GlmInputException">The model holds something that only the library computes.</exception>
    public static string ToCSharp(IFittedModel model, string name, string rootNamespace = "")
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(rootNamespace);
        return ToCSharp(model.AsCandidate(name).Contents, name, rootNamespace, default);
    }

    /// <summary>One <c>SELECT</c> of a table's columns and <c>prediction</c>.</summary>
    /// <param name="model">A model, or a fit.</param>
    /// <param name="dialect">
    /// <c>postgresql</c>, <c>duckdb</c>, <c>sqlite</c>, <c>sqlserver</c> or <c>spark</c>.
    /// </param>
    /// <param name="table">The table or view, perhaps with its schema.</param>
    /// <exception cref="GlmInputException">The dialect is unknown, or SQL cannot express the model.</exception>
    public static string ToSql(IFittedModel model, string dialect, string table)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(table);
        return ToSql(model.AsCandidate("").Contents, "The model", dialect, table, default);
    }

    internal static string ToCSharp(
        FittedContents model,
        string name,
        string rootNamespace,
        CancellationToken cancellation
    ) =>
        Refusing(name, () =>
            ModelExport.ToCSharp(ModelWriter.ToJson(model), ModelExport.ClassNameOf(name), rootNamespace, cancellation)
        );

    internal static string ToSql(
        FittedContents model,
        string name,
        string dialect,
        string table,
        CancellationToken cancellation
    )
    {
        SqlDialect chosen = SqlDialect.All.FirstOrDefault(each => each.Name == dialect)
            ?? throw new GlmInputException(
                "invalid-option",
                $"The dialect must be one of {string.Join(", ", SqlDialect.All.Select(each => each.Name))}."
            );
        return Refusing(name, () => ModelExport.ToSql(ModelWriter.ToJson(model), chosen, table, cancellation));
    }

    /// <summary>Gives an export's refusal as the library's.</summary>
    internal static string Refusing(string name, Func<string> export)
    {
        try
        {
            return export();
        }
        catch (ExportException refusal)
        {
            throw new GlmInputException("not-exportable", $"{name}: {refusal.Message}", cause: refusal);
        }
    }
}
