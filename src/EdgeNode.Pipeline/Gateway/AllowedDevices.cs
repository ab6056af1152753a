using EdgeNode.Chain;
using EdgeNode.Formats;

namespace EdgeNode.Pipeline.Gateway;

/// <summary>The devices that may use a gateway. Their file is read again when it changes. Thread-safe.</summary>
internal sealed class AllowedDevices
{
    public const int MaxDevices = 100_000;

    private static readonly TimeSpan LookInterval = TimeSpan.FromSeconds(1);

    private readonly Lock gate = new();
    private readonly GatewaySettings settings;
    private readonly TimeProvider time;
    private HashSet<Hash160> devices;
    private (DateTime Written, long Length) version;
    private long lookedAt;

    /// <exception cref="FormatException">The file is missing, or holds something that is not an address.</exception>
    public AllowedDevices(GatewaySettings settings, TimeProvider time)
    {
        (this.settings, this.time) = (settings, time);
        lookedAt = time.GetTimestamp();
        devices = Load();
    }

    /// <summary>Why the file could not be read again. The last good list then stands.</summary>
    public string? Problem { get; private set; }

    public IReadOnlySet<Hash160> Current
    {
        get
        {
            lock (gate)
            {
                if (settings.DevicesFile is { } path && time.GetElapsedTime(lookedAt) >= LookInterval)
                {
                    lookedAt = time.GetTimestamp();
                    Refresh(path);
                }

                return devices;
            }
        }
    }

    private void Refresh(string path)
    {
        try
        {
            if (VersionOf(path) != version)
            {
                (devices, Problem) = (Load(), null);
            }
        }
        catch (FormatException error)
        {
            Problem = $"{error.Message} The gateway keeps to its earlier list.";
        }
    }

    private HashSet<Hash160> Load()
    {
        HashSet<Hash160> all = [.. settings.Devices];
        if (settings.DevicesFile is not { } path)
        {
            return all;
        }

        try
        {
            version = VersionOf(path);
            foreach ((int index, string line) in File.ReadLines(path).Index())
            {
                string text = line.Split('#')[0].Trim();
                if (text.Length == 0)
                {
                    continue;
                }

                if (!Hash160.TryParseAddress(text, out Hash160 device))
                {
                    throw new FormatException($"{path}, line {index + 1}: {Names.Quote(text)} is not an address.");
                }

                if (all.Count >= MaxDevices)
                {
                    throw new FormatException($"{path} lists more than the limit of {MaxDevices} devices.");
                }

                all.Add(device);
            }

            return all;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new FormatException($"The gateway's 'devices_file' cannot be read: {error.Message}", error);
        }
    }

    private static (DateTime, long) VersionOf(string path) => new FileInfo(path) is { Exists: true } file ? (file.LastWriteTimeUtc, file.Length) : default;
}
