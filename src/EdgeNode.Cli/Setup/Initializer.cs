using System.Text;
using EdgeNode.Chain;
using EdgeNode.Core;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Storage.Disk;

namespace EdgeNode.Cli.Setup;

/// <summary>What setting up a folder did.</summary>
/// <param name="Key">The device's key.</param>
/// <param name="KeyIsNew">False when the folder had one.</param>
/// <param name="ConfigurationChanged">Whether the configuration was written.</param>
/// <param name="KeptAs">Where the configuration that a profile replaced is now.</param>
/// <param name="Configuration">The configuration as it is now.</param>
internal sealed record Initialized(KeyPair Key, bool KeyIsNew, bool ConfigurationChanged, string? KeptAs, Configuration Configuration);

/// <summary>Gives a data folder the key and configuration that it lacks. It never replaces a key, nor loses a configuration.</summary>
internal static class Initializer
{
    /// <param name="folder">The folder, which need not exist.</param>
    /// <param name="network">A network to set, or null to leave that as it is.</param>
    /// <param name="profile">A profile to write, or null to keep the configuration if there is one.</param>
    /// <param name="key">The key for a folder that has none, or null for a new one.</param>
    /// <param name="inTpm">Whether the key must be in a TPM, or must not. With null, a new key is a file.</param>
    public static Initialized Run(DataFolder folder, string? network = null, string? profile = null, KeyPair? key = null, bool? inTpm = null)
    {
        using IDisposable? owner = Ownership.ActAsOwnerOf(folder.Path);
        string path = folder.ConfigurationPath;
        string? before = File.Exists(path) ? SmallFile.ReadText(path, Configuration.MaxBytes) : null;
        string text = profile is null && before is not null ? before : Profiles.Text(profile ?? Profiles.Default);
        if (network is not null)
        {
            Networks.Load(network);
            network = NetworkFile.BuiltIn(network) is null ? Path.GetFullPath(network) : network;
        }
        else if (profile is not null && before is not null)
        {
            network = Toml.Parse(before, path).Text("network");
        }

        text = network is null ? text : Toml.With(text, path, "network", network);
        var configuration = Configuration.Parse(text, path);
        bool keyIsNew = !folder.HasKey;
        if (keyIsNew && key is null && Directory.Exists(folder[DataFolder.StoreName]))
        {
            throw new IOException($"{folder.Path} has readings and no {DataFolder.KeyName}. Put the key back, or use 'edgenode key import'. To begin again as a new device, name another folder.");
        }

        if (!keyIsNew && inTpm == folder.ReadKey().HasSecret)
        {
            throw new UsageException($"{folder.Path} has a key {(inTpm == true ? "in a file" : "in a TPM")}, and a key is never overwritten. Name another folder with --data, or move this one away.");
        }

        folder.Create();
        if (keyIsNew && inTpm == true)
        {
            // Before anything else is written, since this is the step that is likely to fail.
            KeyFile.Write(folder.KeyPath, TpmKey.Create());
        }

        string? keptAs = profile is null || before is null || before == text ? null : Enumerable.Range(1, int.MaxValue - 1).Select(n => $"{path}.{n}").First(name => !File.Exists(name));
        if (keptAs is not null)
        {
            Write(keptAs, before!);
        }

        if (text != before)
        {
            Write(path, text);
        }

        if (profile is not null && configuration.Node.Bridge.Gateway?.DevicesFile is { } devices && !File.Exists(devices))
        {
            Write(devices, "# The devices that may use this gateway, one address to a line. 'edgenode key address' on a device prints its own.\n");
        }

        if (!folder.HasKey)
        {
            KeyFile.Write(folder.KeyPath, key ?? KeyPair.Generate());
        }

        return new Initialized(folder.ReadKey(), keyIsNew, text != before, keptAs, configuration);
    }

    private static void Write(string path, string text) => DurableFiles.Write(path, overwrite: true, file => file.Write(Encoding.UTF8.GetBytes(text)));
}
