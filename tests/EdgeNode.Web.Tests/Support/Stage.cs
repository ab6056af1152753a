[assembly: AssemblyFixture(typeof(Chromium))]
[assembly: AssemblyFixture(typeof(Stage))]

namespace EdgeNode.Web.Tests.Support;

/// <summary>What is slow to start and that tests can share: a private network, and a node with no network on which each uses streams of its own.</summary>
public sealed class Stage : IAsyncDisposable
{
    private readonly Lazy<Task<PrivateNetwork>> network = new(() => PrivateNetwork.StartAsync("--prefill", "30", "--handovers", "2"));
    private readonly Lazy<Task<Served>> node = new(() => Served.StartAsync());

    internal Task<PrivateNetwork> Network => network.Value;

    internal Task<Served> Node => node.Value;

    public async ValueTask DisposeAsync()
    {
        (network.IsValueCreated ? await Network : null)?.Dispose();
        (node.IsValueCreated ? await Node : null)?.Dispose();
    }
}
