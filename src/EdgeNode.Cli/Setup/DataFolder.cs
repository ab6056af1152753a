using System.Net;
using System.Net.Sockets;
using System.Text;
using EdgeNode.Chain;
using EdgeNode.Cli.Wiring;
using EdgeNode.Core;
using EdgeNode.Storage.Disk;
using Microsoft.Extensions.Logging;
using Microsoft.Win32.SafeHandles;

namespace EdgeNode.Cli.Setup;

/// <summary>The folder with a device's key, configuration and store. One process holds it at a time.</summary>
internal sealed class DataFolder(string path)
{
    public const string Variable = "EDGENODE_DATA";
    public const string OfService = "/var/lib/edgenode";
    public const string KeyName = "device.key";
    public const string ConfigurationName = "edgenode.toml";
    public const string StoreName = "store";

    private const string SocketName = "control.sock";
    private const int MaxSocketPathBytes = 107;

    public string Path { get; } = System.IO.Path.GetFullPath(path);

    public string KeyPath => this[KeyName];

    public string ConfigurationPath => this[ConfigurationName];

    public string SocketPath => this[SocketName];

    public bool HasKey => File.Exists(KeyPath);

    public string this[string name] => System.IO.Path.Combine(Path, name);

    /// <summary>The folder that the user names; else the variable's; else, for root, the installed service's; else the XDG data folder.</summary>
    public static DataFolder Choose(string? given)
    {
        static string? Read(string variable) => Environment.GetEnvironmentVariable(variable) is { Length: > 0 } value ? value : null;
        string home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify);
        return new DataFolder(given is "" ? throw new UsageException("--data needs the name of a folder.")
            : given ?? Read(Variable) ?? (Environment.IsPrivilegedProcess && Directory.Exists(OfService)
                ? OfService
                : System.IO.Path.Combine(Read("XDG_DATA_HOME") ?? System.IO.Path.Combine(home, ".local/share"), "edgenode")));
    }

    /// <exception cref="NotAvailableException">The folder has not been set up.</exception>
    public void RequireKey()
    {
        if (HasKey)
        {
            return;
        }

        try
        {
            // A key that cannot be seen looks missing, so a folder that cannot be listed is told apart.
            _ = Directory.Exists(Path) && Directory.EnumerateFileSystemEntries(Path).Any();
        }
        catch (UnauthorizedAccessException)
        {
            throw NotOurs();
        }

        string service = Path != OfService && Directory.Exists(OfService) ? " For the installed service, put sudo before the command." : "";
        throw new NotAvailableException($"{Path} has no device key. Run 'edgenode init' first, or name another folder with --data.{service}");
    }

    public UnauthorizedAccessException NotOurs() => new($"{Path} belongs to another user. Put sudo before the command.");

    public KeyPair ReadKey()
    {
        RequireKey();
        return KeyFile.Read(KeyPath);
    }

    public void Create()
    {
        if (File.Exists(Path))
        {
            throw new UsageException($"{Path} is a file, and the data folder must be a folder.");
        }

        DurableFiles.CreateFolder(Path);
    }

    public Configuration ReadConfiguration() => Configuration.Read(ConfigurationPath);

    /// <summary>Opens the store. The caller holds the <see cref="Control.FolderLock"/>.</summary>
    public Node OpenNode(Configuration configuration, ILogger log, bool isService) =>
        new(configuration.Node, ReadKey(), new RealDisk(this[StoreName]), DeviceClock.System, log, isService);

    /// <summary>Binds or connects to the control socket. A path that is too long for a socket's address goes through the folder's descriptor.</summary>
    public void AtSocket(Action<EndPoint> use)
    {
        using SafeFileHandle folder = DurableFiles.OpenFolder(Path);
        bool fits = Encoding.UTF8.GetByteCount(SocketPath) <= MaxSocketPathBytes;
        use(new UnixDomainSocketEndPoint(fits ? SocketPath : $"/proc/self/fd/{folder.DangerousGetHandle()}/{SocketName}"));
    }
}
