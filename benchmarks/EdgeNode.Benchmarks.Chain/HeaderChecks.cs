using System.Diagnostics;
using System.Security.Cryptography;
using EdgeNode.Chain;
using EdgeNode.Chain.Scripts;
using Neo;
using Neo.Extensions;
using Neo.Persistence.Providers;
using Neo.SmartContract;

namespace EdgeNode.Benchmarks.Chain;

/// <summary>From a header's bytes to its verdict, on one thread. Each header is signed by another five of the same seven validators.</summary>
internal static class HeaderChecks
{
    private const uint Magic = 1;
    private const int Headers = 210;
    private const int WarmUpRounds = 10;
    private const int Rounds = 31;

    public static Task MeasureAsync(Report report)
    {
        KeyPair[] keys = [.. Enumerable.Range(0, 7).Select(_ => KeyPair.Generate()).OrderBy(key => Convert.ToHexString(key.PublicKey.AsSpan(1)), StringComparer.Ordinal)];
        byte[] script = StandardScripts.Validators([.. keys.Select(key => key.PublicKey)]);
        var network = new NetworkFile("benchmark", Magic, NetworkFile.Genesis(Hash160.Of(script)));
        var trust = new ValidatorTrust(network);
        Sample[] samples = [.. Enumerable.Range(0, Headers).Select(n => Sign(n, keys, script, network.TrustedHeader))];

        ProtocolSettings settings = ProtocolSettings.Default with
        {
            Network = Magic,
            StandbyCommittee = [.. keys.Select(key => new Neo.Wallets.KeyPair(key.Secret.ToArray()).PublicKey)],
            ValidatorsCount = keys.Length,
        };
        using var reference = new NeoSystem(settings, new MemoryStoreProvider());
        var ledger = reference.StoreView;
        ECDsa[] imported = [.. keys.Select(key => ECDsa.Create(P256.Decode(key.PublicKey)!.Value))];

        (string Name, Func<Sample, bool> Check)[] ways =
        [
            ("The Neo package", sample => sample.Bytes.AsSerializable<Neo.Network.P2P.Payloads.Header>().VerifyWitnesses(settings, ledger, 150_000_000)),
            ("EdgeNode, forced through its NeoVM", sample => ScriptMachine.Verify(Header.Parse(sample.Bytes).Witness, sample.Digest).IsValid),
            ("EdgeNode", sample => trust.Check(Header.Parse(sample.Bytes)).IsValid),
            ("Bare signature checks, searching for the signers", sample => Search(sample, imported)),
            ("Bare signature checks, told who signed", sample => sample.Signers.Index().All(signer => imported[signer.Item].VerifyHash(sample.Digest.AsSpan(), sample.Signatures[signer.Index]))),
        ];

        // The ways take turns, so that a busy moment of the machine falls on all alike.
        double[][] rounds = [.. Enumerable.Range(0, WarmUpRounds + Rounds).Select(_ => ways.Select(way => Microseconds(samples, way.Check)).ToArray()).ToList().Skip(WarmUpRounds)];
        double[] times = [.. ways.Select((_, way) => rounds.Select(round => round[way]).Median())];
        Report.Table(
            $"Checking a 5-of-7 header, the median of {Rounds} rounds of {Headers}:",
            ["Verifier", "µs", "Times as fast"],
            ways.Select((way, i) => new object[] { way.Name, times[i], times[0] / times[i] }));
        report.Figure("headerVerifyVsReference", times[0] / times[2], "at least 1.2");
        report.Figure("bareSignaturesVsReference", times[0] / times[3], "the limit");
        return Task.CompletedTask;
    }

    private static Sample Sign(int n, KeyPair[] keys, byte[] script, Header parent)
    {
        Header With(byte[] invocation) => new(parent.Hash, default, parent.TimeMillis + 1, (ulong)n, 1, 0, parent.NextConsensus, new Witness(invocation, script));
        int mask = Enumerable.Range(0, 1 << keys.Length).Where(mask => int.PopCount(mask) == 5).ElementAt(n % 21);
        int[] signers = [.. Enumerable.Range(0, keys.Length).Where(key => ((mask >> key) & 1) == 1)];
        byte[] message = Witness.Message(Magic, With([]).Hash);
        byte[][] signatures = [.. signers.Select(signer => keys[signer].Signature(message))];
        return new Sample(With(StandardScripts.Invocation(signatures)).ToArray(), Hash256.Of(message), signers, signatures);
    }

    // A witness does not say which keys signed, so any verifier must try them in order.
    private static bool Search(Sample sample, ECDsa[] keys)
    {
        int matched = 0;
        for (int key = 0; key < keys.Length && matched < sample.Signatures.Length; key++)
        {
            matched += keys[key].VerifyHash(sample.Digest.AsSpan(), sample.Signatures[matched]) ? 1 : 0;
        }

        return matched == sample.Signatures.Length;
    }

    private static double Microseconds(Sample[] samples, Func<Sample, bool> check)
    {
        long began = Stopwatch.GetTimestamp();
        return samples.All(check) ? Stopwatch.GetElapsedTime(began).TotalMicroseconds / samples.Length : throw new InvalidOperationException("A valid header was refused.");
    }

    private sealed record Sample(byte[] Bytes, Hash256 Digest, int[] Signers, byte[][] Signatures);
}
