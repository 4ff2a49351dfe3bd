using System.Net.Sockets;

namespace GlmDerive.Spark.Coordinator;

/// <summary>Spark waits minutes for a master that is not there, so it is looked for first.</summary>
internal static class MasterAddress
{
    private const int StandalonePort = 7077,
        ConnectPort = 15002;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);

    public static void RequireReachable(string master, CancellationToken cancellation)
    {
        if (master.Split("://", 2) is not [("spark" or "sc") and var scheme, var rest])
        {
            if (
                master != "yarn"
                && !master.StartsWith("local", StringComparison.Ordinal)
                && !master.StartsWith("k8s://", StringComparison.Ordinal)
            )
            {
                throw new GlmInputException(
                    "spark",
                    $"'{master}' is no Spark master: write local[*], spark://HOST:PORT, yarn, k8s://… or "
                        + $"sc://HOST:PORT."
                );
            }

            return;
        }

        // A proxy may be the only way to a Connect server.
        bool isProxied =
            scheme == "sc"
            && ((string[])["grpc_proxy", "https_proxy", "http_proxy"]).Any(name =>
                Environment.GetEnvironmentVariable(name) is { Length: > 0 }
            );
        if (!rest.Split('/')[0].Split(',').Any(Answers))
        {
            throw new GlmInputException(
                "spark",
                $"No Spark master answers at {scheme}://{rest.Split('/')[0]}: check its address, and that it "
                    + $"is running."
            );
        }

        bool Answers(string authority)
        {
            if (!Uri.TryCreate("tcp://" + authority, UriKind.Absolute, out Uri? address))
            {
                return false;
            }

            using var client = new TcpClient();
            try
            {
                int port =
                    address.Port > 0 ? address.Port
                    : scheme == "sc" ? ConnectPort
                    : StandalonePort;
                return (isProxied && !address.IsLoopback)
                    || client.ConnectAsync(address.IdnHost, port).Wait(Patience, cancellation);
            }
            catch (AggregateException failure) when (failure.InnerException is SocketException)
            {
                return false;
            }
        }
    }
}
