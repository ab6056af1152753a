using System.CommandLine;
using System.Text.Json.Serialization;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Shell;
using EdgeNode.Cli.Wiring;
using EdgeNode.Core;
using EdgeNode.Pipeline.Recording;

namespace EdgeNode.Cli.Commands;

internal sealed record AnchorRequest(bool Wait, long TimeoutTicks);

/// <summary>The state is <c>anchored</c>, <c>sent</c> or <c>nothingNew</c>. The other fields are of the last anchor.</summary>
internal sealed record AnchorResult(
    string State,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] uint? Block,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? BlockHash,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Transaction,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Time);

internal static class AnchorCommand
{
    private static readonly TimeSpan DefaultTimeout = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan MaxTimeout = TimeSpan.FromDays(30);

    private static readonly Option<bool> Wait = new("--wait") { Description = "Wait until the anchor is in a block." };
    private static readonly Option<TimeSpan?> Timeout = Options.Duration("--timeout", "How long to try. Default: 2m.");
    private static readonly Operation<AnchorRequest, AnchorResult> Operation = new("anchor", AnchorAsync) { NeedsParts = true };

    public static Command Create() =>
        new Verb("anchor", "Seal what is open and anchor it now.", "edgenode anchor --wait --timeout 5m", RunAsync, Operation) { Wait, Timeout, Options.Data, Options.Json };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        TimeSpan timeout = invocation.Get(Timeout) ?? DefaultTimeout;
        if (timeout > MaxTimeout)
        {
            throw new UsageException("--timeout is at most 30d.");
        }

        AnchorResult result = await invocation.CallAsync(Operation, new AnchorRequest(invocation.Get(Wait), timeout.Ticks));
        string place = $"block {result.Block}, transaction {result.Transaction}";
        return invocation.Report(result, () => Terminal.Line(result.State switch
        {
            "anchored" => $"Anchored in {place}.",
            "sent" => "Sent. 'edgenode status' shows when it is in a block.",
            _ => result.Block is null ? "Nothing to anchor: no readings are recorded." : $"Nothing new to anchor. The last anchor is in {place}.",
        }));
    }

    private static async Task<AnchorResult> AnchorAsync(Node node, AnchorRequest request, Call call)
    {
        bool isNew = await node.RequireAnchoring().RunAsync(request.Wait, TimeSpan.FromTicks(request.TimeoutTicks), call.Cancel);
        await RelayAsync(node, request, call);
        string state = !isNew ? "nothingNew" : request.Wait ? "anchored" : "sent";
        AnchorFacts? last = state != "sent" && node.Store.Reading.NewestAnchor is { } anchor ? StoreReport.Describe(anchor) : null;
        return new AnchorResult(state, last?.Block, last?.BlockHash, last?.Transaction, last?.Time);
    }

    /// <summary>Sends readings to their contracts, after the anchor. A failure is only a notice, since the anchor holds.</summary>
    private static async Task RelayAsync(Node node, AnchorRequest request, Call call)
    {
        Task<string?[]> sent = Task.WhenAll(node.Relayers.Select(relayer => relayer.SendNowAsync()));
        try
        {
            string?[] failures = request.Wait || !node.IsService ? await sent.WaitAsync(TimeSpan.FromTicks(request.TimeoutTicks), call.Cancel) : [];
            failures.OfType<string>().ToList().ForEach(call.Notice);
        }
        catch (TimeoutException)
        {
            call.Notice("Not all readings have reached their contracts yet. They are kept.");
        }
    }
}
