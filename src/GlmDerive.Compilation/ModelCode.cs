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
    /// <param name="namespace">The class's namespace; none by default.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="GlmInputException">The model holds something that only the library computes.</exception>
    public static string ToCSharp(
        IFittedModel model,
        string name,
        string? @namespace = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(name);
        return ToCSharp(model.Contents, name, @namespace, cancellationToken);
    }

    /// <summary>One <c>SELECT</c> of a table's columns and <c>prediction</c>.</summary>
    /// <param name="model">A model, or a fit.</param>
    /// <param name="dialect">The database.</param>
    /// <param name="table">The table or view, perhaps with its schema.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="GlmInputException">SQL cannot express the model.</exception>
    public static string ToSql(
        IFittedModel model,
        SqlDialect dialect,
        string table,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(table);
        return ToSql(model.Contents, "The model", dialect, table, cancellationToken);
    }

    internal static string ToCSharp(
        FittedContents model,
        string name,
        string? @namespace,
        CancellationToken cancellation
    ) =>
        Refusing(name, () =>
            ModelExport.ToCSharp(
                ModelWriter.ToJson(model),
                ModelExport.ClassNameOf(name),
                @namespace ?? "",
                cancellation
            )
        );

    internal static string ToSql(
        FittedContents model,
        string name,
        SqlDialect dialect,
        string table,
        CancellationToken cancellation
    )
    {
        SqlSyntax chosen = SqlSyntax.All.FirstOrDefault(each =>
            each.Name.Equals($"{dialect}", StringComparison.OrdinalIgnoreCase)
        ) ?? throw new ArgumentOutOfRangeException(nameof(dialect), dialect, "There is no such dialect.");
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
