using EdgeNode.Core;

namespace EdgeNode.Pipeline.Alarms.Notifying;

/// <summary>The outcome of trying one notifier.</summary>
internal sealed record NotifierTest(string Name, bool Ok, string? Problem);

internal sealed record NotifyTestResult(List<NotifierTest> Notifiers)
{
    /// <summary>Tries all at once, so that a slow one delays no other.</summary>
    public static async Task<NotifyTestResult> RunAsync(IEnumerable<INotifier> notifiers, AlarmRegister alarms, CancellationToken cancel)
    {
        AlarmChange change = new("test", alarms.NowNanos, "This is a test of EdgeNode's alarms. Nothing is wrong.", null);
        AlarmFacts sample = new Alarm("test", new AlarmSubject("", "test"), change.TimeNanos, [change], []).Describe(alarms.Device);
        async Task<NotifierTest> TryAsync(INotifier notifier)
        {
            try
            {
                await notifier.TestAsync(sample, cancel);
                return new NotifierTest(notifier.Name, Ok: true, null);
            }
            catch (IOException error)
            {
                return new NotifierTest(notifier.Name, Ok: false, error.Message);
            }
        }

        return new NotifyTestResult([.. await Task.WhenAll(notifiers.Select(TryAsync))]);
    }
}
