using System.Diagnostics;

namespace EdgeNode.Network.Peers;

/// <summary>How many peers a request is for.</summary>
internal enum Audience
{
    /// <summary>One. Another is asked only when that one fails or is late.</summary>
    One,

    /// <summary>All at once; it is complete when two thirds have answered.</summary>
    TwoThirds,

    /// <summary>All at once; it is complete when all have answered who are not late.</summary>
    All,
}

/// <summary>Puts a request to the pool so that no slow or lying peer can hold it up.</summary>
internal static class Requests
{
    private const int MaxProblemsShown = 3;

    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(25);

    /// <summary>The first answer. Peers that claim less than <paramref name="height"/> are not asked.</summary>
    /// <param name="pool">The peers.</param>
    /// <param name="audience">How many to ask.</param>
    /// <param name="height">The block that a peer must have.</param>
    /// <param name="ask">Asks one peer and checks its answer. An <see cref="InvalidDataException"/> drops that peer.</param>
    /// <param name="stop">Ends the wait. What has been asked runs on.</param>
    /// <exception cref="IOException">Nobody answered.</exception>
    public static async Task<T> AskAsync<T>(this PeerPool pool, Audience audience, uint height, Func<Peer, Task<T>> ask, CancellationToken stop)
    {
        long started = Stopwatch.GetTimestamp();
        var asked = new Dictionary<Peer, Task<T>>();
        var seen = new HashSet<string>();
        bool wantsArchive = false;
        while (true)
        {
            stop.ThrowIfCancellationRequested();
            TimeSpan left = pool.Timeouts.Timeout - Stopwatch.GetElapsedTime(started);
            Peer[] peers = pool.Take(seen, mayDial: seen.Count == 0 || left > TimeSpan.Zero, wantsArchive);
            if (!wantsArchive && audience == Audience.One && peers.Any(peer => pool.IsOld(height, peer)))
            {
                wantsArchive = true;
                continue;
            }

            seen.UnionWith(peers.Select(peer => peer.Address));
            Peer[] opening = [.. peers.Where(peer => !peer.IsReady)];
            Peer[] running = [.. asked.Where(one => !one.Value.IsCompleted).Select(one => one.Key)];
            Task<T>[] answered = [.. asked.Values.Where(answer => answer.IsCompletedSuccessfully)];
            Peer[] unasked = [.. peers.Except(opening).Where(peer => peer.Height >= height && !asked.ContainsKey(peer))
                .OrderBy(peer => peer.IsOverdue).ThenBy(peer => !(peer.IsArchival && pool.IsOld(height, peer))).ThenByDescending(peer => peer.Height).ThenBy(peer => peer is RpcPeer)];

            bool awaitsArchive = wantsArchive && !unasked.Any(peer => peer.IsArchival) && opening.Any(peer => !peer.IsOverdue);
            bool asksOne = answered.Length == 0 && running.All(peer => peer.IsOverdue) && !awaitsArchive;
            Peer[] next = audience != Audience.One ? unasked : asksOne ? [.. unasked.Take(1)] : [];
            if (next.Length > 0)
            {
                Array.ForEach(next, peer => asked[peer] = AttemptAsync(pool, peer, ask));
                continue;
            }

            int awaited = running.Concat(opening).Count(peer => !peer.IsOverdue);
            if (answered.Length > 0 && (audience == Audience.One || awaited == 0 || (audience == Audience.TwoThirds && answered.Length >= 2 * awaited)))
            {
                return await answered[0];
            }

            if (running.Length + opening.Length == 0)
            {
                // A failure that left its peer open was not the peer's: the disk's, say.
                if (asked.Where(one => one.Key.Failure is null).Select(one => one.Value).FirstOrDefault() is { } failed)
                {
                    await failed;
                }

                string[] again = left > TimeSpan.Zero ? pool.ToRedial(left) : [];
                if (again.Length == 0)
                {
                    throw Unanswered(pool, height);
                }

                seen.ExceptWith(again);
            }

            await Task.WhenAny([.. running.Select(peer => asked[peer]), Task.Delay(Tick, stop)]);
        }
    }

    /// <summary>Why nobody answers, as far as is known.</summary>
    public static IOException Unanswered(this PeerPool pool, uint height = 0)
    {
        IReadOnlyList<PeerStatus> peers = pool.Status;
        string[] problems = [.. peers.Where(peer => peer.Problem is not null).Select(peer => $"{peer.Address}: {peer.Problem!.TrimEnd('.')}")];
        string why = problems.Length == 0 ? "" : $" ({string.Join("; ", problems.Take(MaxProblemsShown))}{(problems.Length > MaxProblemsShown ? "; and others" : "")})";
        return new IOException(
            peers.Count == 0 ? "No peer is known: the network file has neither \"peers\" nor \"rpc\"."
            : height > 0 && peers.Any(peer => peer is { IsConnected: true, Problem: null }) ? $"No peer has block {height}{why}."
            : $"No peer can be reached{why}. Check the connection, and the peers in the network file.");
    }

    private static async Task<T> AttemptAsync<T>(PeerPool pool, Peer peer, Func<Peer, Task<T>> ask)
    {
        try
        {
            T answer = await ask(peer);
            pool.Served(peer);
            return answer;
        }
        catch (InvalidDataException error)
        {
            peer.Close(error);
            throw;
        }
    }
}
