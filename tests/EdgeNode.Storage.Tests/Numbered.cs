using EdgeNode.Chain;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Pipeline.Proving;
using EdgeNode.Proofs;

namespace EdgeNode.Storage.Tests;

/// <summary>Readings that carry their own number, so that a lost, doubled or changed one shows.</summary>
internal static class Numbered
{
    public static readonly KeyPair Key = KeyPair.Generate();

    private const long StartSeconds = 1_700_000_000;

    private static readonly Channel[] Channels = [new("n"), new("noise", "V")];

    public static long TimeOf(long number) => (StartSeconds + (number * 10)) * UnixNanos.PerSecond;

    public static Reading Reading(string stream, long number) =>
        new(stream, TimeOf(number), TimeOrigin.SyncedClock, [new(Channels[0], Value.Number(number)), new(Channels[1], Noise(number))]);

    public static List<long> Range(long from, long count) => [.. Enumerable.Range(0, (int)count).Select(i => from + i)];

    /// <summary>Declares each stream with its name for a title.</summary>
    public static StatementOptions Statements(DeviceClock clock) => new(clock, (stream, _, _) => new Dictionary<string, string> { ["title"] = stream });

    /// <summary>Records readings and seals them as one batch.</summary>
    public static void SealRange(this Store store, string stream, long from, int count)
    {
        Assert.Null(store.Recording.Append(Range(from, count).ConvertAll(number => Reading(stream, number))));
        store.Recording.Seal();
    }

    public static bool ImportRange(this Store store, string stream, long from, int count, int rowsPerBatch = BatchCutter.MaxRows)
    {
        using StagedImport staged = store.Recording.StageImport(stream);
        var cutter = new BatchCutter();
        foreach (long[] numbers in Range(from, count).Chunk(rowsPerBatch))
        {
            Array.ForEach(numbers, number => cutter.Add(Channels, TimeOf(number), [Value.Number(number), Noise(number)]));
            staged.Add(cutter.Cut(TimeOrigin.File)!);
        }

        return store.Recording.Import(staged);
    }

    public static HeadSigner Signer(this Store store) => new(Key, store.Reading, store.Anchoring);

    public static Prover Prover(this Store store, MadeUpChain chain, ProofRequest request) => new(store.Reading, new StoredChain(store.State, chain.Network), request);

    public static void AnchorAll(this Store store, MadeUpChain chain, long timeNanos) => store.Anchoring.AddReceipts(chain.Anchor(store.Signer().UnanchoredHeads(), timeNanos));

    public static List<long> NumbersOf(this Store store, string stream) => NumbersIn(store.Reading.ReadStream(store.Reading.Device, stream, long.MinValue, long.MaxValue));

    public static List<long> NumbersIn(IEnumerable<TelemetryReader> readers)
    {
        List<long> numbers = [];
        foreach (TelemetryReader reader in readers)
        {
            while (reader.Read())
            {
                long number = reader.Values[0].Mantissa;
                Assert.True(reader.TimeNanos == TimeOf(number) && reader.Values[1] == Noise(number), $"Reading {number} has changed.");
                numbers.Add(number);
            }
        }

        return numbers;
    }

    /// <summary>Writes a proof, verifies it, and returns it.</summary>
    public static Proof Prove(this Store store, MadeUpChain chain, ProofRequest request)
    {
        var file = new MemoryStream();
        store.Prover(chain, request).WriteTo(file, CancellationToken.None);
        file.Position = 0;
        return Proof.Verify(file, [chain.Network], request.Device);
    }

    public static List<long> Numbers(this Proof proof) => NumbersIn(proof.ReadBatches().Select(verified => verified.Batch.ReadRows()));

    public static Audit Audited(this Store store, MadeUpChain? chain = null)
    {
        var audit = new Audit(store.Reading, store.Upkeep, chain is null ? null : new StoredChain(store.State, chain.Network));
        audit.Run(_ => { }, CancellationToken.None);
        return audit;
    }

    // It does not compress, so that volumes fill.
    private static Value Noise(long number) => Value.Number((long)(((ulong)number * 0x9E3779B97F4A7C15 % 1_000_000_007 * 0xD1B54A32D192ED03) >> 8), 3);
}
