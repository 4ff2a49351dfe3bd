using Npgsql;

namespace GlmDerive.Cli.Tests.Exports;

/// <summary>
/// A PostgreSQL server in a temporary folder, which listens only on a socket there. It starts on first use.
/// </summary>
public sealed class PostgresServer : IDisposable
{
    private DirectoryInfo? folder;

    public NpgsqlConnection Connect()
    {
        if (folder is null)
        {
            folder = Directory.CreateTempSubdirectory("postgres-");
            if (Environment.IsPrivilegedProcess)
            {
                Programs.Run("chown", "nobody", folder.FullName);
            }

            Control("initdb", "-o", "--auth=trust --username=test --encoding=UTF8 --no-locale");
            Control("start", "-l", Path.Combine(folder.FullName, "log"), "-o", $"-k {folder.FullName} -h '' -F");
        }

        return new($"Host={folder.FullName};Username=test;Database=postgres;Pooling=false");
    }

    public void Dispose()
    {
        if (folder is not null)
        {
            Control("stop", "-m", "immediate");
            folder.Delete(recursive: true);
        }
    }

    /// <summary>PostgreSQL refuses to run as root.</summary>
    private void Control(params string[] arguments)
    {
        string[] line = [Programs.Find("pg_ctl")!, "-D", Path.Combine(folder!.FullName, "data"), .. arguments];
        line = Environment.IsPrivilegedProcess
            ? ["setpriv", "--reuid=nobody", "env", "-C", folder.FullName, .. line]
            : line;
        Programs.Run(line[0], line[1..]);
    }
}
