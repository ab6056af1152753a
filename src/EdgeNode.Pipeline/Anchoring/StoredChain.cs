using EdgeNode.Chain;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Anchoring;

/// <summary>What the store keeps of one network's chain: the handovers, the tip, and the evidence of a fork. It needs no peer.</summary>
internal sealed class StoredChain(Store store, NetworkFile network)
{
    public List<Header> Handovers => Read("handover/");

    public Header? Tip => Read("tip").FirstOrDefault();

    /// <summary>Validly signed headers that contradict each other, in pairs.</summary>
    public List<Header> Forks => Read("fork/");

    /// <summary>The handovers that a verifier must learn, in order, before it can check a header. Null when the stored ones do not lead there.</summary>
    public IReadOnlyList<Header>? HandoversFor(Header header) => Chain.Handovers.For(network, Handovers, header);

    /// <summary>Stores handovers that the caller has checked. Do so before storing a receipt that needs them.</summary>
    public void AddHandovers(params IEnumerable<Header> handovers) => Add("handover/", handovers);

    public void AddFork(Header first, Header second) => Add("fork/", [first, second]);

    /// <summary>The change that records a tip, to go with another commit.</summary>
    public StateChange TipChange(Header tip) => new(Name("tip"), tip.ToArray());

    /// <summary>The name in the store of something that holds for this network alone.</summary>
    public string Name(string what) => $"chain/{network.Magic:x8}/{what}";

    private List<Header> Read(string prefix) => [.. store.ReadStates(Name(prefix)).Select(state => Header.Parse(state.Value))];

    private void Add(string prefix, IEnumerable<Header> headers)
    {
        StateChange[] changes = [.. headers
            .Select(header => new StateChange(Name($"{prefix}{header.Index:x8}/{header.Hash}"), header.ToArray()))
            .Where(change => store.ReadState(change.Name) is null)];
        if (changes.Length > 0)
        {
            store.WriteState(changes);
        }
    }
}
