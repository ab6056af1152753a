using EdgeNode.Chain;
using EdgeNode.Codec;

namespace EdgeNode.Proofs.Tests;

public sealed class ProofTests : IDisposable
{
    private const long Minute = 60 * UnixNanos.PerSecond;

    private readonly MadeUpChain chain = new();
    private readonly ProofBuilder builder;

    public ProofTests() => builder = new ProofBuilder(chain);

    public void Dispose() => builder.Dispose();

    [Fact]
    public void A_proof_gives_each_batch_with_the_first_anchor_that_covers_it()
    {
        Proof proof = Verify(Ordinary());
        Assert.Equal((builder.Key.ScriptHash, "fridge"), (proof.Device, proof.Stream));
        Assert.Equal(
            [(0L, 1u, "4.10"), (1L, 1u, "4.11"), (2L, 3u, "4.12")],
            proof.ReadBatches().Select(verified => (verified.Batch.Number, verified.Anchor.Block.Index, Rows(verified.Batch)[0].Split(' ')[1])));
    }

    [Fact]
    public void A_proof_cut_anywhere_is_refused_as_cut()
    {
        byte[] bytes = Ordinary();
        Assert.All(Enumerable.Range(0, bytes.Length).Where(length => length < 300 || length % 7 == 0 || length > bytes.Length - 5),
            length => Refused(ProofFault.Cut, bytes[..length]));
    }

    [Fact]
    public void An_extended_proof_is_refused() => Refused(ProofFault.Extended, [.. Ordinary(), 0]);

    [Fact]
    public void No_change_to_any_byte_alters_what_is_reported_as_verified()
    {
        byte[] good = Ordinary();
        string[] report = Report(Verify(good));
        var random = new Random(2026);
        int accepted = 0;
        for (int at = 0; at < good.Length; at++)
        {
            byte[] bad = [.. good];
            bad[at] ^= (byte)random.Next(1, 256);
            try
            {
                Assert.Equal(report, Report(Verify(bad)));
                accepted++;
            }
            catch (ProofException)
            {
                // Refused, as all but a change to the count of a tree must be: a path does not fix that.
            }
        }

        Assert.InRange(accepted, 0, 4);
    }

    [Fact]
    public void A_changed_row_is_named_by_its_batch()
    {
        byte[] bytes = Ordinary();
        int telemetry = bytes.AsSpan().LastIndexOf("temperature"u8);
        bytes[telemetry + 20]++;
        Assert.Contains("batch 2", Refused(ProofFault.Changed, bytes));
    }

    [Fact]
    public void A_batch_left_out_in_the_middle_is_named()
    {
        Seal(0);
        Seal(1, hidden: true);
        Assert.Contains("Batch 1 is missing", Refused(ProofFault.MissingBatch, Seal(2).Anchor(Minute).Complete()));
    }

    [Fact]
    public void Walking_a_log_twice_cannot_hide_a_batch()
    {
        LogId log = Seal(0).Anchor(Minute).Head().Log;
        builder.BeginLog(log);
        Refused(ProofFault.Malformed, Seal(1).Anchor(Minute).Complete());
    }

    [Fact]
    public void A_later_log_is_marked_and_must_be_entered_at_its_first_batch()
    {
        Seal(0).Anchor(Minute).BeginLog();
        Assert.Equal([false, true], Verify(Seal(1).Anchor(Minute).Complete()).ReadBatches().Select(batch => batch.BeginsNewLog));

        using var late = new ProofBuilder(chain);
        Seal(0, into: late).Anchor(Minute).BeginLog(firstNumber: 3);
        Refused(ProofFault.MissingBatch, Seal(1, into: late).Anchor(Minute).Complete());
    }

    [Fact]
    public void A_batch_after_the_last_anchor_is_refused()
    {
        Seal(0).Anchor(Minute);
        Refused(ProofFault.Unanchored, Seal(1).Complete());
    }

    [Fact]
    public void A_proof_of_nothing_is_refused() => Refused(ProofFault.Unanchored, builder.Complete());

    [Fact]
    public void Another_device_than_the_one_asked_for_is_refused() => Refused(ProofFault.OtherDevice, Ordinary(), KeyPair.Generate().ScriptHash);

    [Fact]
    public void A_head_signed_by_another_key_is_refused()
    {
        Head head = Seal(0).Head();
        Refused(ProofFault.DeviceSignature, builder.Anchor(Minute, head: Head.Sign(KeyPair.Generate(), head.Log, head.Size, head.Root)).Complete());
    }

    [Fact]
    public void Another_network_is_refused() =>
        Assert.Contains("mainnet", Refused(ProofFault.OtherNetwork, Ordinary(), network: NetworkFile.MainNet));

    [Fact]
    public void A_header_signed_by_strangers_is_refused() => Refused(ProofFault.UntrustedHeader, Ordinary(), network: new MadeUpChain().Network);

    [Fact]
    public void A_header_signed_by_too_few_validators_is_refused()
    {
        chain.MissingSignatures = 1;
        Refused(ProofFault.UntrustedHeader, Seal(0).Anchor(Minute).Complete());
    }

    [Theory]
    [InlineData(1, 2)]
    [InlineData(16, 17)]
    [InlineData(47, 49)]
    [InlineData(3, 199)]
    [InlineData(197, 200)]
    public void Of_several_faults_the_first_in_the_file_is_reported(int firstBadBlock, int secondBadBlock)
    {
        for (int block = 1; block <= 200; block++)
        {
            chain.MissingSignatures = block == firstBadBlock || block == secondBadBlock ? 1 : 0;
            Seal(block).Anchor(block * Minute);
        }

        byte[] bytes = Seal(201).Complete();
        Assert.StartsWith($"Block {firstBadBlock} is not signed", Refused(ProofFault.UntrustedHeader, bytes));
        Assert.StartsWith($"Block {firstBadBlock} is not signed", Refused(ProofFault.UntrustedHeader, bytes[..^3]));
    }

    [Fact]
    public void A_handover_does_not_vouch_for_an_anchor_that_stands_before_it()
    {
        Header handover = chain.HandOver();
        Seal(0).Anchor(Minute).Writer.AddHandover(handover);
        Assert.StartsWith("Block 2 is not signed", Refused(ProofFault.UntrustedHeader, Seal(1).Anchor(Minute).Complete()));
    }

    [Fact]
    public void New_validators_count_only_with_the_handover_or_a_newer_root()
    {
        Header handover = chain.HandOver();
        byte[] bytes = Seal(0).Anchor(Minute).Complete();
        Refused(ProofFault.UntrustedHeader, bytes);
        Assert.Single(Verify(bytes, network: chain.Network.TrustedFrom(handover, [])).Anchors);
    }

    [Fact]
    public void A_file_that_changes_after_it_was_verified_is_not_read()
    {
        byte[] bytes = Ordinary();
        Proof proof = Verify(bytes);
        bytes[bytes.AsSpan().IndexOf("temperature"u8)]++;
        Assert.Equal(ProofFault.Changed, Assert.Throws<ProofException>(() => proof.ReadBatches().ToList()).Fault);
    }

    [Fact]
    public void A_newer_version_and_an_oversized_record_are_refused_by_name()
    {
        Assert.Contains("newer EdgeNode", Refused(ProofFault.Malformed, [.. "ENPF"u8, 3, .. Ordinary()[5..]]));
        Assert.Contains($"{Proof.MaxRecordBytes}", Refused(ProofFault.Malformed, [.. "ENPF"u8, 1, 1, 0xFE, 0xFF, 0xFF, 0xFF, 0x7F]));
    }

    [Fact]
    public void A_head_signs_81_bytes_under_its_own_tag_and_the_anchor_script_is_RET_and_one_push()
    {
        Head head = Head.Sign(builder.Key, new LogId(builder.Key.ScriptHash, 0x0102), 3, default);
        string device = Convert.ToHexString(builder.Key.ScriptHash.AsSpan());
        Assert.StartsWith($"454E484401{device}{new string('0', 28)}01020300000000000000{new string('0', 64)}420C40", Convert.ToHexString(head.ToBytes()));
        Assert.Equal($"400C25454E414E01{Convert.ToHexString(head.LeafHash.AsSpan())}", Convert.ToHexString(new AnchorTree([head]).Script));
    }

    private byte[] Ordinary()
    {
        builder.SealOther();
        Seal(0).SealOther();
        Seal(1).Anchor(2 * Minute).HandOver();
        return Seal(2).SealOther().Anchor(3 * Minute, otherHeads: 2).Complete();
    }

    private ProofBuilder Seal(int minute, bool hidden = false, ProofBuilder? into = null) => (into ?? builder).Seal(
        [new Channel("temperature", "°C")],
        Enumerable.Range(0, 6).Select(i => ((minute * Minute) + (i * Minute / 6), new[] { Value.Number(410 + minute + (i * i * 7), 2) })),
        hidden: hidden);

    private Proof Verify(byte[] bytes, Hash160? device = null, NetworkFile? network = null) => Proof.Verify(new MemoryStream(bytes), [network ?? chain.Network], device);

    private string Refused(ProofFault fault, byte[] bytes, Hash160? device = null, NetworkFile? network = null)
    {
        ProofException refusal = Assert.Throws<ProofException>(() => Verify(bytes, device, network));
        Assert.True(fault == refusal.Fault, $"{refusal.Fault}: {refusal.Message}");
        return refusal.Message;
    }

    private static string[] Report(Proof proof) =>
        [$"{proof.Device} {proof.Stream} {proof.Network.Magic}", .. proof.ReadBatches().SelectMany(verified =>
            Rows(verified.Batch).Append($"{verified.Anchor} {verified.BeginsNewLog} {verified.Batch.Number} {verified.Batch.Origin}"))];

    private static List<string> Rows(Batch batch)
    {
        List<string> rows = [];
        for (TelemetryReader reader = batch.ReadRows(); reader.Read();)
        {
            rows.Add($"{reader.TimeNanos} {reader.Values[0]} {reader.Channels[0]}");
        }

        return rows;
    }
}
