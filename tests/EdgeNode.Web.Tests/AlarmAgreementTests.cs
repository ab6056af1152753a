using EdgeNode.Chain;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Pipeline.Alarms;
using EdgeNode.Pipeline.Alarms.Watching;
using EdgeNode.Pipeline.Recording;
using EdgeNode.Rules;
using EdgeNode.Storage;
using EdgeNode.Storage.Tests;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace EdgeNode.Web.Tests;

/// <summary>The alarms on a real store, with a clock that the test moves.</summary>
public sealed class AlarmAgreementTests : IDisposable
{
    private readonly FakeTimeProvider time = new(new DateTimeOffset(2026, 3, 1, 20, 0, 0, TimeSpan.Zero));
    private readonly Store store = new(new SimulatedDisk(new Random(1)), default(Hash160), new StoreOptions());
    private AlarmRegister alarms = null!;
    private StreamMonitor monitor = null!;

    private long Now => UnixNanos.From(time.GetUtcNow());

    [Theory]
    [InlineData(1, "t between 2 and 8 except for 15m")]
    [InlineData(2, "t at most 8 except for 20m")]
    [InlineData(3, "t at most 8")]
    public void Across_restarts_the_alarms_are_the_excursions_that_break_the_rule_in_one_pass(int seed, string rule)
    {
        var random = new Random(seed);
        var onePass = new LimitCheck(Rule.Parse(rule));
        Start(rule);
        long first = Now;
        for (int run = 0; run <= 80; run++)
        {
            // Runs inside are long enough for an alarm to clear, so that each excursion has its own.
            for (int left = run % 2 == 0 ? random.Next(17, 25) : random.Next(1, 20); left > 0; left--)
            {
                Value value = Value.Number(run % 2 == 0 ? random.Next(20, 81) : random.GetItems([5, 81, 120, 250], 1)[0], 1);
                value = run % 2 == 1 && onePass.Rule.Side(value) == 0 ? Value.Number(9) : value;
                onePass.Add(Now, value);
                Record(value, Now);
                Pass(random.Next(60, 120));
                if (random.Next(25) == 0)
                {
                    Start(rule);
                }
            }
        }

        onePass.Finish(new Stretch(first, Now));
        Stretch[] breaches = [.. onePass.Excursions.Select(excursion => excursion.Time)
            .Where(stretch => stretch.Nanos > UnixNanos.From(onePass.Rule.Allowance ?? default)).OrderBy(stretch => stretch.StartNanos)];
        Assert.InRange(onePass.Breaches, 5, 40);
        Assert.Equal(onePass.Breaches, breaches.Length);
        Assert.Equal(breaches, alarms.All.Select(alarm => new Stretch(alarm.FromNanos, alarm.ToNanos ?? 0)));
    }

    [Fact]
    public void A_value_that_hovers_at_the_limit_makes_one_alarm()
    {
        Start("t between 2 and 8");
        Feed(200, i => i % 2 == 0 ? 81 : 79, () => Now);
        Assert.Equal(Alarm.Raised, Assert.Single(alarms.All).State);
    }

    [Fact]
    public void An_old_backlog_raises_nothing_and_a_sender_whose_clock_is_behind_does()
    {
        Start("t at most 8 except for 5m");
        long yesterday = Now - UnixNanos.From(TimeSpan.FromDays(1));
        for (int minute = 0; minute < 60; minute++)
        {
            Record(Value.Number(25), yesterday + UnixNanos.From(TimeSpan.FromMinutes(minute)), TimeOrigin.Sender);
        }

        Pass(3_600);
        Start("t at most 8 except for 5m");
        Pass(60);
        Assert.Empty(alarms.All);

        Feed(3, _ => 250, () => Now - UnixNanos.From(TimeSpan.FromHours(2)), TimeOrigin.Sender);
        Assert.Single(alarms.All);
    }

    [Fact]
    public void An_excursion_keeps_its_length_when_the_clock_is_set_back()
    {
        Start("t at most 8 except for 15m");
        Feed(10, _ => 250, () => Now);
        Feed(4, _ => 250, () => Now - UnixNanos.From(TimeSpan.FromDays(400)));
        Assert.Empty(alarms.All);
        Pass(61);
        Assert.Single(alarms.All);
    }

    [Fact]
    public void An_hourly_mean_goes_on_across_a_restart()
    {
        Start("hourly mean of t at most 8");
        Feed(40, _ => 100, () => Now);
        Start("hourly mean of t at most 8");
        Feed(25, _ => 70, () => Now);
        Assert.Equal(9, double.Parse(Assert.Single(alarms.All).Changes[0].Value!, System.Globalization.CultureInfo.InvariantCulture));
        Feed(60, _ => 70, () => Now);
        Assert.Equal(Alarm.Cleared, Assert.Single(alarms.All).State);
    }

    [Fact]
    public void A_rule_that_cannot_be_applied_is_an_alarm()
    {
        Start("t at most 46 °F");
        Feed(1, _ => 50, () => Now);
        Assert.Equal("limits", Assert.Single(alarms.All).Subject.Rule);
    }

    public void Dispose() => store.Dispose();

    private void Start(string rule)
    {
        store.Recording.Seal();
        var clock = new DeviceClock(time, () => true);
        var settings = new DeclarationSettings(null, null, [new StreamSettings("s", new Dictionary<string, string> { ["limit.1"] = rule })]);
        alarms = new AlarmRegister(new AlarmTrail(store.Statements, store.State, store.Reading, () => true, clock), "device", [], clock, NullLogger.Instance);
        monitor = new StreamMonitor(settings, new Declarer(settings, [], "file"), alarms, clock, NullLogger.Instance);
        monitor.Restore(store.Reading, store.Statements);
    }

    private void Feed(int minutes, Func<int, int> tenths, Func<long> timeNanos, TimeOrigin origin = TimeOrigin.SyncedClock)
    {
        for (int i = 0; i < minutes; i++)
        {
            Record(Value.Number(tenths(i), 1), timeNanos(), origin);
            Pass(60);
        }
    }

    private void Record(Value value, long timeNanos, TimeOrigin origin = TimeOrigin.SyncedClock)
    {
        var reading = new Reading("s", timeNanos, origin, [new Field(new Channel("t", "°C"), value)]);
        Assert.Null(store.Recording.Append([reading]));
        monitor.Observe(reading);
    }

    private void Pass(int seconds)
    {
        time.Advance(TimeSpan.FromSeconds(seconds));
        monitor.Look();
        Assert.Null(alarms.Flush());
    }
}
