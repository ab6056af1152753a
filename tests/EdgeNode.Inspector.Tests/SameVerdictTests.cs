using System.Text.Json;
using EdgeNode.Chain.Scripts;
using EdgeNode.Codec.Tests;
using static EdgeNode.Inspector.Tests.Inspector;

namespace EdgeNode.Inspector.Tests;

/// <summary>The command line and the page are two implementations of docs/formats.md, and must agree.</summary>
public sealed class SameVerdictTests(Chromium chromium) : IDisposable
{
    private readonly Inspector inspector = new();

    public void Dispose() => inspector.Dispose();

    [Fact]
    public async Task Good_and_bad_proofs_get_the_same_verdicts()
    {
        await using VerifierPage page = await VerifierPage.OpenAsync(chromium, inspector.NetworkPath);
        foreach ((string verdict, Func<Inspector, byte[]> make) in Cases())
        {
            using var handed = new Inspector(validators: verdict == "authentic" ? 7 : 4);
            handed.Receive(make(handed));
            Task<string> command = handed.VerdictAsync();
            await page.Page.SetInputFilesAsync("#network", handed.NetworkPath);
            await page.ChooseAsync(handed.ProofPath);
            Assert.Equal((verdict, verdict), (await command, await page.VerdictAsync()));
            Assert.Equal(verdict.StartsWith("authentic", StringComparison.Ordinal), await page.Page.IsVisibleAsync("#readings"));
        }
    }

    [Fact]
    public async Task Another_device_is_refused_and_only_the_built_in_roots_count_unless_one_is_chosen()
    {
        inspector.Receive(Ordinary(inspector));
        await using VerifierPage page = await VerifierPage.OpenAsync(chromium, networkPath: null);
        await page.ChooseAsync(inspector.ProofPath);
        Assert.Equal("otherNetwork", await page.VerdictAsync());
        Assert.Equal("otherNetwork", (string?)(await Child.RunAsync(Repository.EdgeNode, "verify", inspector.ProofPath, "--json")).Expect(1).Json["fault"]);

        await page.Page.SelectOptionAsync("#root", "file");
        await page.Page.SetInputFilesAsync("#network", inspector.NetworkPath);
        foreach ((Hash160 device, string verdict) in new[] { (inspector.Builder.Key.ScriptHash, "authentic"), (KeyPair.Generate().ScriptHash, "otherDevice") })
        {
            await page.TypeAsync("device", device.ToAddress());
            Assert.Equal(verdict == "authentic", await page.Page.IsVisibleAsync($"#proof-device:has-text('{device.ToAddress()}')"));
            Assert.Equal((verdict, verdict), (await inspector.VerdictAsync("--device", device.ToAddress()), await page.VerdictAsync()));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task No_changed_byte_gets_another_verdict_from_the_page_than_from_the_library(int version)
    {
        byte[] good = version == 1 ? Ordinary(inspector) : WithStatements(inspector);
        var random = new Random(8);
        int[][] changes = [.. Enumerable.Range(0, good.Length).Where(at => at < 400 || at % 3 == 0).Select(at => new[] { at, random.Next(1, 256) })];
        await using VerifierPage page = await VerifierPage.OpenAsync(chromium, inspector.NetworkPath);
        Task<string[]> fromPage = page.InWorkerAsync<string[]>(
            """
            async ([proof, changes]) => {
              const faults = [];
              for (const [at, flip] of JSON.parse(changes)) {
                const bytes = Uint8Array.from(atob(proof), letter => letter.charCodeAt(0));
                bytes[at] ^= flip;
                faults.push(await Walk.through(bytes, roots, "", () => {}).then(() => "authentic", error => error.fault));
              }
              return faults;
            }
            """,
            new[] { Convert.ToBase64String(good), JsonSerializer.Serialize(changes) });

        string[] fromLibrary = [.. changes.Select(change =>
        {
            byte[] bad = [.. good];
            bad[change[0]] ^= (byte)change[1];
            return Record.Exception(() => Proof.VerifySigned(new MemoryStream(bad), [inspector.Chain.Network])) is ProofException refusal ? $"{refusal.Fault}" : "authentic";
        })];

        // A change can make a witness one of another kind, which the page refuses without running it.
        Assert.All(fromLibrary.Zip(await fromPage, changes), found =>
            Assert.True(found.First.Equals(found.Second, StringComparison.OrdinalIgnoreCase) || (found.Second == "notCheckable" && found.First != "authentic"), $"byte {found.Third[0]}: {found}"));
    }

    [Fact]
    public async Task Every_path_of_both_layouts_downloads_as_the_command_prints_it()
    {
        var frontier = new Frontier();
        LogId log = inspector.Builder.Head().Log;
        foreach (Table table in Enumerable.Range(0, 150).Select(seed => Signals.Generate(seed, 300)).Where(table => table.Rows.Count > 0))
        {
            foreach (Layout layout in Enum.GetValues<Layout>())
            {
                var batch = Batch.Seal("fridge", frontier.Size, new PackedRows(TimeOrigin.Sender, default, table.Encode(layout)), new BlockId(7, default));
                frontier.Append(batch.LeafHash);
                inspector.Builder.Writer.Add(batch);
            }
        }

        inspector.Receive(inspector.Builder.Anchor(Monday, head: Head.Sign(inspector.Builder.Key, log, frontier.Size, frontier.Root)).Complete());
        Task<Outcome> command = inspector.VerifyAsync("--csv");
        await using VerifierPage page = await VerifierPage.OpenAsync(chromium, inspector.NetworkPath);
        await page.ChooseAsync(inspector.ProofPath);
        Assert.StartsWith("authentic", await page.VerdictAsync());
        string csv = (await command).Expect().Output;
        Assert.InRange(csv.Count('\n'), 30_000, 60_000);
        Assert.Equal(csv, await page.DownloadAsync());
    }

    [Fact]
    public async Task The_page_says_so_when_it_meets_a_witness_of_another_kind()
    {
        KeyPair key = inspector.Builder.Key;
        byte[] script = [0x21, .. StandardScripts.SingleKey(key.PublicKey)];
        using var proof = new MemoryStream();
        var writer = new ProofWriter(proof, new ProofSubject(1, inspector.Chain.Network.Magic, Hash160.Of(script), ["fridge"]));
        var cutter = new BatchCutter();
        cutter.Add(Fridge, Monday, [Value.Number(4)]);
        var batch = Batch.Seal("fridge", 0, cutter.Cut(TimeOrigin.SyncedClock)!, null);
        var head = Head.Sign(key, LogId.New(Hash160.Of(script)), 1, batch.LeafHash);
        writer.BeginLog(head.Log);
        writer.Add(batch);
        writer.Add(inspector.Chain.Anchor([head with { Witness = new Witness(head.Witness.Invocation, script) }], Monday)[0]);
        writer.Complete();
        inspector.Receive(proof.ToArray());

        await using VerifierPage page = await VerifierPage.OpenAsync(chromium, inspector.NetworkPath);
        await page.ChooseAsync(inspector.ProofPath);
        Assert.Equal(("authentic", "notCheckable"), (await inspector.VerdictAsync(), await page.VerdictAsync()));
        Assert.Matches("(?s)could not be checked.*not of a standard kind.*edgenode verify", await page.TextAsync("verdict"));
    }

    [Fact]
    public async Task The_pages_built_in_roots_are_the_commands_and_accept_a_real_MainNet_header()
    {
        await using VerifierPage page = await VerifierPage.OpenAsync(chromium, networkPath: null);
        Assert.Equal(
            new[] { NetworkFile.MainNet, NetworkFile.TestNet }.Select(root => $"{root.Magic} {root.TrustedHash} {root.TrustedHeader.NextConsensus.ToAddress()}"),
            await page.InWorkerAsync<string[]>("() => roots.map(root => `${root.magic} ${root.hash} ${root.validators}`)"));

        Assert.Equal(["valid", "untrustedHeader"], await page.InWorkerAsync<string[]>(
            """
            async block => {
              const reader = new Reader(Uint8Array.from(block.match(/\w\w/g), pair => parseInt(pair, 16)));
              const [header, , witness] = [await readHeader(reader), reader.byte(), readWitness(reader)];
              return Promise.all([mainNet, testNet].map(({ magic }) => new Witnesses()
                .check(witness, signer => signer === mainNet.validators, join(littleEndian(magic, 4), header.id), "untrustedHeader", "").then(() => "valid", error => error.fault)));
            }
            """,
            File.ReadAllText(Repository.SharedData("neo/mainnet-block-1000.hex"))));
    }

    private static byte[] Ordinary(Inspector handed)
    {
        handed.Builder.SealOther();
        handed.Seal(0, "4.1 4.25 _").SealOther();
        handed.Seal(30, "4 _ 5").Anchor(Monday + (60 * Minute)).HandOver();
        return handed.Seal(60, "4.5").SealOther().Anchor(Monday + (70 * Minute), otherHeads: 4, otherTransactions: 5).Complete();
    }

    /// <summary>A proof of version 2 with a declaration, an event, checkpoints and closed parts.</summary>
    private static byte[] WithStatements(Inspector handed)
    {
        using var device = new SimulatedDevice("[[stream]]\nname = 'fridge'\nlimits = ['temperature at most 8']", chain: handed.Chain);
        for (int minute = 0; minute < 60; minute += 10)
        {
            device.NowNanos = Monday + (minute * Minute);
            device.Record(SimulatedDevice.Fridge, device.NowNanos, new Core.Field(SimulatedDevice.Temperature, Value.Number(4)));
            device.Record("other", device.NowNanos, new Core.Field(SimulatedDevice.Temperature, Value.Number(20)));
            device.Note("Checked");
            device.Anchor();
        }

        return device.Prove(Monday + (30 * Minute), Monday + (30 * Minute));
    }

    private static IEnumerable<(string Verdict, Func<Inspector, byte[]> Make)> Cases()
    {
        static byte[] After(ProofBuilder _, Inspector handed) => handed.Seal(100, "5").Anchor(Monday + (110 * Minute)).Complete();
        static byte[] Under(NetworkFile root, Inspector handed)
        {
            handed.Trust(root);
            return Ordinary(handed);
        }

        yield return ("authentic", Ordinary);
        yield return ("authentic, newLog", handed => After(handed.Seal(0, "4").Anchor(Monday).BeginLog(), handed));
        yield return ("authentic, datedAfterAnchor, unsyncedClock", handed => handed.Seal(5, "4", TimeOrigin.UnsyncedClock).Anchor(Monday).Complete());
        yield return ("authentic, zoneAssumed, failedReads, longLag, imported", handed => After(handed.Seal(0, "4 !", TimeOrigin.FileZoneAssumed), handed));
        yield return ("authentic", handed => Under(handed.Chain.Network.TrustedFrom(handed.Chain.HandOver(), []), handed));
        yield return ("cut", handed => Ordinary(handed)[..^40]);
        yield return ("cut", _ => []);
        yield return ("extended", handed => [.. Ordinary(handed), 0]);
        yield return ("malformed", _ => "time,temperature\n"u8.ToArray());
        yield return ("malformed", handed => [.. "ENPF"u8, 3, .. Ordinary(handed)[5..]]);
        yield return ("malformed", handed => After(handed.Builder.BeginLog(handed.Seal(0, "4").Anchor(Monday).Head().Log), handed));
        yield return ("changed", handed => Forgery.ChangeValue(Ordinary(handed)));
        yield return ("missingBatch", handed => After(handed.Seal(0, "4").Seal(Fridge, Rows(10, "12"), hidden: true), handed));
        yield return ("missingBatch", handed => After(handed.Seal(0, "4").Anchor(Monday).BeginLog(firstNumber: 2), handed));
        yield return ("unanchored", handed => handed.Seal(0, "4").Anchor(Monday).Seal(Fridge, Rows(10, "5")).Complete());
        yield return ("otherNetwork", handed => Under(new MadeUpChain(magic: 1).Network, handed));
        yield return ("untrustedHeader", handed => Under(new MadeUpChain().Network, handed));
        yield return ("untrustedHeader", Forgery.WithTooFewValidators);
        yield return ("untrustedHeader", Forgery.WithoutHandover);
        yield return ("deviceSignature", Forgery.SignedByAnother);
    }
}
