using System.Globalization;

namespace EdgeNode.Testing;

/// <summary>A Mosquitto broker on loopback. It keeps its sessions over a restart and never drops a queued message.</summary>
public sealed class Mosquitto : IDisposable
{
    private readonly TempFolder folder = new();
    private Child? process;

    /// <summary>Sets up a broker without starting it.</summary>
    /// <param name="listenerSettings">Further lines of configuration, which follow its <c>listener</c> line.</param>
    public Mosquitto(string listenerSettings = "allow_anonymous true") => folder.Write("mosquitto.conf", $"""
        user {Environment.UserName}
        persistence true
        persistence_location {folder.Path}/
        max_queued_messages 0
        set_tcp_nodelay true
        listener {Port} 127.0.0.1
        {listenerSettings}

        """);

    public int Port { get; } = Loopback.FreePort();

    public string Url => $"mqtt://127.0.0.1:{Port}";

    /// <summary>What the broker has logged since it last started.</summary>
    public string Log => process?.Errors ?? "";

    /// <summary>Starts the broker, or starts it again.</summary>
    public async Task<Mosquitto> StartAsync()
    {
        process?.Dispose();
        process = Child.Start("mosquitto", "-c", folder["mosquitto.conf"]);
        await process.PrintedAsync(" running");
        return this;
    }

    /// <summary>Stops the broker in good order, so that it saves what it has accepted.</summary>
    public async Task StopAsync() => (await process!.StopAsync()).Expect();

    /// <summary>Stops the broker and starts it with no sessions and no messages, as one without persistence comes back.</summary>
    public async Task RestartEmptyAsync()
    {
        await StopAsync();
        File.Delete(folder["mosquitto.db"]);
        await StartAsync();
    }

    /// <summary>Publishes with <c>mosquitto_pub</c> and QoS 1, to any broker on loopback.</summary>
    public static async Task PublishAsync(int port, string topic, string payload, params string[] options) =>
        (await Child.RunAsync("mosquitto_pub", [.. Address(port), "-q", "1", "-t", topic, "-m", payload, .. options])).Expect();

    public Task PublishAsync(string topic, string payload, params string[] options) => PublishAsync(Port, topic, payload, options);

    /// <summary>The arguments that point one of Mosquitto's clients at a port on loopback.</summary>
    public static string[] Address(int port) => ["-h", "127.0.0.1", "-p", port.ToString(CultureInfo.InvariantCulture)];

    public void Dispose()
    {
        process?.Dispose();
        folder.Dispose();
    }
}
