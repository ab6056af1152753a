using System.Reflection;
using System.Runtime.Loader;
using System.Text.Json.Nodes;
using EdgeNode.Chain.State;
using EdgeNode.DevNet;
using EdgeNode.Network;

namespace EdgeNode.Chain.Tests.Data;

public sealed class StateTests
{
    [Fact]
    public void MainNets_storage_has_the_stated_root_and_every_proof_verifies_unless_it_is_altered()
    {
        (byte[] Key, byte[] Value)[] entries = [.. JsonNode.Parse(File.ReadAllText(Repository.SharedData("neo/mainnet-storage-5549.json")))!.AsArray()
            .Select(entry => (Convert.FromHexString((string)entry!["storage_key_hex"]!), Convert.FromHexString((string)entry["value_hex"]!)))];
        var trie = new Trie(entries);
        Hash256 root = Hash256.Parse("0x559cf882e478a11af654ba826f85302e81a4e428466d1973d49b6ae0cf8919d7");

        Assert.Equal((root, 132), (new Hash256(trie.Root), entries.Length));
        foreach ((byte[] key, byte[] value) in entries)
        {
            StateProof proof = StateProof.Parse(trie.Prove(key));
            Assert.Equal(value, proof.ValueUnder(root));
            Assert.Throws<InvalidDataException>(() => (proof with { Key = [.. key, 0] }).ValueUnder(root));
            foreach (byte[] node in proof.Nodes)
            {
                node[^1] ^= 1;
                Assert.Throws<InvalidDataException>(() => proof.ValueUnder(root));
                node[^1] ^= 1;
            }
        }

        byte[] ValueOf(StorageKey key) => StateProof.Parse(trie.Prove(key.InTrie)).ValueUnder(root);
        Assert.Equal(new FeePolicy(1000, 30), NativeStorage.ReadFees(ValueOf(NativeStorage.FeePerByte), ValueOf(NativeStorage.ExecFeeFactor)));
    }

    [Fact]
    public void Proofs_made_by_the_trie_of_neo_express_verify()
    {
        string packages = Environment.GetEnvironmentVariable("NUGET_PACKAGES") ?? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".nuget/packages");
        string folder = Path.Combine(packages, "neo.express/3.5.20/tools/net6.0/any");
        Prerequisite.Require(Directory.Exists(folder), "neo-express");
        var older = new OlderNeo(folder);
        object store = Activator.CreateInstance(older.Find("Neo", "Neo.Persistence.MemoryStore"))!;
        Type type = older.Find("MPTTrie", "Neo.Cryptography.MPTTrie.Trie");
        object trie = Activator.CreateInstance(type, store.GetType().GetMethod("GetSnapshot")!.Invoke(store, []), null, false)!;

        // Short keys of few digits, so that many are the beginnings of others.
        var random = new Random(3);
        (byte[] Key, byte[] Value)[] entries = [.. Enumerable.Range(0, 200)
            .Select(n => (random.GetItems<byte>([0x00, 0x01, 0x10, 0xFF], random.Next(1, 7)), new byte[2 * n])).DistinctBy(entry => Convert.ToHexString(entry.Item1))];
        Array.ForEach(entries, entry => type.GetMethod("Put", [typeof(byte[]), typeof(byte[])])!.Invoke(trie, [entry.Key, entry.Value]));
        object top = type.GetProperty("Root")!.GetValue(trie)!;
        Hash256 root = Hash256.Parse(top.GetType().GetProperty("Hash")!.GetValue(top)!.ToString()!);

        Assert.Equal(root, new Hash256(new Trie(entries).Root));
        foreach ((byte[] key, byte[] value) in entries)
        {
            object?[] arguments = [key, null];
            type.GetMethod("TryGetProof")!.Invoke(trie, arguments);
            Assert.Equal(value, new StateProof(key, [.. (IEnumerable<byte[]>)arguments[1]!]).ValueUnder(root));
        }
    }

    [Fact]
    public async Task A_balance_is_proved_and_a_server_that_lies_about_it_is_caught()
    {
        using Device device = await Device.CreateAsync();
        KeyPair rich = KeyPair.Generate();
        using PrivateNetwork network = await PrivateNetwork.StartAsync("--validators", "4", "--rpc", "--fund", device.Address, "--fund", rich.Address, "--block-ms", "3600000");
        await network.SetFeesAsync(20, 1);
        async Task<string> StateAsync(params string[] address)
        {
            JsonNode state = await device.JsonAsync(["chain", "state", .. address]);
            return $"{state["proved"]} {state["balance"]} {state["feePerByte"]} {state["execFeeFactor"]}";
        }

        device.Join(network.Json);
        Assert.Equal(("true 1000 20 1", "false 0 20 1"), (await StateAsync(), await StateAsync(KeyPair.Generate().Address)));
        device.Join(network.Json, file => file.AsObject().Remove("stateValidators"));
        Assert.Equal("false 1000 20 1", await StateAsync());

        using var honest = new RpcClient(NetworkFile.Parse(network.Json).Rpc!);
        using var liar = new MockRpc();
        StateRoot root = await honest.StateRootAsync(Cancel);
        var madeUp = new Trie([(NativeStorage.GasOf(Hash160.ParseAddress(device.Address)).InTrie, [0x41, 1, 0x21, 1, 99])]);
        byte[] forged = madeUp.Prove(NativeStorage.GasOf(Hash160.ParseAddress(device.Address)).InTrie)!;
        device.Join(network.Json, file => file["rpc"] = liar.Address.ToString());
        async Task<string> CaughtAsync(Hash256 rootHash, byte[] proof)
        {
            liar.Result("getstateheight", $$"""{"validatedrootindex":{{root.Index}}}""");
            liar.Result("getstateroot", $$"""
                {"roothash":"{{rootHash}}","witnesses":[{"invocation":"{{Convert.ToBase64String(root.Witness!.Invocation)}}","verification":"{{Convert.ToBase64String(root.Witness.Verification)}}"}]}
                """);
            liar.Result("getproof", $"\"{Convert.ToBase64String(proof)}\"");
            return (await device.RunAsync("chain", "state")).Expect(1).Errors;
        }

        Says("does not lead from the state root", await CaughtAsync(root.Root, forged));
        Says("not signed by the network file's state validators", await CaughtAsync(new Hash256(madeUp.Root), forged));
        Says("of another entry", await CaughtAsync(root.Root, (await honest.StateProofAsync(root.Root, NativeStorage.GasOf(rich.ScriptHash), Cancel))!));
    }

    /// <summary>The assemblies of neo-express, kept apart from the newer ones of the same names.</summary>
    private sealed class OlderNeo(string folder) : AssemblyLoadContext
    {
        public Type Find(string assembly, string type) => LoadFromAssemblyName(new AssemblyName(assembly)).GetType(type, throwOnError: true)!;

        protected override Assembly? Load(AssemblyName name) =>
            Path.Combine(folder, $"{name.Name}.dll") is var path && File.Exists(path) && !name.Name!.StartsWith("System", StringComparison.Ordinal) ? LoadFromAssemblyPath(path) : null;
    }
}
