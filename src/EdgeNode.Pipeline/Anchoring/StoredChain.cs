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

    /// <summary>A fork no longer counts once the user has chosen a trust root at or above it.</summary>
    public Fork? Fork => state.Read(Name("fork")) is { } value
        && WireReader.Whole(value, static (ref reader) => new Fork(Header.Read(ref reader), Header.Read(ref reader)), "fork") is var fork
        && fork.First.Index > network.TrustedIndex ? fork : null;

    /// <summary>The handovers that a verifier must learn, in order, before it can check a header. Null when the stored ones do not lead there.</summary>
    public IReadOnlyList<Header>? HandoversFor(Header header) => Chain.Handovers.For(network, Handovers, header);

    /// <summary>Stores handovers that the caller has checked. Do so before storing a receipt that needs them.</summary>
    public void AddHandovers(params IEnumerable<Header> headers)
    {
        IEnumerable<StateChange> all = headers.Select(header => new StateChange($"{handoverPrefix}{header.Index:D10}", header.ToArray()));
        if (all.Where(change => state.Read(change.Name) is null).ToArray() is { Length: > 0 } changes)
        {
            state.Write(changes);
        }
    }

    public void KeepFork(Fork fork) => state.Write(new StateChange(Name("fork"), [.. fork.First.ToArray(), .. fork.Second.ToArray()]));

    /// <summary>The change that records a tip, to go with another commit.</summary>
    public StateChange KeepTip(Header tip) => new(Name("tip"), tip.ToArray());

    /// <summary>The name in the store of something that holds for this network alone.</summary>
    public string Name(string what) => $"chain/{network.Magic}/{what}";
}
