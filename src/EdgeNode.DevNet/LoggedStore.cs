using System.Collections.Immutable;
using System.Diagnostics.CodeAnalysis;
using Neo.Persistence;

namespace EdgeNode.DevNet;

/// <summary>
/// The node's store: an immutable tree in memory, and a file to which each commit is appended. Neo's own memory store copies
/// everything for each snapshot, which makes a long chain take quadratic time, and it forgets the chain on exit.
/// </summary>
internal sealed class LoggedStore : StoreView, IStore, IStoreProvider
{
    private readonly FileStream log;

    public LoggedStore(string path)
    {
        try
        {
            log = new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, 1 << 16);
        }
        catch (IOException error)
        {
            throw new IOException($"Cannot open the chain. Is a network already running in that folder? {error.Message}", error);
        }

        Replay();
    }

    public event IStore.OnNewSnapshotDelegate? OnNewSnapshot;

    public string Name => nameof(LoggedStore);

    private static ReadOnlySpan<byte> Tag => "ENDV\u0001"u8;

    public IStore GetStore(string? path) => this;

    public IStoreSnapshot GetSnapshot()
    {
        var snapshot = new Snapshot(this) { Entries = Entries };
        OnNewSnapshot?.Invoke(this, snapshot);
        return snapshot;
    }

    public void Put(byte[] key, byte[] value) => Commit([new(key, value)]);

    public void Delete(byte[] key) => Commit([new(key, null)]);

    public void Dispose() => log.Dispose();

    private static byte[]? ReadBytes(BinaryReader reader) => reader.ReadInt32() switch
    {
        < 0 => null,
        < 1 << 24 and var length when reader.ReadBytes(length) is var bytes && bytes.Length == length => bytes,
        _ => throw new EndOfStreamException(),
    };

    private void Commit(List<Entry> changes)
    {
        lock (log)
        {
            var writer = new BinaryWriter(log);
            writer.Write(changes.Count);
            foreach (byte[]? bytes in changes.SelectMany(change => new[] { change.Key, change.Value }))
            {
                writer.Write(bytes?.Length ?? -1);
                writer.Write(bytes ?? []);
            }

            writer.Flush();
            Apply(changes);
        }
    }

    private void Apply(List<Entry> changes)
    {
        var entries = Entries.ToBuilder();
        foreach (Entry change in changes)
        {
            entries.Remove(change);
            _ = change.Value is not null && entries.Add(change);
        }

        Entries = entries.ToImmutable();
    }

    // A commit that a kill cut short is dropped whole.
    private void Replay()
    {
        var reader = new BinaryReader(log);
        if (log.Length == 0)
        {
            log.Write(Tag);
            return;
        }

        if (!Tag.SequenceEqual(reader.ReadBytes(Tag.Length)))
        {
            throw new FormatException($"{log.Name} is not a chain of this version. Remove the folder to start a new one.");
        }

        long whole = log.Position;
        try
        {
            for (; ; whole = log.Position)
            {
                var changes = new List<Entry>();
                for (int left = reader.ReadInt32(); left > 0; left--)
                {
                    changes.Add(new Entry(ReadBytes(reader) ?? [], ReadBytes(reader)));
                }

                Apply(changes);
            }
        }
        catch (EndOfStreamException)
        {
            log.SetLength(whole);
            log.Position = whole;
        }
    }

    private sealed class Snapshot(LoggedStore store) : StoreView, IStoreSnapshot
    {
        private readonly List<Entry> changes = [];

        public IStore Store => store;

        public void Put(byte[] key, byte[] value) => changes.Add(new(key[..], value[..]));

        public void Delete(byte[] key) => changes.Add(new(key[..], null));

        public void Commit()
        {
            store.Commit(changes);
            changes.Clear();
        }

        public void Dispose() => changes.Clear();
    }
}

/// <summary>Reads one version of the store.</summary>
internal abstract class StoreView : IReadOnlyStore<byte[], byte[]>
{
    protected internal ImmutableSortedSet<Entry> Entries { get; set; } = [];

    public byte[]? TryGet(byte[] key) => TryGet(key, out byte[]? value) ? value : null;

    public bool TryGet(byte[] key, [NotNullWhen(true)] out byte[]? value)
    {
        Entries.TryGetValue(new Entry(key, null), out Entry found);
        return (value = found.Value) is not null;
    }

    public bool Contains(byte[] key) => TryGet(key, out _);

    public IEnumerable<(byte[] Key, byte[] Value)> Find(byte[]? keyOrPrefix = null, SeekDirection direction = SeekDirection.Forward)
    {
        ImmutableSortedSet<Entry> entries = Entries;
        int step = direction == SeekDirection.Forward ? 1 : -1;
        int found = entries.IndexOf(new Entry(keyOrPrefix ?? [], null));
        for (int at = found >= 0 ? found : ~found + Math.Min(step, 0); at >= 0 && at < entries.Count; at += step)
        {
            yield return (entries[at].Key, entries[at].Value!);
        }
    }

    /// <summary>Ordered by key alone. As a change, a null value deletes.</summary>
    protected internal sealed record Entry(byte[] Key, byte[]? Value) : IComparable<Entry>
    {
        public int CompareTo(Entry? other) => Key.AsSpan().SequenceCompareTo(other?.Key);
    }
}
