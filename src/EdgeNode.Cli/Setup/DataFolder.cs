using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using EdgeNode.Chain;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Shell;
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

    private static readonly TimeSpan TryEvery = TimeSpan.FromMilliseconds(25);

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

    /// <summary>Opens the store. The caller holds the lock.</summary>
    public Node OpenNode(Configuration configuration, ILogger log, bool isService) =>
        new(configuration.Node, ReadKey(), new RealDisk(this[StoreName]), DeviceClock.System, log, isService);

    /// <summary>The folder's lock, or <see cref="Frames"/> to the node that runs on it. It waits while another command has the lock.</summary>
    public async Task<IDisposable> LockOrConnectAsync(CancellationToken cancel)
    {
        const int TriesBeforeNotice = 80;
        for (int tries = 1; ; tries++)
        {
            if ((TryLock() ?? (IDisposable?)ControlClient.TryConnect(this)) is { } access)
            {
                return access;
            }

            if (tries == TriesBeforeNotice)
            {
                Terminal.Notice($"Waiting for another edgenode command that is using {Path}.");
            }

            await Task.Delay(TryEvery, cancel);
        }
    }

    /// <summary>The folder's lock, for a command that cannot work through a running node.</summary>
    public async Task<IDisposable> LockAsync(CancellationToken cancel)
    {
        IDisposable access = await LockOrConnectAsync(cancel);
        if (access is Frames)
        {
            access.Dispose();
            throw new IOException($"A node is already running on {Path}. Stop it first, or name another folder with --data.");
        }

        return access;
    }

    /// <summary>Binds or connects to the control socket. Its address goes through a descriptor, because it may have only 107 bytes.</summary>
    public void AtSocket(Action<EndPoint> use)
    {
        using SafeFileHandle folder = DurableFiles.OpenFolder(Path);
        use(new UnixDomainSocketEndPoint(System.Text.Encoding.UTF8.GetByteCount(SocketPath) < 108 ? SocketPath : $"/proc/self/fd/{folder.DangerousGetHandle()}/{SocketName}"));
    }

    /// <summary>The kernel holds the lock for the process, so none is ever left behind, and a full disk cannot prevent it.</summary>
    private SafeFileHandle? TryLock()
    {
        const int ExclusiveAtOnce = 2 | 4;
        const int Held = 11;
        SafeFileHandle folder = DurableFiles.OpenFolder(Path);
        if (Lock((int)folder.DangerousGetHandle(), ExclusiveAtOnce) == 0)
        {
            return folder;
        }

        int error = Marshal.GetLastPInvokeError();
        folder.Dispose();
        return error == Held ? null : throw new IOException($"Cannot lock {Path}: {Marshal.GetPInvokeErrorMessage(error)}.");
    }

    [DllImport("libc", EntryPoint = "flock", SetLastError = true)]
    private static extern int Lock(int descriptor, int operation);
}
