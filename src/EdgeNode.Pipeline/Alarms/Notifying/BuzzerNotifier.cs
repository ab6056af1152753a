using EdgeNode.Core;
using EdgeNode.Sensors;
using Microsoft.Extensions.Logging;

namespace EdgeNode.Pipeline.Alarms.Notifying;

/// <summary>Sounds a buzzer for as long as an alarm is raised that nobody has acknowledged.</summary>
internal sealed class BuzzerNotifier : INotifier, IDisposable
{
    private static readonly TimeSpan TestLength = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan RetryEvery = TimeSpan.FromSeconds(5);

    private readonly Buzzer buzzer;
    private readonly AlarmRegister alarms;
    private readonly TimeProvider time;
    private readonly NotifierHealth health;
    private readonly Wakeup wake = new();

    public BuzzerNotifier(string name, Buzzer buzzer, AlarmRegister alarms, TimeProvider time, ILogger log)
    {
        Name = name;
        this.buzzer = buzzer;
        this.alarms = alarms;
        this.time = time;
        health = new NotifierHealth(name, log);
        alarms.Changed += _ => wake.Set();
    }

    public string Name { get; }

    public async Task TestAsync(AlarmFacts sample, CancellationToken cancel)
    {
        buzzer.Set(isOn: true);
        await Task.Delay(TestLength, time, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await FollowAlarmsAsync();
    }

    public async Task RunAsync(CancellationToken cancel)
    {
        while (true)
        {
            bool isSet = await health.TryAsync(FollowAlarmsAsync);
            await wake.WaitAsync(isSet ? Timeout.InfiniteTimeSpan : RetryEvery, time, cancel);
        }
    }

    public void Report(Status status) => health.Report(status);

    public void Dispose() => buzzer.Dispose();

    private Task FollowAlarmsAsync()
    {
        buzzer.Set(alarms.All.Any(alarm => alarm.State == Alarm.Raised));
        return Task.CompletedTask;
    }
}
