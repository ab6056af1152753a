using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Proofs;
using EdgeNode.Storage.Archive;

namespace EdgeNode.Storage;

/// <summary>The device's own log: recording, sealing and importing.</summary>
internal sealed class RecordingView(StoreAccess access, ReadingView reading, StatementView statements)
{
    public const int MaxStreams = 1_000;

    /// <summary>The journal is sealed early at this size, which bounds both its memory and the time that a start takes.</summary>
    public const int MaxJournalBytes = 4 << 20;

    /// <summary>The streams that have begun, as of one recovery of the tables.</summary>
    private (OpenStore? Of, HashSet<string> Names) ownStreams = (null, []);

    /// <summary>Whether there are rows to seal.</summary>
    public bool HasOpenRows => access.Locked(() => access.Journal.Batches.Count > 0);

    public bool IsJournalFull => access.Locked(() => access.Journal.Bytes >= MaxJournalBytes);

    public long UnsyncedBytes => access.Locked(() => access.Journal.UnsyncedBytes);

    /// <summary>Tells the store of the newest verified block, which batches sealed from now on will name.</summary>
    public void NoteBlock(BlockId block) => access.Locked(() => access.NewestBlock = block);

    /// <summary>
    /// Adds readings to the journal in memory, all or none; they are recorded once <see cref="Sync"/> returns.
    /// Returns the limit that refuses them for good, or null.
    /// </summary>
    public string? Append(IReadOnlyList<Reading> readings) => access.Use(store =>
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
            statements.Declare(store, readings[i].Stream, readings[i].Source);
        }

        for (int i = 0; i < readings.Count; i++)
        {
            access.Journal.Add(readings[i]);
        }

        return null;
    });

    /// <summary>Ends a stream's open batch. Later readings begin another.</summary>
    public void Break(string stream) => access.Locked(() => access.Journal.Break(stream));

    /// <exception cref="IOException">The readings are not safe: the disk failed or is full, or the store's files were removed.</exception>
    public void Sync() => access.Use(_ =>
    {
        if (access.Journal.UnsyncedBytes == 0)
        {
            return;
        }

        if (access.Reserve.IsShort)
        {
            throw access.Reserve.Full();
        }

        access.Reserve.Fill();
        access.Journal.Sync();
        if (access.FindRemoval() is { } removal)
        {
            throw new IOException(removal);
        }
    });

    /// <summary>Seals the open batches of all streams and ends the log with a checkpoint. Returns how many batches of readings that made.</summary>
    public int Seal()
    {
        if (!HasOpenRows && !statements.NeedsCheckpoint)
        {
            return 0;
        }

        statements.CatchUp();
        int count = access.Write(store => access.SealerOf(store).Seal(access.Journal, access.SealedAfter(store), () => statements.AppendCheckpoint(store)));
        reading.RaiseSealed();
        return count;
    }

    /// <summary>Begins an import. Adding rows to it holds up nothing else.</summary>
    public StagedImport StageImport(string stream) =>
        access.Use(store => AdmitStream(store, stream)) is { } problem ? throw new UsageException(problem) : new StagedImport(access.Disk, stream);

    /// <summary>Records and seals a staged import, whole. Returns false, and records nothing, when the stream has these very rows already.</summary>
    public bool Import(StagedImport staged)
    {
        Seal();
        access.Use(store => statements.Declare(store, staged.Stream, source: null));
        bool isNew = access.Write(store =>
        {
            bool begun = staged.IsHandedOver || access.SealerOf(store).BeginImport(staged);
            access.SealerOf(store).FinishImport(access.SealedAfter(store));
            return begun;
        });
        Seal();
        reading.RaiseSealed();
        return isNew;
    }

    private string? AdmitStream(OpenStore store, string name)
    {
        if (ownStreams.Of != store)
        {
            IEnumerable<string> stored = store.Streams.Of(access.Device).Where(stream => stream.Parts.Count > 0 && stream.Name != Statement.StreamName).Select(stream => stream.Name);
            ownStreams = (store, [.. stored, .. access.Journal.Batches.Select(batch => batch.Stream)]);
        }

        if (ownStreams.Names.Contains(name))
        {
            return null;
        }

        string? problem = StreamName.ProblemForReadings(name) ?? (ownStreams.Names.Count < MaxStreams ? null : $"A device records at most {MaxStreams} streams, so '{name}' cannot begin.");
        if (problem is null)
        {
            ownStreams.Names.Add(name);
        }

        return problem;
    }

    private static string? FieldsProblem(IReadOnlyList<Field> fields) =>
        fields.Count > Channel.MaxCount ? $"A reading has {fields.Count} channels; the limit is {Channel.MaxCount}."
        : fields.All(field => field.Channel.IsValid) ? null
        : $"A channel needs a name of at most {Channel.MaxNameBytes} bytes and a unit of at most {Channel.MaxUnitBytes}, in valid Unicode.";
}
