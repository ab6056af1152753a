using EdgeNode.Core;
using EdgeNode.Proofs;
using EdgeNode.Storage.Archive;
using EdgeNode.Storage.Recording;

namespace EdgeNode.Storage;

/// <summary>What a store needs in order to write statements.</summary>
/// <param name="Clock">Dates them.</param>
/// <param name="Declare">From a stream, the source of a reading and the declaration in force, the fields that the declaration should have.</param>
internal sealed record StatementOptions(DeviceClock Clock, Func<string, SourceDescription?, Statement?, IReadOnlyDictionary<string, string>> Declare);

/// <summary>Declarations, events and checkpoints in the device's own log. A store with no <see cref="StatementOptions"/> writes none.</summary>
internal sealed class StatementView(StoreAccess access)
{
    private readonly HashSet<(string Stream, SourceDescription? Source)> declared = [];

    /// <summary>The tables in which those were checked. A recovery makes new ones, and may have begun a new log.</summary>
    private OpenStore? declaredIn;

    private StatementOptions? Options => access.Options.Statements;

    /// <summary>
    /// Appends an event, in one commit with some state. It is in the next checkpoint, so it can be proved after the next seal
    /// and anchor. Its stream must be empty, for the whole device, or one that has readings.
    /// </summary>
    public void AddEvent(Statement happened, params IReadOnlyList<StateChange> changes) => access.Write(store =>
    {
        WriterOf(store)?.Append(happened);
        StateView.Apply(store, changes);
    });

    /// <summary>Makes a stream's declaration durable before a reading from a source is taken. The caller holds the lock.</summary>
    public void Declare(OpenStore open, string stream, SourceDescription? source)
    {
        if (declaredIn != open)
        {
            declaredIn = open;
            declared.Clear();
        }

        if (Options is not { } options || declared.Contains((stream, source)))
        {
            return;
        }

        // Each declaration enters its tree in the commit that writes it, so the trees need not have caught up to know the last.
        Statement? present = access.Read(store => WriterOf(store)!.DeclarationOf(stream));
        IReadOnlyDictionary<string, string> fields = options.Declare(stream, source, present);
        if (present is null || present.Fields.Count != fields.Count || fields.Any(field => present[field.Key] != field.Value))
        {
            // Rows that are still open were taken under the old declaration.
            if (access.Journal.Batches.Any(batch => batch.Stream == stream))
            {
                access.Write(store => new Sealer(store).Seal(access.Journal, access.SealedAfter(store)));
            }

            CatchUp();
            access.Write(store =>
            {
                StatementWriter writer = WriterOf(store)!;
                writer.Append(new Statement(StatementKind.Declaration, stream, options.Clock.NowNanos, fields));
                writer.CatchUpFully();
            });
        }

        declared.Add((stream, source));
    }

    /// <summary>The declaration that is in force for a stream, if it has one.</summary>
    public Statement? DeclarationOf(string stream) => access.Read(store => WriterOf(store)?.DeclarationOf(stream));

    /// <summary>Whether the log has grown since its last checkpoint.</summary>
    public bool NeedsCheckpoint => Options is not null && !access.Read(StatementWriter.EndsWithCheckpoint);

    /// <summary>Brings the trees within one commit of the log's end, giving up the lock between commits.</summary>
    public void CatchUp()
    {
        bool IsFarBehind(OpenStore store) => store.OwnLog is var log && log.Size - (store.Trees.Find(log.Id)?.Next ?? log.FirstHeld) > StatementWriter.MaxBatchesPerCommit;
        while (Options is not null && access.Read(IsFarBehind))
        {
            access.Write(store => WriterOf(store)!.CatchUp());
        }
    }

    /// <summary>Ends the log with a checkpoint, as part of the commit that has just sealed the journal.</summary>
    public void AppendCheckpoint(OpenStore store)
    {
        if (WriterOf(store) is not { } writer || StatementWriter.EndsWithCheckpoint(store))
        {
            return;
        }

        writer.CatchUpFully();
        writer.AppendCheckpoint();
    }

    public StatementWriter? WriterOf(OpenStore store) =>
        Options is { } options ? new(store, new Sealer(store), options.Clock, access.Options.Magic, access.SealedAfter(store)) : null;
}
