using EdgeNode.Core;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Pipeline.Proving;
using EdgeNode.Pipeline.Verifying;
using EdgeNode.Rules;
using EdgeNode.Storage;
using EdgeNode.Storage.Disk;
using static EdgeNode.Inspector.Tests.Inspector;

namespace EdgeNode.Inspector.Tests;

/// <summary>A fridge within its limits passes with what <c>prove</c> writes, for any interval that its anchors cover.</summary>
public sealed class HonestProofTests
{
    private const string Stream = SimulatedDevice.Fridge;
    private const string Declared = "[[stream]]\nname = 'fridge'\nlimits = ['temperature between 2 and 8']\nmax_gap = '15m'\nmax_lag = '15m'";
    private const long In2099 = 4_070_908_800 * UnixNanos.PerSecond;

    /// <summary>With no gap allowed, the readings must reach beyond both ends of the interval.</summary>
    private static readonly Limits Bare = new() { Rules = [Rule.Parse("temperature between 2 and 8")] };

    private static readonly Limits Strict = Bare with { MaxGap = TimeSpan.FromMinutes(15), MaxLag = TimeSpan.FromMinutes(15) };

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void With_late_and_wild_readings_and_restarts_on_the_device_and_on_its_gateway(int seed)
    {
        var random = new Random(seed);
        using var history = new RandomHistory(random, hasFaults: false);
        using SimulatedDevice gateway = GatewayOf(history.Device, random);
        foreach ((long from, long to) in Intervals(random, Monday, history.Device.NowNanos - (2 * Minute)))
        {
            var request = new ProofRequest(history.Device.Key.ScriptHash, Stream, from, to);
            byte[] proof = history.Device.Prove(request);
            AssertPasses(history.Device, proof, from, to, new Limits(), Bare);
            Assert.Equal(proof, gateway.Prove(request));
        }
    }

    [Fact]
    public void After_retention_has_removed_older_readings_and_one_dated_2099()
    {
        using var device = new SimulatedDevice(Declared, new StoreOptions { KeepFor = TimeSpan.FromHours(6) }) { NowNanos = Monday };
        Run(device, hours: 1);
        Record(device, In2099);
        Run(device, hours: 17);

        long firstHeld = device.Store.Reading.Streams(device.Key.ScriptHash).Single().Sealed.EarliestNanos;
        Assert.InRange(firstHeld, Monday + (6 * Hour), Monday + (12 * Hour));
        AssertAllPass(device, firstHeld, new Limits());
    }

    [Fact]
    public void Before_across_and_after_an_upgrade_also_on_a_gateway()
    {
        using var device = new SimulatedDevice(toml: null) { NowNanos = Monday };
        Run(device, hours: 2);
        device.Restart(Declared);
        Run(device, hours: 2);
        AssertAllPass(device, Monday, Strict, Bare);

        using SimulatedDevice gateway = GatewayOf(device, new Random(1));
        AssertPasses(device, gateway.Prove(new ProofRequest(device.Key.ScriptHash, Stream, Monday + Hour, Monday + (3 * Hour))), Monday + Hour, Monday + (3 * Hour), Strict);
    }

    [Fact]
    public void Before_a_restore_and_from_the_first_anchor_after_it()
    {
        using var device = new SimulatedDevice(Declared) { NowNanos = Monday };
        Run(device, hours: 1);
        device.Restore(device.Copy(isBackup: true), Declared);
        Run(device, hours: 2);

        AssertPasses(device, device.Prove(Monday, Monday + Hour - Minute), Monday, Monday + Hour - Minute, new Limits());
        AssertAllPass(device, Monday + Hour + (10 * Minute), new Limits(), Bare);
    }

    [Fact]
    public void On_the_data_folder_that_version_0_1_0_wrote()
    {
        using var files = new TempFolder();
        string data = Path.Combine(Repository.Release("0.1.0"), "data");
        Array.ForEach(Directory.GetFiles(Path.Combine(data, "store")), file => File.Copy(file, files[Path.GetFileName(file)]));
        var key = KeyPair.FromWif(File.ReadAllLines(Path.Combine(data, "device.key"))[1]);
        using var device = new SimulatedDevice(Declared, key: key, disk: new RealDisk(files.Path)) { NowNanos = Monday + (40 * Minute) };
        Run(device, hours: 1);

        // The old readings of 00:00 and 00:10 are 4.10 and a failed read. The one of 00:30 is far too high.
        byte[] proof = device.Prove(Monday, Monday + Hour);
        AssertPasses(device, proof, Monday, Monday + (10 * Minute), Bare);
        AssertPasses(device, proof, Monday + (40 * Minute), Monday + Hour, new Limits());
        ProofVerdict across = Judge(device, proof, Monday, Monday + Hour, Bare);
        Assert.Equal(["limit"], across.Judgements.Where(judgement => !judgement.Met).Select(judgement => judgement.Kind));
        Assert.Contains(across.Warnings, warning => warning.Text.StartsWith("5 readings have no declaration", StringComparison.Ordinal));
    }

    [Fact]
    public void An_event_between_a_seal_and_its_anchor_does_not_keep_the_readings_out_of_a_proof()
    {
        using var device = new SimulatedDevice(Declared) { NowNanos = Monday };
        device.Record(Stream, Monday, new Field(SimulatedDevice.Temperature, Value.Number(4)));
        device.Store.Recording.Seal();
        device.Note("Restocked");
        var signer = new HeadSigner(device.Key, device.Store.Reading, device.Store.Anchoring);
        device.Store.Anchoring.AddReceipts(device.Chain.Anchor(signer.CheckpointedHeads(), Monday));
        Assert.True(Judge(device, device.Prove(), Monday, Monday, new Limits()).Streams[0].Completeness.IsComplete);
    }

    [Fact]
    public void An_early_part_of_a_long_proof_passes_with_no_warning()
    {
        using var device = new SimulatedDevice(Declared) { NowNanos = Monday };
        Run(device, hours: 4);
        ProofVerdict verdict = Judge(device, device.Prove(), Monday, Monday + Hour, new Limits());
        Assert.False(verdict.Fails);
        Assert.Empty(verdict.Warnings);
    }

    [Fact]
    public void One_reading_dated_2099_does_not_widen_the_proof_of_any_hour()
    {
        using var device = new SimulatedDevice(Declared) { NowNanos = Monday };
        Run(device, hours: 2);
        Record(device, In2099);
        Run(device, hours: 4);
        for (long from = Monday; from < device.NowNanos; from += Hour)
        {
            byte[] proof = device.Prove(from, from + Hour - Minute);
            AssertPasses(device, proof, from, from + Hour - Minute, new Limits());
            Assert.Equal(60, Judge(device, proof, from, from + Hour - Minute, Bare).Streams[0].Span.Rows);
        }
    }

    [Fact]
    public async Task An_import_gives_a_wild_date_a_batch_of_its_own_and_refuses_the_name_of_the_statements()
    {
        using Device device = await Device.CreateAsync();
        string file = device.Files.Write("in.csv", "time,t\n2026-03-02T00:00:00Z,4\n2099-01-01T00:00:00Z,4\n2026-03-02T00:10:00Z,4\n2027-03-02T00:10:00Z,4\n");
        Assert.Equal(3, (int)(await device.RunAsync("import", file, "--stream", "fridge", "--json")).Expect().Json["batches"]!);
        Assert.Contains("own statements", (await device.RunAsync("import", file, "--stream", Statement.StreamName, "--dry-run")).Expect(2).Errors);
    }

    private static void Record(SimulatedDevice device, long timeNanos) => device.Record(Stream, timeNanos, new Field(SimulatedDevice.Temperature, Value.Number(45, 1)));

    /// <summary>A reading each minute and an anchor every ten.</summary>
    private static void Run(SimulatedDevice device, int hours)
    {
        for (int minute = 1; minute <= hours * 60; minute++)
        {
            Record(device, device.NowNanos);
            device.NowNanos += Minute;
            if (minute % 10 == 0)
            {
                device.Anchor();
            }
        }
    }

    /// <summary>The whole time, and some parts of it that are at least five minutes long.</summary>
    private static IEnumerable<(long From, long To)> Intervals(Random random, long first, long last) => Enumerable.Range(0, 15)
        .Select(_ => random.NextInt64(first, last - (5 * Minute)))
        .Select(from => (from, random.NextInt64(from + (5 * Minute), Math.Min(last, from + (2 * Hour)))))
        .Append((first, last));

    /// <summary>A gateway that has been sent the device's log in pieces of any size.</summary>
    private static SimulatedDevice GatewayOf(SimulatedDevice device, Random random)
    {
        var gateway = new SimulatedDevice(chain: device.Chain);
        var log = LogRecord.Of(device);
        var sent = new Frontier();
        while (sent.Size < log.Batches.Count)
        {
            List<Batch> piece = [.. log.Batches.Skip((int)sent.Size).Take(random.Next(1, 9))];
            gateway.Store.Anchoring.AddCopies([new LogCopy(log.Id, sent.Clone(), piece.ConvertAll(batch => (batch, batch.Measure())))]);
            piece.ForEach(batch => sent.Append(batch.LeafHash));
        }

        gateway.Store.Anchoring.AddReceipts(log.Receipts);
        return gateway;
    }

    private static ProofVerdict Judge(SimulatedDevice device, byte[] proof, long from, long to, Limits limits) =>
        new(Proof.Verify(new MemoryStream(proof), [device.Chain.Network]), new Inquiry { FromNanos = from, ToNanos = to, Limits = limits, RequiresComplete = true });

    private static void AssertPasses(SimulatedDevice device, byte[] proof, long from, long to, params Limits[] asked) => Assert.All(asked, limits =>
    {
        ProofVerdict verdict = Judge(device, proof, from, to, limits);
        Assert.True(verdict.Answer().StartsWith("AUTHENTIC AND WITHIN LIMITS", StringComparison.Ordinal), string.Join('\n', VerdictText.Lines(verdict).Take(12)));
    });

    private static void AssertAllPass(SimulatedDevice device, long first, params Limits[] asked)
    {
        foreach ((long from, long to) in Intervals(new Random(1), first, device.NowNanos - Minute))
        {
            AssertPasses(device, device.Prove(from, to), from, to, asked);
        }
    }
}
