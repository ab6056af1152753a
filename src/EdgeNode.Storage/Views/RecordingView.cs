using EdgeNode.Chain;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Proofs;
using EdgeNode.Storage.Archive;
using EdgeNode.Storage.Recording;

namespace EdgeNode.Storage;

/// <summary>The device's own log: recording, sealing and importing.</summary>
internal sealed class RecordingView(StoreAccess access, ReadingView reading, StatementView statements)
{
    /// <summary>The journal is sealed early at this size, which bounds both its memory and the time that a start takes.</summary>
    public const int MaxJournalBytes = 4 << 20;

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
            if ((StreamName.ProblemForReadings(readings[i].Stream) ?? FieldsProblem(readings[i].Fields)) is { } problem)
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
        int count = access.Write(store => new Sealer(store).Seal(access.Journal, access.SealedAfter(store), () => statements.AppendCheckpoint(store)));
        reading.RaiseSealed();
        return count;
    }

    /// <summary>Begins an import. Adding rows to it holds up nothing else.</summary>
    public StagedImport StageImport(string stream) =>
        access.Use(_ => StreamName.ProblemForReadings(stream)) is { } problem ? throw new UsageException(problem) : new StagedImport(access.Disk, stream);

    /// <summary>Records and seals a staged import, whole. Returns false, and records nothing, when the stream has these very rows already.</summary>
    public bool Import(StagedImport staged)
    {
        var import = new PendingImport(staged.FileName, staged.Stream, staged.Finish(), 0);
        using Lock.Scope importing = access.Importing.EnterScope();
        Seal();
        if (access.Read(store => ImportSealer.WasImported(store, import.Fingerprint)) && HoldsAll(staged))
        {
            return false;
        }

        access.Use(store =>
        {
            ImportSealer.RequireSpace(staged, access.Reserve.UsableBytes, access.Disk.Place);
            statements.Declare(store, staged.Stream, source: null);
        });
        access.Write(store =>
        {
            staged.IsHandedOver = true;
            store.Volumes.State.Import = import;
        });
        try
        {
            new ImportSealer(access.Disk, import, CommitImportStep).Finish();
        }
        catch (IOException)
        {
            access.RecoverAgain();
            throw;
        }

        Seal();
        reading.RaiseSealed();
        return true;
    }

    /// <summary>Whether every batch of an import is still held, and can be read.</summary>
    private bool HoldsAll(StagedImport staged)
    {
        HashSet<RowSpan> spans = [.. staged.Pieces.Select(piece => piece.Span)];
        List<BatchEntry> alike = reading.Find(access.Device, staged.Stream, staged.Span.EarliestNanos, staged.Span.LatestNanos).Sealed.FindAll(entry => spans.Contains(entry.Span));
        HashSet<Hash256> held = [.. reading.ReadBatches(alike, lost: _ => { }).Select(read => Hash256.Of(read.Batch.Telemetry.Span))];
        return staged.Pieces.TrueForAll(piece => held.Contains(piece.Hash));
    }

    private void CommitImportStep(Action<OpenStore, BlockId?> step)
    {
        access.GiveWay();
        access.Write(store =>
        {
            step(store, access.SealedAfter(store));
            statements.WriterOf(store)?.CatchUp();
        });
    }

    private static string? FieldsProblem(IReadOnlyList<Field> fields) =>
        fields.Count > Channel.MaxCount ? $"A reading has {fields.Count} channels; the limit is {Channel.MaxCount}."
        : fields.All(field => field.Channel.IsValid) ? null
        : $"A channel needs a name of at most {Channel.MaxNameBytes} bytes and a unit of at most {Channel.MaxUnitBytes}, in valid Unicode.";
}
