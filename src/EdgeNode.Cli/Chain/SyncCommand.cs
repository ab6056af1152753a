using System.CommandLine;
using System.Text.Json.Nodes;
using EdgeNode.Chain;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Shell;
using EdgeNode.Network;
using EdgeNode.Pipeline;
using EdgeNode.Pipeline.Anchoring;

namespace EdgeNode.Cli.Chain;

internal static class SyncCommand
{
    private static readonly Operation Operation = new("chain sync", SyncAsync);

    public static Command Create() =>
        new Verb("sync", "Bring the light client to the tip of the chain.", "edgenode chain sync", RunAsync, Operation) { Options.Data, Options.Json };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        JsonObject result = await invocation.CallAsync(Operation);
        return invocation.Report(result, () => Terminal.Line(
            $"Verified up to block {result["height"]}, of {result["time"]}: {Words.Count((long)result["headersFetched"]!, "header")} fetched, " +
            $"{Words.Count((long)result["handovers"]!, "handover")} known."));
    }

    private static async Task<JsonObject> SyncAsync(Node node, Call call)
    {
        node.RequireNetwork();
        ChainLink link = node.Find<ChainLink>()!;
        LightClient client = link.Client;
        long fetchedBefore = client.HeadersFetched;
        client.Peers.Forgive();
        Header tip = await client.SyncAndCompareAsync(call.Cancel);
        if (link.Forked is var (what, remedy))
        {
            throw new CommandException(ExitStatus.CheckFailed, $"{what} {remedy}");
        }

        node.Store.WriteState(link.Stored.KeepTip(tip));
        if (node.Find<Anchorer>() is { } anchorer)
        {
            await anchorer.Purse.RefreshBalanceAsync(call.Cancel);
        }

        client.Peers.Status.Where(peer => peer.Problem is not null).ToList().ForEach(peer => call.Notice($"Passed over {peer.Address}: {peer.Problem}"));
        return new JsonObject
        {
            ["height"] = tip.Index,
            ["hash"] = tip.Hash.ToString(),
            ["time"] = Codec.UnixNanos.Format(tip.TimeNanos),
            ["headersFetched"] = client.HeadersFetched - fetchedBefore,
            ["handovers"] = client.Verified.Handovers.Count,
        };
    }
}
