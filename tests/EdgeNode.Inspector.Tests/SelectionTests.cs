using EdgeNode.Pipeline.Verifying;
using EdgeNode.Rules;
using static EdgeNode.Inspector.Tests.SimulatedDevice;

namespace EdgeNode.Inspector.Tests;

/// <summary>The promise of docs/proofs.md: no selection from an honest record gets a better complete verdict than the whole.</summary>
public sealed class SelectionTests
{
    private const int Histories = 12;
    private const int ProofsPerHistory = 40;

    private static readonly Limits Given = new() { Rules = [Rule.Parse("temperature between 2 and 8")], MaxGap = TimeSpan.FromMinutes(15), MaxLag = TimeSpan.FromHours(1) };

    private readonly Dictionary<string, int> counts = [];

    [Fact]
    public void No_selection_gets_a_better_complete_verdict_than_the_whole_record()
    {
        for (int seed = 0; seed < Histories; seed++)
        {
            var random = new Random(seed);
            using var history = new RandomHistory(random, hasFaults: true);
            for (int i = 0; i < ProofsPerHistory; i++)
            {
                string outcome = Try(history, random, $"Seed {seed}, proof {i}");
                counts[outcome] = counts.GetValueOrDefault(outcome) + 1;
            }
        }

        // The promise would hold for a verifier that accepted nothing.
        string summary = string.Join(", ", counts.Select(count => $"{count.Value} {count.Key}"));
        TestContext.Current.TestOutputHelper!.WriteLine(summary);
        Assert.All(["refused", "incomplete", "complete and broken", "complete and met"], outcome => Assert.True(counts.GetValueOrDefault(outcome) >= 30, summary));
    }

    private static string Try(RandomHistory history, Random random, string name)
    {
        // The proof ends at any anchor of any log. Most intervals end before that.
        int lastLog = random.Next(4) == 0 ? 0 : history.Logs.Count - 1;
        List<Receipt> receipts = history.Logs[lastLog].Receipts;
        Receipt last = receipts[random.Next(receipts.Count / 2, receipts.Count)];
        List<LogRecord> record = [.. history.Logs[..lastLog], history.Logs[lastLog].UpTo(last.Head.Size)];
        long to = last.Anchor.TimeNanos - (random.Next(-5, 60) * Inspector.Minute);
        long from = to - (random.Next(5, 60) * Inspector.Minute);
        var whole = new HandMadeProof(history.Device.Chain.Network.Magic, Fridge, from, to);
        var inquiry = new Inquiry { FromNanos = from, ToNanos = to, RequiresComplete = true, Limits = random.Next(2) == 0 ? Given : new Limits() };

        ProofVerdict chosen;
        try
        {
            chosen = Judge(Select(whole, random).Write(Select(record, history.Device, random)), history, inquiry);
        }
        catch (ProofException)
        {
            return "refused";
        }

        if (!chosen.Streams[0].Completeness.IsComplete)
        {
            Assert.True(chosen.Fails, name);
            return "incomplete";
        }

        ProofVerdict deserved = Judge(whole.Write(record), history, inquiry);
        string both = $"{name}: {chosen.Answer()} {string.Join(", ", Faults(chosen))}\nThe whole record: {deserved.Answer()} {string.Join(", ", Faults(deserved))}";
        Assert.True(chosen.Fails || !deserved.Fails, both);
        Assert.True(Faults(chosen).IsSupersetOf(Faults(deserved)), both);
        Assert.True(chosen.Streams[0].Events.Count() >= deserved.Streams[0].Events.Count(), both);
        Assert.True(chosen.Streams[0].Survey.Readings == record.SelectMany(log => log.Batches).Sum(batch => ReadingsIn(batch, from, to)), both);
        return chosen.Fails ? "complete and broken" : "complete and met";
    }

    /// <summary>Leaves out much that lies outside the interval and, in every second proof, some of what lies inside.</summary>
    private static HandMadeProof Select(HandMadeProof whole, Random random)
    {
        double Share(params double[] shares) => shares[random.Next(shares.Length)];
        (double inside, double outside, double statements, double anchors) = (Share(1, 1, 0.9, 0.6), Share(0, 0.5, 1), Share(1, 1, 1, 0.7), Share(1, 0.7, 0.2));
        bool IsInside(Batch batch) => batch.IsStatement
            ? Statement.Parse(batch).FromNanos <= whole.ToNanos && Statement.Parse(batch).ToNanos >= whole.FromNanos
            : batch.Measure().Overlaps(whole.FromNanos, whole.ToNanos);

        return whole with
        {
            ShowsLeaf = batch => random.NextDouble() < (IsInside(batch) ? inside : outside),
            ShowsStatement = _ => random.NextDouble() < statements,
            ShowsAnchor = _ => random.NextDouble() < anchors,
            JoinsClosedLeaves = random.Next(3) == 0,
        };
    }

    /// <summary>Leaves out earlier logs or their ends. Now and then the last head is anchored again, a day later.</summary>
    private static List<LogRecord> Select(List<LogRecord> record, SimulatedDevice device, Random random)
    {
        LogRecord last = record[^1];
        if (random.Next(10) == 0)
        {
            last = last with { Receipts = [.. last.Receipts[..^1], .. device.Chain.Anchor([last.Receipts[^1].Head], device.NowNanos + Inspector.Day)] };
        }

        return [.. record[..^1].Where(_ => random.Next(3) == 0).Select(log => log.UpTo(log.Receipts[random.Next(log.Receipts.Count)].Head.Size)), last];
    }

    private static ProofVerdict Judge(byte[] proof, RandomHistory history, Inquiry inquiry) => new(Proof.Verify(new MemoryStream(proof), [history.Device.Chain.Network]), inquiry);

    /// <summary>The broken rules, and the warnings about the interval.</summary>
    private static HashSet<string> Faults(ProofVerdict verdict) =>
    [
        .. verdict.Judgements.Where(judgement => !judgement.Met).Select(judgement => judgement.Rule),
        .. verdict.Warnings.Select(warning => warning.Kind).Where(kind => kind != "newLog"),
    ];

    private static int ReadingsIn(Batch batch, long fromNanos, long toNanos)
    {
        int count = 0;
        for (TelemetryReader rows = batch.ReadRows(); batch.Stream == Fridge && rows.Read();)
        {
            count += fromNanos <= rows.TimeNanos && rows.TimeNanos <= toNanos ? 1 : 0;
        }

        return count;
    }
}
