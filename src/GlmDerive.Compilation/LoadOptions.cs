namespace GlmDerive.Compilation;

/// <summary>How <see cref="DeclarationLoader"/> compiles a declaration. A built-in one needs none of this.</summary>
public sealed record LoadOptions
{
    /// <summary>
    /// A folder that keeps compiled declarations between runs, which saves a second or two each. What is found there is
    /// run, so a folder that other users may write to is passed over. By default nothing is written.
    /// </summary>
    public string? CacheFolder { get; init; }

    /// <summary>Takes each warning about the declaration, with the code <c>declaration</c>.</summary>
    public Action<GlmWarning>? OnWarning { get; init; }

    /// <summary>Is told when the compiler starts.</summary>
    public IProgress<GlmProgress>? Progress { get; init; }

    /// <summary>Ends the work with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }
}
