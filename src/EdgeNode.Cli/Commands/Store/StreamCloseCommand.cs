using System.CommandLine;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Shell;
using EdgeNode.Cli.Wiring;
using EdgeNode.Core;
using EdgeNode.Mqtt;
using EdgeNode.Pipeline.Proving;

namespace EdgeNode.Cli.Commands;

internal sealed record StreamCloseRequest(List<string> Names);

internal sealed record StreamCloseResult(List<string> Closed);

internal static class StreamCloseCommand
{
    private static readonly Argument<string[]> Names = new("NAME") { Description = "A stream, or a pattern with + and # as in a topic.", Arity = ArgumentArity.OneOrMore };
    private static readonly Operation<StreamCloseRequest, StreamCloseResult> Operation = new("stream close", Close);

    public static Command Create() => new Verb("close", "Free the places of streams that have ended. Their readings stay.", "edgenode stream close 'home/gw/BTtoMQTT/+'", RunAsync, Operation)
    {
        Names, Options.Data, Options.Json,
    };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        StreamCloseResult result = await invocation.CallAsync(Operation, new StreamCloseRequest([.. invocation.Get(Names)!]));
        return invocation.Report(result, () => Terminal.Line(result.Closed.Count == 0
            ? "Closed nothing: no such stream holds a place."
            : $"Closed {Words.Count(result.Closed.Count, "stream")}. The readings stay, and a stream that sends again asks for a place anew."));
    }

    private static StreamCloseResult Close(Node node, StreamCloseRequest request, Call call)
    {
        HashSet<string> streams = [.. node.Store.Reading.Streams(node.Key.ScriptHash).Select(stream => stream.Name)];
        if (request.Names.Find(name => !new TopicFilter(name).HasWildcard && !streams.Contains(name)) is { } unknown)
        {
            node.Store.Reading.RequireStream(node.Key.ScriptHash, unknown);
        }

        return new StreamCloseResult(node.Recorder.Places!.Close(request.Names));
    }
}
