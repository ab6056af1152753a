using EdgeNode.Chain;

namespace EdgeNode.Network;

/// <summary>Two headers of one height, both signed by trusted validators. It shows that they cannot be relied on.</summary>
internal sealed record Fork(Header First, Header Second)
{
    public string Description =>
        $"The validators signed two different blocks at height {First.Index}: {First.Hash} and {Second.Hash}. Nothing is anchored on a chain that has forked.";
}

/// <summary>What a light client has verified: the handovers, the tip, and the latest headers that it met. Thread-safe.</summary>
internal sealed class VerifiedHeaders
{
    public const int MaxRecent = 256;

    private readonly Lock gate = new();
    private readonly NetworkFile network;
    private readonly ValidatorTrust trust;
    private readonly List<Header> handovers = [];
    private readonly OrderedDictionary<uint, Header> recent = [];

    /// <param name="network">The trust root.</param>
    /// <param name="stored">Handovers and a tip from an earlier run. They are checked again, since the root may have changed.</param>
    public VerifiedHeaders(NetworkFile network, IEnumerable<Header> stored)
    {
        this.network = network;
        trust = new ValidatorTrust(network);
        Tip = network.TrustedHeader;

        // Sets return, so a handover may hang on one that comes later in the chain.
        // Of those that lead from one set to the same other, the newest is enough.
        List<Header> left = [.. stored.Where(header => header.Index > Tip.Index).OrderByDescending(header => header.Index)
            .DistinctBy(header => $"{header.Signer}{header.NextConsensus}").Reverse()];
        while (left.RemoveAll(header => Trusts(header.Signer) && Add(header).IsValid) > 0)
        {
        }
    }

    /// <summary>Raised for every handover that is met, before it counts. If it throws, because it cannot be stored, the handover is not learned.</summary>
    public event Action<Header>? HandedOver;

    public event Action<Fork>? Forked;

    public Header Tip { get; private set; }

    public Fork? Fork { get; private set; }

    public IReadOnlyList<Header> Handovers => Locked(() => handovers.ToArray());

    public bool Trusts(Hash160 validators) => Locked(() => trust.Trusts(validators));

    public Header? Find(uint index) => Locked(() =>
        index == network.TrustedIndex ? network.TrustedHeader : index == Tip.Index ? Tip : recent.GetValueOrDefault(index) ?? handovers.Find(header => header.Index == index));

    public Header? Find(Hash256 hash) => Locked(() => Known().FirstOrDefault(header => header.Hash == hash));

    /// <summary>The highest height below an index whose next validators are known to be trusted. Null unless the index is above the trust root.</summary>
    public uint? Below(uint index) => Locked(() => Known().Where(header => header.Index < index && header.Index >= network.TrustedIndex).Max(header => (uint?)header.Index));

    /// <summary>Checks a header against the trusted validators, and learns what there is to learn from it.</summary>
    public Verdict Add(Header header)
    {
        lock (gate)
        {
            if (trust.Check(header) is { IsValid: false } refusal)
            {
                return refusal;
            }

            if (Find(header.Index) is { } other && other.Hash != header.Hash)
            {
                if (Fork is null)
                {
                    Fork = new Fork(other, header);
                    Forked?.Invoke(Fork);
                }

                return Verdict.Valid;
            }

            if (header.IsHandover && header.Index > network.TrustedIndex)
            {
                HandedOver?.Invoke(header);
                if (trust.Learn(header) is { IsValid: false } tooMany)
                {
                    return tooMany;
                }

                if (!handovers.Exists(known => known.Signer == header.Signer && known.NextConsensus == header.NextConsensus))
                {
                    handovers.Add(header);
                }
            }

            if (recent.TryAdd(header.Index, header) && recent.Count > MaxRecent)
            {
                recent.RemoveAt(0);
            }

            Tip = header.Index > Tip.Index ? header : Tip;
            return Verdict.Valid;
        }
    }

    private IEnumerable<Header> Known() => [network.TrustedHeader, Tip, .. handovers, .. recent.Values];

    private T Locked<T>(Func<T> read)
    {
        lock (gate)
        {
            return read();
        }
    }
}
