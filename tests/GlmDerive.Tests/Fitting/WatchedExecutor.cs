using GlmDerive.Partitions;

namespace GlmDerive.Tests.Fitting;

/// <summary>Runs passes as usual, and shows each to a test first.</summary>
internal sealed class WatchedExecutor(IRowSource data, Action<object> watch) : IExecutor
{
    private readonly LocalExecutor local = new(data, 2);

    public static Func<IRowSource, IExecutor> With(Action<object> watch) => data => new WatchedExecutor(data, watch);

    public TSums Run<TSums>(IPass<TSums> pass, CancellationToken cancellation)
        where TSums : class, ISums<TSums>
    {
        lock (watch)
        {
            watch(pass);
        }

        return local.Run(pass, cancellation);
    }
}
