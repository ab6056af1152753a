using System.CommandLine;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Shell;
using EdgeNode.Core;
using EdgeNode.Storage;

namespace EdgeNode.Cli.Commands;

internal sealed record RepairResult(List<RepairedVolume> Volumes);

internal static class RepairCommand
{
    private static readonly Operation<Nothing, RepairResult> Operation = new("repair", (node, _, call) => new RepairResult(node.Store.Upkeep.Repair(call.Cancel)));

    public static Command Create() =>
        new Verb("repair", "Write each damaged volume anew from all that is intact.", "edgenode repair", RunAsync, Operation) { Options.Data, Options.Json };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        RepairResult result = await invocation.CallAsync(Operation, new Nothing());
        return invocation.Report(result, () => Print(result));
    }

    private static void Print(RepairResult result)
    {
        Terminal.Line(result.Volumes.Count == 0 ? "Nothing to repair: every page of every volume is whole." : $"Repaired {Words.Count(result.Volumes.Count, "volume")}.");
        foreach (RepairedVolume volume in result.Volumes)
        {
            string lost = volume.LostBatches == 0 ? "none lost" : $"{volume.LostBatches} lost";
            Terminal.Line($"  {volume.File}: {Words.Batches(volume.Batches)} recovered, {lost}. That file is no longer used, and can be removed.");
            foreach (StreamLoss loss in volume.Losses)
            {
                Terminal.Line($"    '{loss.Stream}' has lost {Words.Count(loss.Readings, "reading")}.");
            }
        }
    }
}
