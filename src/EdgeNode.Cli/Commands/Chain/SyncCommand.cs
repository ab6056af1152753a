using System.CommandLine;
using EdgeNode.Chain;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Shell;
using EdgeNode.Cli.Wiring;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Network;
using EdgeNode.Pipeline.Anchoring;

namespace EdgeNode.Cli.Commands;

internal sealed record SyncResult(uint Height, string Hash, string Time, long HeadersFetched, int Handovers);

internal static class SyncCommand
{
    private static readonly Operation<Nothing, SyncResult> Operation = new("chain sync", SyncAsync);

    public static Command Create() =>
        new Verb("sync", "Bring the light client to the tip of the chain.", "edgenode chain sync", RunAsync, Operation) { Options.Data, Options.Json };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        SyncResult result = await invocation.CallAsync(Operation, new Nothing());
        return invocation.Report(result, () => Terminal.Line(
            $"Verified up to block {result.Height}, of {result.Time}: {Words.Count(result.HeadersFetched, "header")} fetched, " +
            $"{Words.Count(result.Handovers, "handover")} known."));
    }

    private static async Task<SyncResult> SyncAsync(Node node, Nothing request, Call call)
    {
        ChainLink link = node.RequireChain();
        LightClient client = link.Client;
        long fetchedBefore = client.HeadersFetched;
        client.Peers.ClearPenalties();
        Header tip = await client.SyncAndCompareAsync(call.Cancel);
        if (link.Forked is var (what, remedy))
        {
            throw new CheckFailedException($"{what} {remedy}");
        }

        node.Store.State.Write(link.Stored.KeepTip(tip), link.KeepPeers());
        if (node.Fees is { } fees)
        {
            await fees.RefreshBalanceAsync(call.Cancel);
        }

        client.Peers.Status.Where(peer => peer.Problem is not null).ToList().ForEach(peer => call.Notice($"Passed over {peer.Address}: {peer.Problem}"));
        return new SyncResult(tip.Index, tip.Hash.ToString(), UnixNanos.Format(tip.TimeNanos), client.HeadersFetched - fetchedBefore, client.Verified.Handovers.Count);
    }
}
