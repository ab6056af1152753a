using System.CommandLine;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Shell;
using EdgeNode.Cli.Wiring;
using EdgeNode.Core;

namespace EdgeNode.Cli.Commands;

internal sealed record AckRequest(string Id, string? Note);

internal static class AckCommand
{
    private static readonly Argument<string> Id = new("ID") { Description = "The alarm, as 'edgenode alarms' lists it." };
    private static readonly Option<string?> Note = new("--note") { HelpName = "TEXT", Description = "What was done, and by whom. It goes into the signed log." };
    private static readonly Operation<AckRequest, AlarmFacts> Operation = new("ack", Acknowledge);

    public static Command Create() =>
        new Verb("ack", "Acknowledge an alarm, which ends its repeats.", "edgenode ack 3fa85f64 --note \"Door was ajar. Closed it. JM\"", RunAsync, Operation) { Id, Note, Options.Data, Options.Json };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        AlarmFacts alarm = await invocation.CallAsync(Operation, new AckRequest(invocation.Get(Id)!, invocation.Get(Note)));
        return invocation.Report(alarm, () => Terminal.Line($"Alarm {alarm.Id} is acknowledged. It clears when its cause is gone."));
    }

    private static AlarmFacts Acknowledge(Node node, AckRequest request, Call call)
    {
        AlarmFacts alarm = node.Alarms.Acknowledge(request.Id, request.Note);
        node.SealUnlessService();
        return alarm;
    }
}
