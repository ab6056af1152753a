using EdgeNode.Codec;
using EdgeNode.Proofs;
using EdgeNode.Storage.Archive;
using EdgeNode.Storage.Recording;

namespace EdgeNode.Storage;

// The device's own log: recording, sealing, importing and signing.
internal sealed partial class Store
{
    public const int MaxStreams = 1_000;

    /// <summary>The journal is sealed early at this size, which bounds both its memory and the time that a start takes.</summary>
    public const int MaxJournalBytes = 4 << 20;

    private HashSet<string>? ownStreams;
    private BlockId? newestBlock;

    /// <summary>Whether there are rows to seal.</summary>
    public bool HasOpenRows => Locked(() => journal.Batches.Count > 0);

    public bool IsJournalFull => Locked(() => journal.Bytes >= MaxJournalBytes);

    public long UnsyncedBytes => Locked(() => journal.UnsyncedBytes);

    /// <summary>Tells the store of the newest verified block, which batches sealed from now on will name.</summary>
    public void NoteBlock(BlockId block) => Locked(() => newestBlock = block);

    /// <summary>
    /// Adds readings to the journal in memory, all or none; they are recorded once <see cref="Sync"/> returns.
    /// Returns the limit that refuses them for good, or null.
    /// </summary>
    public string? Append(IReadOnlyList<Reading> readings) => Read(store =>
    {
        for (int i = 0; i < readings.Count; i++)
        {
            if ((AdmitStream(store, readings[i].Stream) ?? FieldsProblem(readings[i].Fields)) is { } problem)
            {
                return problem;
            }
        }

        for (int i = 0; i < readings.Count; i++)
        {
            journal.Add(readings[i]);
        }

        return null;
    });

    /// <summary>Ends a stream's open batch. Later readings begin another.</summary>
    public void Break(string stream) => Locked(() => journal.Break(stream));

    public void Sync() => Read(_ => journal.Sync());

    /// <summary>Seals the open batches of all streams, and returns how many batches they made.</summary>
    public int Seal()
    {
        int count = HasOpenRows ? Write(store => SealerOf(store).Seal(journal, SealedAfter(store))) : 0;
        if (count > 0)
        {
            Sealed?.Invoke();
        }

        return count;
    }

    /// <summary>Begins an import. Adding rows to it holds up nothing else.</summary>
    public StagedImport StageImport(string stream) =>
        Read(store => AdmitStream(store, stream)) is { } problem ? throw new FormatException(problem) : new StagedImport(disk, stream);

    /// <summary>Records and seals a staged import, whole. Returns false, and records nothing, when the stream has these very rows already.</summary>
    public bool Import(StagedImport staged)
    {
        Seal();
        bool isNew = Write(store =>
        {
            bool begun = staged.IsHandedOver || SealerOf(store).BeginImport(staged);
            SealerOf(store).FinishImport(SealedAfter(store));
            return begun;
        });
        Sealed?.Invoke();
        return isNew;
    }

    /// <summary>Signs one of the device's logs as it was at a size, or gives null when the batches before that are not held any more.</summary>
    public Head? SignHead(LogId id, long size) => Read(store =>
    {
        LogEntry log = store.Logs[id];
        ArgumentOutOfRangeException.ThrowIfGreaterThan(size, log.Size);
        if (id == store.Shelf.State.Log)
        {
            mark.Raise(id, log.Size);
        }

        return store.Logs.FrontierAt(log, size) is { } frontier ? Head.Sign(key, id, size, frontier.Root) : null;
    });

    /// <summary>
    /// The heads of the device's logs that are not anchored to their end. A log that was given up is among them: its head is
    /// of a part of the one true history, and nothing is ever appended to it.
    /// </summary>
    public List<Head> UnanchoredHeads() =>
        [.. Logs(Device).Where(log => log.Size > log.AnchoredOn(options.Magic)).Select(log => SignHead(log.Id, log.Size)).OfType<Head>()];

    private BlockId? SealedAfter(OpenStore store) => newestBlock ?? store.Shelf.State.NewestBlock;

    private string? AdmitStream(OpenStore store, string name)
    {
        ownStreams ??= [.. store.Streams.Of(Device).Where(stream => stream.Parts.Count > 0).Select(stream => stream.Name), .. journal.Batches.Select(batch => batch.Stream)];
        if (ownStreams.Contains(name))
        {
            return null;
        }

        string? problem = StreamName.Problem(name) ?? (ownStreams.Count < MaxStreams ? null : $"A device records at most {MaxStreams} streams, so '{name}' cannot begin.");
        if (problem is null)
        {
            ownStreams.Add(name);
        }

        return problem;
    }

    private static string? FieldsProblem(IReadOnlyList<Field> fields) =>
        fields.Count > Channel.MaxCount ? $"A reading has {fields.Count} channels; the limit is {Channel.MaxCount}."
        : fields.All(field => field.Channel.IsValid) ? null
        : $"A channel needs a name of at most {Channel.MaxNameBytes} bytes and a unit of at most {Channel.MaxUnitBytes}, in valid Unicode.";

    private T Locked<T>(Func<T> use)
    {
        lock (gate)
        {
            return use();
        }
    }
}
