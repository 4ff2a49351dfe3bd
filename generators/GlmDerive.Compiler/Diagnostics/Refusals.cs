namespace GlmDerive.Compiler;

/// <summary>Gathers the errors that do not depend on each other, so that one run reports them all.</summary>
internal sealed class Refusals
{
    /// <summary>More than a reader mends at one sitting.</summary>
    private const int Most = 20;

    private readonly List<RefusalException> found = [];

    public int Count => found.Count;

    /// <summary>A mistake that is repeated word for word is reported at its first place only.</summary>
    public void Add(DiagnosticKind kind, TextRange range, string message)
    {
        if (
            !found.Exists(earlier =>
                earlier.Message == message
                && (
                    earlier.Range == range
                    || kind == DiagnosticKind.UnknownName
                    || kind == DiagnosticKind.UnknownFunction
                )
            )
        )
        {
            found.Add(new RefusalException(kind, range, message));
        }

        if (found.Count >= Most || kind == DiagnosticKind.TooLarge)
        {
            ThrowIfAny();
        }
    }

    /// <summary>Null if the step is refused.</summary>
    public T? Try<T>(Func<T?> step)
        where T : class
    {
        try
        {
            return step();
        }
        catch (RefusalException refusal) when (refusal.Together.Count == 0)
        {
            Add(refusal.Kind, refusal.Range, refusal.Message);
            return null;
        }
    }

    public void ThrowIfAny()
    {
        if (found.Count > 0)
        {
            throw new RefusalException(found[0].Kind, found[0].Range, found[0].Message)
            {
                Together = [.. found.OrderBy(refusal => refusal.Range.Start)],
            };
        }
    }
}
