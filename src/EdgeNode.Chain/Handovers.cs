namespace EdgeNode.Chain;

/// <summary>Picks, from the stored handovers, those that a proof needs.</summary>
internal static class Handovers
{
    /// <summary>A proof serves the roots that name one of this many sets: those that signed most lately.</summary>
    public const int MaxSetsServed = 256;

    /// <summary>
    /// What a verifier must learn, in order, before it can check a header, whichever block before it the verifier has for its
    /// root. Null when the stored handovers do not lead to the header's signers.
    /// </summary>
    public static IReadOnlyList<Header>? For(NetworkFile network, IEnumerable<Header> stored, Header header)
    {
        Header root = network.TrustedHeader;
        Header[] known = [.. stored];
        if (header.Index > root.Index && ForEveryRoot(root.NextConsensus, [.. known.Where(one => one.Index > root.Index)], header) is { } run)
        {
            return [.. network.Handovers, .. run];
        }

        // The header is older than the root, and only a verifier with an older root can check it.
        return ForEveryRoot(network.FirstValidators, [.. network.Handovers, .. known], header);
    }

    /// <summary>
    /// The fewest handovers that lead from one set of validators to another, or null when none do. Sets leave and return, so
    /// this is a search of a graph, and the run is often much shorter than the history.
    /// </summary>
    public static IReadOnlyList<Header>? ShortestRun(Hash160 from, IEnumerable<Header> handovers, Hash160 to)
    {
        Dictionary<Hash160, Header?> reachedBy = Reach(from, handovers);
        return reachedBy.ContainsKey(to) ? RunTo(to, reachedBy) : null;
    }

    /// <summary>
    /// A verifier passes over the handovers below its root. The last handover that a set signed before the header is above any
    /// root that names the set, and leads to a set whose own last one is later still. So these lead every root to the header.
    /// </summary>
    private static List<Header>? ForEveryRoot(Hash160 first, Header[] known, Header header)
    {
        Dictionary<Hash160, Header?> reachedBy = Reach(first, known);
        if (!reachedBy.ContainsKey(header.Signer))
        {
            return null;
        }

        Header[] lastOfEachSet = [.. known.Where(one => one.Index < header.Index && reachedBy.ContainsKey(one.Signer))
            .OrderByDescending(one => one.Index).DistinctBy(one => one.Signer).Take(MaxSetsServed)];
        IEnumerable<Header> waysIn = lastOfEachSet.Append(header).SelectMany(one => RunTo(one.Signer, reachedBy));
        return InLearningOrder(first, [.. lastOfEachSet.Concat(waysIn).Distinct().OrderBy(one => one.Index)]);
    }

    /// <summary>By height, but each after one that leads to its signers. A proof therefore need not repeat one for a later anchor.</summary>
    private static List<Header> InLearningOrder(Hash160 first, List<Header> left)
    {
        HashSet<Hash160> trusted = [first];
        List<Header> ordered = [];
        while (left.Find(one => trusted.Contains(one.Signer)) is { } next)
        {
            left.Remove(next);
            trusted.Add(next.NextConsensus);
            ordered.Add(next);
        }

        return ordered;
    }

    /// <summary>Every set that can be reached from one, with the last handover of the shortest run to it.</summary>
    private static Dictionary<Hash160, Header?> Reach(Hash160 from, IEnumerable<Header> handovers)
    {
        ILookup<Hash160, Header> signedBy = handovers.OrderBy(handover => handover.Index).ToLookup(handover => handover.Signer);
        var reachedBy = new Dictionary<Hash160, Header?> { [from] = null };
        var frontier = new Queue<Hash160>([from]);
        while (frontier.TryDequeue(out Hash160 set))
        {
            foreach (Header handover in signedBy[set].Where(handover => reachedBy.TryAdd(handover.NextConsensus, handover)))
            {
                frontier.Enqueue(handover.NextConsensus);
            }
        }

        return reachedBy;
    }

    private static Header[] RunTo(Hash160 set, Dictionary<Hash160, Header?> reachedBy)
    {
        var run = new Stack<Header>();
        for (Header? step = reachedBy[set]; step is not null; step = reachedBy[step.Signer])
        {
            run.Push(step);
        }

        return [.. run];
    }
}
