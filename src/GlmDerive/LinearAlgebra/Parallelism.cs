namespace GlmDerive.LinearAlgebra;

/// <summary>
/// The threads that a factorisation may use, and the token that stops it. The default is the calling thread alone.
/// </summary>
internal readonly record struct Parallelism(int Threads, CancellationToken Cancellation)
{
    public void Run(int jobs, bool isWorthSharing, Action<int> job)
    {
        CancellationToken cancellation = Cancellation;
        Workers.Run(
            jobs,
            isWorthSharing ? Math.Max(Threads, 1) : 1,
            (index, _) =>
            {
                cancellation.ThrowIfCancellationRequested();
                job(index);
            }
        );
    }
}
