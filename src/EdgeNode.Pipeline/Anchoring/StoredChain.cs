using System.Text;
using EdgeNode.Chain;
using EdgeNode.Network;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Anchoring;

/// <summary>What the store keeps of one network's chain: the handovers, the tip, and the evidence of a fork. It needs no peer.</summary>
internal sealed class StoredChain(StateView state, NetworkFile network)
{
    private readonly string handoverPrefix = $"handover/{network.Magic}/";

    public NetworkFile Network => network;

    /// <summary>In order of height. Sets of validators return, so that is not always an order in which they can be learnt.</summary>
    public List<Header> Handovers => [.. state.ReadAll(handoverPrefix).Select(stored => Header.Parse(stored.Value))];

    public Header? Tip => state.Read(Name("tip")) is { } value ? Header.Parse(value) : null;

    /// <summary>The height up to which handovers have been looked for.</summary>
    public uint Surveyed => state.Read(Name("surveyed")) is { } value ? new WireReader(value).ReadUInt32() : 0;

    /// <summary>The peers that others have named. They count only while the network file lists the peers from which they were learned.</summary>
    public IEnumerable<string> Peers => state.Read(Name("peers")) is { } value && Encoding.UTF8.GetString(value).Split(' ') is [var from, .. var learned] && from == ConfiguredPeers
        ? learned
        : [];

    /// <summary>A fork no longer counts once the user has chosen a trust root at or above it.</summary>
    public Fork? Fork => state.Read(Name("fork")) is { } value
        && WireReader.Whole(value, static (ref reader) => new Fork(Header.Read(ref reader), Header.Read(ref reader)), "fork") is var fork
        && fork.First.Index > network.TrustedIndex ? fork : null;

    private string ConfiguredPeers => Hash256.Of(Encoding.UTF8.GetBytes(string.Join(' ', network.Peers))).ToString();

    /// <summary>The handovers that a verifier must learn, in order, before it can check a header. Null when the stored ones do not lead there.</summary>
    public IReadOnlyList<Header>? HandoversFor(Header header) => Chain.Handovers.For(network, Handovers, header);

    /// <summary>Stores handovers that the caller has checked. Do so before storing a receipt that needs them.</summary>
    public void AddHandovers(params IEnumerable<Header> headers)
    {
        if (headers.Where(header => !Has(header)).Select(header => new StateChange(NameOf(header), header.ToArray())).ToArray() is { Length: > 0 } changes)
        {
            state.Write(changes);
        }
    }

    /// <summary>Whether a handover of this height is stored.</summary>
    public bool Has(Header handover) => state.Read(NameOf(handover)) is not null;

    public void SaveFork(Fork fork) => state.Write(new StateChange(Name("fork"), [.. fork.First.ToArray(), .. fork.Second.ToArray()]));

    /// <summary>The change that records a tip, to go with another commit.</summary>
    public StateChange KeepTip(Header tip) => new(Name("tip"), tip.ToArray());

    public StateChange KeepPeers(string[] learned) => new(Name("peers"), learned.Length == 0 ? null : Encoding.UTF8.GetBytes(string.Join(' ', [ConfiguredPeers, .. learned])));

    public StateChange KeepSurveyed(uint height) => new(Name("surveyed"), WireWriter.ToArray(writer => writer.WriteUInt32(height)));

    /// <summary>The name in the store of something that holds for this network alone.</summary>
    public string Name(string what) => $"chain/{network.Magic}/{what}";

    private string NameOf(Header handover) => $"{handoverPrefix}{handover.Index:D10}";
}
