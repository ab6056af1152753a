using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Neo;

namespace EdgeNode.DevNet;

/// <summary>What makes one private network differ from another, kept in <c>devnet.json</c>. Every validator's key comes from the seed.</summary>
internal sealed record Identity(string Format, int Version, string Seed, uint Magic, int Validators, int Port, int RpcPort = 0)
{
    private const string Tag = "edgenode-devnet";

    private readonly Dictionary<int, ValidatorSet> sets = [];

    public static Identity Open(RunOptions options)
    {
        string path = Path.Combine(options.Folder, "devnet.json");
        Identity identity = File.Exists(path)
            ? Read(path)
            : new(Tag, 1, RandomNumberGenerator.GetHexString(64), (uint)RandomNumberGenerator.GetInt32(int.MaxValue), options.Validators ?? 7, 0);
        if (options.Validators is { } asked && asked != identity.Validators)
        {
            throw new FormatException($"The chain in {options.Folder} has {identity.Validators} validators. Use a new folder for one with {asked}.");
        }

        identity = identity with { Port = (options.Port ?? identity.Port) is > 0 and var port ? port : FreePort() };
        identity = identity with { RpcPort = options.Rpc && (identity.RpcPort == 0 || options.Port == 0) ? FreePort() : identity.RpcPort };
        AtomicFile.Write(path, JsonSerializer.Serialize(identity, JsonSerializerOptions.Web), isPrivate: true);
        return identity;
    }

    /// <summary>Set 0 is the one that genesis names. It is also the committee, and holds the GAS.</summary>
    public ValidatorSet Set(int number)
    {
        if (!sets.TryGetValue(number, out ValidatorSet? set))
        {
            set = new([.. Enumerable.Range(0, Validators).Select(key => SHA256.HashData(Encoding.ASCII.GetBytes($"{Seed}/{number}/{key}")))], Magic);
            sets[number] = set;
        }

        return set;
    }

    /// <summary>They sign state roots, and never a block.</summary>
    public ValidatorSet StateValidators() => Set(-1);

    public ProtocolSettings Settings() =>
        ProtocolSettings.Default with { Network = Magic, StandbyCommittee = Set(0).PublicKeys, ValidatorsCount = Validators, SeedList = [] };

    private static Identity Read(string path)
    {
        try
        {
            return JsonSerializer.Deserialize<Identity>(File.ReadAllText(path), JsonSerializerOptions.Web) is
            { Format: Tag, Version: 1, Seed: not null, Validators: 1 or 4 or 7, Port: >= 0 and <= ushort.MaxValue } identity
                ? identity
                : throw new JsonException();
        }
        catch (JsonException)
        {
            throw new FormatException($"{path} is damaged, or from another version. Remove the folder to start a new chain.");
        }
    }

    // Below the range from which the kernel picks, so that no outgoing connection takes the port before the node binds it.
    private static int FreePort()
    {
        for (int tries = 0; ; tries++)
        {
            int port = Random.Shared.Next(2_000, 10_000);
            try
            {
                using var trial = new TcpListener(IPAddress.Loopback, port);
                trial.Start();
                return port;
            }
            catch (SocketException) when (tries < 1000)
            {
                // Taken: try another.
            }
        }
    }
}
