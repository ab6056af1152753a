namespace EdgeNode.Testing;

/// <summary>A data folder and the <c>edgenode</c> under test, used as from a shell. Disposing kills its node and removes the folder.</summary>
public sealed class Device : IDisposable
{
    private Device(string? data) => Data = data ?? Files["data"];

    /// <summary>For the test's own files. The data folder is inside it, unless the test names another.</summary>
    public TempFolder Files { get; } = new();

    public string Data { get; }

    /// <summary>The <c>edgenode</c> that runs the commands.</summary>
    public string Binary { get; set; } = Repository.EdgeNode;

    public string Address { get; private set; } = "";

    /// <summary>The last <c>edgenode run</c> that was started.</summary>
    public Child? Node { get; private set; }

    /// <summary>Makes a key, and then <see cref="Configure"/>s.</summary>
    public static async Task<Device> CreateAsync(string toml = "", string? networkFile = null, string? data = null, string? binary = null, string? key = null)
    {
        var device = new Device(data) { Binary = binary ?? Repository.EdgeNode };
        device.Address = (string)(await device.RunAsync(key is null ? ["init", "--json"] : ["init", "--json", "--key", key])).Expect().Json["address"]!;
        device.Configure(toml, networkFile);
        return device;
    }

    /// <summary>Writes the configuration. Listeners that it does not mention are turned off, so that tests share no port.</summary>
    public void Configure(string toml, string? networkFile = null)
    {
        string[] listeners = ["[mqtt]", "[web]"];
        string network = networkFile is null ? "" : $"network = '{networkFile}'\n";
        string off = string.Concat(listeners.Where(table => !toml.Contains(table, StringComparison.Ordinal)).Select(table => $"\n{table}\nenabled = false\n"));
        File.WriteAllText(Path.Combine(Data, "edgenode.toml"), network + toml + off);
    }

    /// <summary>Runs a command on the data folder to its end.</summary>
    public Task<Outcome> RunAsync(params string[] arguments) => Child.RunAsync(Binary, [.. arguments, "--data", Data]);

    /// <summary>Starts a command on the data folder.</summary>
    public Child Start(params string[] arguments) => Child.Start(Binary, [.. arguments, "--data", Data]);

    /// <summary>Starts <c>edgenode run</c>, killing the one before, and waits until it is ready.</summary>
    public Task<Child> StartNodeAsync()
    {
        Node?.Dispose();
        Node = Start("run");
        return Node.PrintedAsync(" ready\n");
    }

    public void Dispose()
    {
        Node?.Dispose();
        Files.Dispose();
    }
}
