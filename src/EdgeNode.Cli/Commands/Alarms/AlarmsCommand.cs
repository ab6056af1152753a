using System.CommandLine;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Shell;
using EdgeNode.Core;

namespace EdgeNode.Cli.Commands;

internal static class AlarmsCommand
{
    private static readonly Operation<Nothing, AlarmList> Operation = new("alarms", (node, _, _) => node.Alarms.List());

    public static Command Create() => new Verb("alarms", "List the open alarms, and then the latest that have cleared.", "edgenode alarms", RunAsync, Operation) { Options.Data, Options.Json };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        AlarmList result = await invocation.CallAsync(Operation, new Nothing());
        return invocation.Report(result, () =>
        {
            int open = result.Alarms.Count(alarm => alarm.State != Pipeline.Alarms.Alarm.Cleared);
            Terminal.Line(open == 0 ? "No alarm is open." : $"{Words.Count(open, "alarm is", "alarms are")} open.");
            foreach (AlarmFacts alarm in result.Alarms)
            {
                Terminal.Line();
                Terminal.Line($"{alarm.Id}  {alarm.State}, from {alarm.From}{(alarm.To is null ? "" : $" to {alarm.To}")}");
                Terminal.Line($"  {alarm.Cause}");
                if (alarm.Note is not null)
                {
                    Terminal.Line($"  Note: {alarm.Note}");
                }
            }
        });
    }
}
