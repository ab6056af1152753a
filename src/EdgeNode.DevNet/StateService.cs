using System.Security.Cryptography;
using System.Text.Json.Nodes;
using Neo;
using Neo.Network.P2P.Payloads;
using Neo.Persistence;
using Neo.SmartContract.Native;

namespace EdgeNode.DevNet;

/// <summary>Stands where the state service and its validators would. It makes and signs a root when asked, and keeps the last few.</summary>
internal sealed class StateService(NeoSystem system, ValidatorSet validators)
{
    private const int MaxRoots = 16;

    private readonly OrderedDictionary<uint, Trie> tries = [];

    public JsonNode Height()
    {
        using StoreCache snapshot = system.GetSnapshotCache();
        uint index = NativeContract.Ledger.CurrentIndex(snapshot);
        IEnumerable<int> ids = NativeContract.ContractManagement.ListContracts(snapshot).Select(contract => contract.Id).Where(id => id != NativeContract.Ledger.Id);
        tries[index] = new Trie(ids.SelectMany(id => snapshot.Find(BitConverter.GetBytes(id))).Select(entry => (entry.Key.ToArray(), entry.Value.Value.ToArray())));
        if (tries.Count > MaxRoots)
        {
            tries.RemoveAt(0);
        }

        return new JsonObject { ["localrootindex"] = index, ["validatedrootindex"] = index };
    }

    public JsonNode Root(uint index)
    {
        byte[] root = tries.GetValueOrDefault(index)?.Root ?? throw new RpcException(-106, "Unknown state root");
        byte[] hash = SHA256.HashData([0, .. BitConverter.GetBytes(index), .. root]);
        Witness witness = validators.Sign([.. BitConverter.GetBytes(system.Settings.Network), .. hash], validators.Validators);
        return new JsonObject { ["version"] = 0, ["index"] = index, ["roothash"] = new UInt256(root).ToString(), ["witnesses"] = new JsonArray(JsonNode.Parse(witness.ToJson().ToString())) };
    }

    public JsonNode Proof(UInt256 root, int contractId, byte[] key)
    {
        Trie trie = tries.Values.FirstOrDefault(trie => new UInt256(trie.Root) == root) ?? throw new RpcException(-606, "Old state not supported");
        return Convert.ToBase64String(trie.Prove([.. BitConverter.GetBytes(contractId), .. key]) ?? throw new RpcException(-104, "Unknown storage item"));
    }
}
