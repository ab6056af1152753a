using EdgeNode.Chain;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Pipeline.Alarms;
using EdgeNode.Pipeline.Alarms.Watching;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Pipeline.Proving;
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
    private readonly KeyPair key = KeyPair.Generate();
    private readonly DeviceClock clock;
    private readonly Store store;
    private Declarer declarer = null!;
    private AlarmRegister alarms = null!;
    private StreamMonitor monitor = null!;

    public AlarmAgreementTests()
    {
        clock = new DeviceClock(time, () => true);
        var statements = new StatementOptions(clock, (stream, source, present) => declarer.Declare(stream, source, present));
        store = new Store(new SimulatedDisk(new Random(1)), key.ScriptHash, new StoreOptions { Statements = statements });
    }

    private long NowNanos => UnixNanos.From(time.GetUtcNow());

    [Theory]
    [InlineData(1, "t between 2 and 8 except for 15m")]
    [InlineData(2, "t at most 8 except for 20m")]
    [InlineData(3, "t at most 8")]
    public async Task Across_restarts_the_alarms_are_the_breaches_that_verify_finds(int seed, string rule)
    {
        var random = new Random(seed);
        var parsed = Rule.Parse(rule);
        Start(rule);
        for (int run = 0; run <= 80; run++)
        {
            // Runs inside are long enough for an alarm to clear, so that each excursion has its own.
            for (int left = run % 2 == 0 ? random.Next(17, 25) : random.Next(1, 20); left > 0; left--)
            {
                Value value = Value.Number(run % 2 == 0 ? random.Next(20, 81) : random.GetItems([5, 81, 120, 250], 1)[0], 1);
                value = run % 2 == 1 && parsed.Side(value) == 0 ? Value.Number(9) : value;
                Record(value, NowNanos);
                Pass(random.Next(60, 120));
                if (random.Next(25) == 0)
                {
                    Start(rule);
                }
            }
        }

        using var files = new TempFolder();
        using (FileStream proof = File.Create(files["proof"]))
        {
            var signed = new SignedProofs(store.Recording, store.Reading, chain: null, new HeadSigner(key, store.Reading, store.Anchoring));
            signed.Prepare(new ProofRequest(key.ScriptHash, "s")).WriteTo(proof, TestContext.Current.CancellationToken);
        }

        JsonNode verdict = (await Child.RunAsync(Repository.EdgeNode, "verify", files["proof"], "--json")).Expect(1).Json;
        JsonNode judged = verdict["rules"]!.AsArray().Single(one => (string?)one!["kind"] == "limit")!;
        string[] breaches = [.. judged["breaches"]!.AsArray().Where(one => (double)one!["seconds"]! > (parsed.Allowance ?? default).TotalSeconds).Select(one => $"{one!["start"]} {one["end"]}").Order()];
        Assert.InRange(breaches.Length, 5, 40);
        Assert.Equal(breaches.Length, (int)judged["breachCount"]!);
        Assert.Equal(breaches, alarms.All.Select(alarm => $"{UnixNanos.Format(alarm.FromNanos)} {UnixNanos.Format(alarm.ToNanos ?? 0)}"));
    }

    [Fact]
    public void Short_excursions_raise_an_alarm_once_together_they_pass_an_allowance_in_all()
    {
        Start("t at most 8 except for 25m in all");
        Feed(60, minute => minute % 30 < 10 ? 120 : 50, () => NowNanos);
        Feed(4, _ => 120, () => NowNanos);
        Assert.Empty(alarms.All);
        Feed(2, _ => 120, () => NowNanos);
        Assert.Equal(Alarm.Raised, Assert.Single(alarms.All).State);
    }

    [Fact]
    public void A_value_that_hovers_at_the_limit_makes_one_alarm()
    {
        Start("t between 2 and 8");
        Feed(200, i => i % 2 == 0 ? 81 : 79, () => NowNanos);
        Assert.Equal(Alarm.Raised, Assert.Single(alarms.All).State);
    }

    [Fact]
    public void An_old_backlog_raises_nothing_and_a_sender_whose_clock_is_behind_does()
    {
        Start("t at most 8 except for 5m");
        long yesterday = NowNanos - UnixNanos.From(TimeSpan.FromDays(1));
        for (int minute = 0; minute < 60; minute++)
        {
            Record(Value.Number(25), yesterday + UnixNanos.From(TimeSpan.FromMinutes(minute)), TimeOrigin.Sender);
        }

        Pass(3_600);
        Start("t at most 8 except for 5m");
        Pass(60);
        Assert.Empty(alarms.All);

        Feed(3, _ => 250, () => NowNanos - UnixNanos.From(TimeSpan.FromHours(2)), TimeOrigin.Sender);
        Assert.Single(alarms.All);
    }

    [Fact]
    public void An_excursion_keeps_its_length_when_the_clock_is_set_back()
    {
        Start("t at most 8 except for 15m");
        Feed(10, _ => 250, () => NowNanos);
        Feed(4, _ => 250, () => NowNanos - UnixNanos.From(TimeSpan.FromDays(400)));
        Assert.Empty(alarms.All);
        Pass(61);
        Assert.Single(alarms.All);
    }

    [Fact]
    public void An_hourly_mean_goes_on_across_a_restart()
    {
        Start("hourly mean of t at most 8");
        Feed(40, _ => 100, () => NowNanos);
        Start("hourly mean of t at most 8");
        Feed(25, _ => 70, () => NowNanos);
        Assert.Equal(9, double.Parse(Assert.Single(alarms.All).Changes[0].Value!, System.Globalization.CultureInfo.InvariantCulture));
        Feed(60, _ => 70, () => NowNanos);
        Assert.Equal(Alarm.Cleared, Assert.Single(alarms.All).State);
    }

    [Fact]
    public void A_rule_that_cannot_be_applied_is_an_alarm()
    {
        Start("t at most 46 °F");
        Feed(1, _ => 50, () => NowNanos);
        Assert.Equal("limits", Assert.Single(alarms.All).Subject.Rule);
    }

    public void Dispose() => store.Dispose();

    private void Start(string rule)
    {
        store.Recording.Seal();
        var settings = new DeclarationSettings(null, null, [new StreamSettings("s", new Dictionary<string, string> { ["limit.1"] = rule })]);
        alarms = new AlarmRegister(new AlarmTrail(store.Statements, store.State, store.Reading, () => true, clock), "device", [], clock, NullLogger.Instance);
        declarer = new Declarer(settings, [], "file");
        monitor = new StreamMonitor(settings, declarer, alarms, clock, NullLogger.Instance);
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
