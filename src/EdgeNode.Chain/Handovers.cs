namespace EdgeNode.Chain;

/// <summary>Picks, from the stored handovers, those that a proof needs.</summary>
internal static class Handovers
{
    /// <summary>
    /// What a verifier must learn, in order, before it can check a header: the network file's own run from genesis to its
    /// trusted header, then the shortest run from there. Null when the stored handovers do not lead to the header's signers.
    /// </summary>
    public static IReadOnlyList<Header>? For(NetworkFile network, IEnumerable<Header> stored, Header header)
    {
        Header root = network.TrustedHeader;
        Header[] known = [.. stored];
        if (header.Index > root.Index && ShortestRun(root.NextConsensus, known.Where(one => one.Index > root.Index), header.Signer) is { } run)
        {
            return [.. network.Handovers, .. run];
        }

        // The header is older than the root, and only a verifier with an older root can check it.
        return ShortestRun(network.FirstValidators, [.. network.Handovers, .. known], header.Signer);
    }

    /// <summary>
    /// The fewest handovers that lead from one set of validators to another, or null when none do. Sets leave and return, so
    /// this is a search of a graph, and the run is often much shorter than the history.
    /// </summary>
    public static IReadOnlyList<Header>? ShortestRun(Hash160 from, IEnumerable<Header> handovers, Hash160 to)
    {
        ILookup<Hash160, Header> signedBy = handovers.OrderBy(handover => handover.Index).ToLookup(handover => handover.Signer);
        var reachedBy = new Dictionary<Hash160, Header?> { [from] = null };
        var frontier = new Queue<Hash160>([from]);
        while (!reachedBy.ContainsKey(to))
        {
            if (!frontier.TryDequeue(out Hash160 set))
            {
                return null;
            }

            foreach (Header handover in signedBy[set].Where(handover => reachedBy.TryAdd(handover.NextConsensus, handover)))
            {
                frontier.Enqueue(handover.NextConsensus);
            }
        }

        var run = new Stack<Header>();
        for (Header? step = reachedBy[to]; step is not null; step = reachedBy[step.Signer])
        {
            run.Push(step);
        }

        return [.. run];
    }
}
