using System.Runtime.ExceptionServices;

namespace GlmDerive;

/// <summary>
/// Shares numbered jobs among threads. If several fail, the failure is that of the earliest job, as it would be on one
/// thread.
/// </summary>
internal static class Workers
{
    /// <summary>
    /// Runs each job once, giving it the number of its worker, which is less than <paramref name="workers"/>.
    /// </summary>
    public static void Run(int jobs, int workers, Action<int, int> job)
    {
        var next = -1;
        var failedJob = jobs;
        ExceptionDispatchInfo? failure = null;
        var helpers = new Task[Math.Max(0, Math.Min(workers, jobs) - 1)];
        for (var i = 0; i < helpers.Length; i++)
        {
            var worker = i + 1;
            helpers[i] = Task.Run(() => Work(worker));
        }

        Work(0);
        Task.WaitAll(helpers);
        failure?.Throw();

        void Work(int worker)
        {
            for (int index; (index = Interlocked.Increment(ref next)) < Volatile.Read(ref failedJob);)
            {
                try
                {
                    job(index, worker);
                }
                catch (Exception exception)
                {
                    lock (helpers)
                    {
                        (failedJob, failure) =
                            index < failedJob
                                ? (index, ExceptionDispatchInfo.Capture(exception))
                                : (failedJob, failure);
                    }
                }
            }
        }
    }
}
