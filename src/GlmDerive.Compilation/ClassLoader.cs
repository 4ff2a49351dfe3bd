using System.Collections.Concurrent;
using GlmDerive.Families;

namespace GlmDerive.Compilation;

/// <summary>
/// Turns a declaration into an instance of its class. Starting the C# compiler takes seconds, so the class comes from
/// this process or from the cache where it can.
/// </summary>
internal static class ClassLoader
{
    /// <summary>A loaded assembly is never freed, so each declaration is loaded once.</summary>
    private static readonly ConcurrentDictionary<string, (Type Class, string[] Warnings)> Loaded = [];

    /// <summary>An instance with its known symbols unset.</summary>
    public static T Create<T>(DeclarationText declaration, LoadOptions? options)
    {
        options ??= new LoadOptions();
        (Type generated, string[] warnings) = Loaded.GetOrAdd(
            $"{options.CacheFolder}\0{declaration.Key}",
            _ =>
            {
                CompiledClass compiled = Compile(declaration, options);
                return (compiled.Load(), compiled.Warnings);
            }
        );
        foreach (string warning in warnings)
        {
            options.OnWarning?.Invoke(new GlmWarning(Deriver.WarningCode, declaration.Path + warning));
        }

        return (T)BuiltIn.Create(generated);
    }

    private static CompiledClass Compile(DeclarationText declaration, LoadOptions options)
    {
        ClassCache? cache = options.CacheFolder is { } folder ? ClassCache.In(folder) : null;
        CompiledClass? compiled = cache?.Read(declaration);
        if (compiled is null && declaration.Links is null)
        {
            // A saved family was most likely compiled from its file, when it was fitted.
            compiled = cache?.Read(declaration with { Links = [] });
        }

        if (compiled is null)
        {
            options.Progress?.Report(new GlmProgress($"Compiling {declaration.Path}", null));
            compiled = ClassCompiler.Compile(declaration, options.CancellationToken);
            cache?.Write(declaration, compiled);
        }

        return compiled;
    }
}
