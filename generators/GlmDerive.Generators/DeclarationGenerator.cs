using System.Collections.Immutable;
using GlmDerive.Compiler;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace GlmDerive.Generators;

/// <summary>
/// Turns each <c>.family</c> and <c>.link</c> file into a class. It never looks at the compilation, and each file is
/// derived in a step of its own, so an edit derives only the file that changed.
/// </summary>
[Generator(LanguageNames.CSharp)]
public sealed class DeclarationGenerator : IIncrementalGenerator
{
    public const string DeriveStep = "Derive";

    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        IncrementalValueProvider<(string RootNamespace, bool IsCatalogue)> settings =
            context.AnalyzerConfigOptionsProvider.Select(
                (options, _) =>
                    (
                        options.GlobalOptions.TryGetValue("build_property.RootNamespace", out string? root)
                            ? CSharpText.Namespace(root)
                            : "",
                        options.GlobalOptions.TryGetValue("build_property.GlmDeriveCatalogue", out string? catalogue)
                            && catalogue == "true"
                    )
            );
        IncrementalValuesProvider<DeclarationFile> files = context
            .AdditionalTextsProvider.Where(text => DeclarationFile.HasEnding(text.Path))
            .Select(
                (text, cancellation) => new DeclarationFile(text.Path, text.GetText(cancellation)?.ToString() ?? "")
            );
        IncrementalValuesProvider<CompiledDeclaration> derived = files
            .Select(DeclarationCompiler.Derive)
            .WithTrackingName(DeriveStep);

        // Names are joined into one string, which the pipeline compares by value.
        IncrementalValueProvider<string> linkNames = files
            .Where(file => file.IsLink)
            .Select((file, _) => DeclarationCompiler.NameOf(file))
            .Collect()
            .Select((names, _) => string.Join(" ", names));
        IncrementalValueProvider<ImmutableArray<(string Path, CatalogueEntry? Entry)>> entries = derived
            .Select((compiled, _) => (compiled.File.Path, compiled.Entry))
            .Collect();
        IncrementalValuesProvider<(CompiledDeclaration Compiled, string? Rival)> unique = derived
            .Combine(entries)
            .Select((pair, _) => (pair.Left, Rival(pair.Left, pair.Right)));
        context.RegisterSourceOutput(unique.Combine(linkNames).Combine(settings), (output, all) =>
            Add(output, all.Left.Left.Compiled, all.Left.Left.Rival, all.Left.Right, all.Right)
        );
        context.RegisterSourceOutput(entries.Combine(settings), (output, all) =>
        {
            if (all.Right.IsCatalogue)
            {
                output.AddSource(
                    "BuiltIn.g.cs",
                    CatalogueEmitter.Source(all.Left.Select(file => file.Entry).OfType<CatalogueEntry>())
                );
            }
        });
    }

    /// <summary>
    /// An earlier file that declares the same class. Generated files' names ignore case, so this does too.
    /// </summary>
    private static string? Rival(
        CompiledDeclaration compiled,
        ImmutableArray<(string Path, CatalogueEntry? Entry)> entries
    ) =>
        compiled.ClassName is null
            ? null
            : entries
                .TakeWhile(file => file.Path != compiled.File.Path)
                .FirstOrDefault(file =>
                    compiled.ClassName.Equals(file.Entry?.ClassName, StringComparison.OrdinalIgnoreCase)
                )
                .Path;

    private static void Add(
        SourceProductionContext output,
        CompiledDeclaration derived,
        string? rival,
        string linkNames,
        (string RootNamespace, bool IsCatalogue) settings
    )
    {
        if (rival is not null)
        {
            Report(
                output,
                Compiler.Diagnostic.At(
                    derived.File,
                    derived.NameRange,
                    DiagnosticKind.SameClass,
                    $"{rival} already declares {derived.ClassName}. Rename one of the two."
                )
            );
            return;
        }

        CompiledDeclaration compiled = DeclarationCompiler.Emit(
            derived,
            settings.RootNamespace,
            settings.IsCatalogue ? [] : linkNames.Split([' '], StringSplitOptions.RemoveEmptyEntries),
            output.CancellationToken
        );
        foreach (Compiler.Diagnostic diagnostic in compiled.Diagnostics)
        {
            Report(output, diagnostic);
        }

        if (compiled.Source is { } source)
        {
            output.AddSource(compiled.ClassName + ".g.cs", source);

            // An alias beats an imported namespace, so top-level statements get the user's class and not a built-in one
            // of that name.
            if (settings is { IsCatalogue: false, RootNamespace.Length: > 0 })
            {
                output.AddSource(
                    compiled.ClassName + ".Alias.g.cs",
                    $"// <auto-generated/>\nglobal using {compiled.ClassName} = "
                        + $"global::{settings.RootNamespace}.{compiled.ClassName};\n"
                );
            }
        }
    }

    internal static void Report(SourceProductionContext output, Compiler.Diagnostic diagnostic)
    {
        DiagnosticKind kind = diagnostic.Kind;
        var descriptor = new DiagnosticDescriptor(
            kind.Code,
            kind.Title,
            "{0}",
            "GlmDerive",
            kind.IsError ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
            isEnabledByDefault: true
        );
        var lines = new LinePositionSpan(
            new(diagnostic.Start.Line - 1, diagnostic.Start.Column - 1),
            new(diagnostic.End.Line - 1, diagnostic.End.Column - 1)
        );
        output.ReportDiagnostic(
            Microsoft.CodeAnalysis.Diagnostic.Create(
                descriptor,
                Location.Create(
                    diagnostic.Path,
                    TextSpan.FromBounds(diagnostic.Range.Start, diagnostic.Range.End),
                    lines
                ),
                diagnostic.Message
            )
        );
    }
}
