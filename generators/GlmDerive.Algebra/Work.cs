namespace GlmDerive.Algebra;

/// <summary>An expression, a number or a computation passed a limit.</summary>
public sealed class TooLargeException(string message) : Exception(message);

/// <summary>
/// The current thread's budget. It counts steps and not seconds, so that a declaration has the same fate on every
/// machine.
/// </summary>
public sealed class Work : IDisposable
{
    [ThreadStatic]
    private static Work? current;

    private readonly Work? outer = current;
    private readonly CancellationToken cancellation;
    private long left;

    private Work(long steps, CancellationToken cancellation) => (left, this.cancellation) = (steps, cancellation);

    public static Work Begin(long steps, CancellationToken cancellation) => current = new Work(steps, cancellation);

    /// <summary>
    /// A budget of its own for a stage that must not use up another's. It is cancelled with the current one.
    /// </summary>
    public static Work Apart(long steps) => Begin(steps, current?.cancellation ?? default);

    public static void Spend(int steps)
    {
        if (current is not { } work)
        {
            return;
        }

        work.cancellation.ThrowIfCancellationRequested();
        if ((work.left -= steps) < 0)
        {
            throw new TooLargeException("it takes too many steps to rearrange");
        }
    }

    /// <summary>
    /// Runs a step that can be done without, on a share of the budget; null if the share runs out or the step divides
    /// by zero or needs a derivative that there is not.
    /// </summary>
    public static T? Attempt<T>(long steps, Func<T?> step)
        where T : class
    {
        long share = Math.Min(steps, current?.left ?? steps);
        Work inner = Begin(share, current?.cancellation ?? default);
        try
        {
            return step();
        }
        catch (Exception failure) when (failure is TooLargeException or DivideByZeroException or NoDerivativeException)
        {
            return null;
        }
        finally
        {
            inner.Dispose();
            current?.left -= share - inner.left;
        }
    }

    public void Dispose() => current = outer;
}
