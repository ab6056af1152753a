using EdgeNode.Chain;
using EdgeNode.Storage.Database;
using EdgeNode.Storage.Disk;

namespace EdgeNode.Storage.Archive;

/// <summary>The store's volumes. Only the newest is written to; of the others, the last two that were read stay open.</summary>
internal sealed class VolumeSet : IDisposable
{
    private const int MaxOpenOlder = 2;

    private readonly IDisk disk;
    private readonly List<Volume> older = [];
    private byte[] savedState = [];

    /// <summary>Opens the newest volume, without writing to it.</summary>
    public VolumeSet(IDisk disk)
    {
        this.disk = disk;
        List<int> numbers = VolumeFiles.NumbersIn(disk);
        Active = new Volume(disk, numbers.LastOrDefault(1));

        // A volume counts from its first commit. One without was being begun when the power went.
        if (numbers.Count > 1 && Active.IsEmpty)
        {
            Active.Dispose();
            DeleteFiles(numbers[^1]);
            Active = new Volume(disk, numbers[^2]);
        }
    }

    public Volume Active { get; private set; }

    public StoreState State { get; private set; } = new();

    /// <summary>Writes what its owner has kept in memory, before each commit.</summary>
    public Action? Committing { get; set; }

    public int FirstVolume => State.Volumes[0].Number;

    public long Bytes => State.Volumes.SkipLast(1).Sum(volume => volume.Bytes) + Active.Bytes;

    public Volume this[int number]
    {
        get
        {
            if (number == Active.Number)
            {
                return Active;
            }

            Volume volume = older.Find(open => open.Number == number) ?? OpenOlder(number);
            older.Remove(volume);
            older.Add(volume);
            return volume;
        }
    }

    /// <summary>Reads the store's state from the newest volume, and makes what it found there durable.</summary>
    public void Load()
    {
        if (Active.IsEmpty)
        {
            State.Volumes.Add(new VolumeInfo(Active.Number, 0));
        }
        else if (!TryLoadState())
        {
            throw new DamageException($"{Active.Path} has lost the store's state.");
        }

        Active.Pages.Settle();
    }

    public bool TryLoadState()
    {
        if (Active.Get(Tables.State, Tables.Key(StoreState.Key)) is not { } value)
        {
            return false;
        }

        State = StoreState.Parse(value, Active.Path);
        savedState = value;
        return true;
    }

    /// <summary>Makes all changes to the tables and to <see cref="State"/> durable together.</summary>
    public void Commit()
    {
        Committing?.Invoke();
        byte[] state = WireWriter.ToArray(State.Write);
        if (!state.AsSpan().SequenceEqual(savedState))
        {
            Active.Put(Tables.State, Tables.Key(StoreState.Key), state);
            savedState = state;
        }

        Active.Commit();
    }

    /// <summary>Comes before each change, so that a failure of this upkeep is never taken for a failure of the change.</summary>
    public void MakeRoom(long maxVolumeBytes)
    {
        // A gateway's live tables are large. Allowing for them keeps it from filling each volume with their copy alone.
        if (Active.Bytes >= maxVolumeBytes + (8 * State.Volumes[^1].Bytes))
        {
            BeginVolume();
        }

        Active.Pages.CheckpointIfDue();
    }

    public void BeginVolume()
    {
        Active.Pages.Checkpoint();
        State.Volumes[^1] = State.Volumes[^1] with { Bytes = Active.Bytes };
        using Volume closed = SwitchToNewVolume();
        long liveBytes = Tables.Live.Sum(table => Copy(closed, table));
        State.Volumes.Add(new VolumeInfo(Active.Number, liveBytes));
        Commit();
    }

    /// <summary>Makes an empty volume the one written to, and hands over the one that was.</summary>
    public Volume SwitchToNewVolume()
    {
        Volume closed = Active;
        Active = new Volume(disk, closed.Number + 1);
        try
        {
            Active.Pages.Settle();
            savedState = [];
            return closed;
        }
        catch
        {
            closed.Dispose();
            throw;
        }
    }

    /// <summary>Copies a table into the newest volume, and returns the bytes of its rows.</summary>
    public long Copy(Volume from, string table)
    {
        long bytes = 0;
        foreach (Row row in from.Scan(table, []))
        {
            Active.Put(table, row.Key, row.Value);
            bytes += row.Key.Length + row.Value.Length;
        }

        return bytes;
    }

    public void RemoveOldest()
    {
        VolumeInfo oldest = State.Volumes[0];
        State.Volumes.RemoveAt(0);
        Commit();
        Forget(oldest.Number);
        if (!oldest.IsDamaged)
        {
            DeleteFiles(oldest.Number);
        }
    }

    /// <summary>Closes an older volume's files, so that the next use opens them anew.</summary>
    public void Forget(int number)
    {
        older.Find(volume => volume.Number == number)?.Dispose();
        older.RemoveAll(volume => volume.Number == number);
    }

    public void Dispose()
    {
        Active.Dispose();
        older.ForEach(volume => volume.Dispose());
    }

    private Volume OpenOlder(int number)
    {
        int repairs = State.Volumes.Find(info => info.Number == number)?.Repairs ?? 0;
        if (!disk.List().Contains(VolumeFiles.DataName(number, repairs)))
        {
            throw new DamageException($"{Path.Combine(disk.Place, VolumeFiles.DataName(number, repairs))} is missing.");
        }

        if (older.Count == MaxOpenOlder)
        {
            Forget(older[0].Number);
        }

        return new Volume(disk, number, repairs) { IsClosed = true };
    }

    private void DeleteFiles(int number)
    {
        foreach (string name in disk.List().Where(name => VolumeFiles.NumberOf(name) == number))
        {
            disk.Delete(name);
        }

        disk.SyncFolder();
    }
}
