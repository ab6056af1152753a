using EdgeNode.Core;
using EdgeNode.Storage.Disk;

namespace EdgeNode.Storage.Tests;

/// <summary>
/// A disk in memory that keeps apart what a process sees (the page cache) and what would outlive a power cut.
/// At a cut, each unsynced write survives, vanishes or is torn by 512-byte sector on its own, which also reorders them;
/// space that a file gained may hold garbage; and unsynced creations and deletions may be undone.
/// A failed sync does as Linux does: it forgets the writes, which stay readable and never become durable.
/// </summary>
internal sealed class SimulatedDisk(Random random) : IDisk
{
    private const int SectorBytes = 512;

    private Dictionary<string, Content> visible = [];
    private Dictionary<string, Content> durable = [];
    private bool off;

    public string Place => "/simulated";

    /// <summary>Steps (writes, syncs and changes to the folder) until <see cref="Fault"/> strikes; negative for never.</summary>
    public int StepsToFault { get; set; } = -1;

    public DiskFault Fault { get; set; }

    /// <summary>Takes the sync out, to show that the simulation notices.</summary>
    public bool IgnoreSyncs { get; init; }

    public long Capacity { get; set; } = long.MaxValue;

    public long FreeBytes => Capacity - visible.Values.Sum(content => content.Cached.Length);

    public long TotalBytes => Capacity;

    /// <summary>The memory that the files take, which is not the store's.</summary>
    public long MemoryBytes => visible.Values.Union(durable.Values).Sum(content => (long)content.Cached.Capacity + content.Durable.Capacity + content.Unsynced.Sum(change => change.Bytes?.Length ?? 0));

    public IReadOnlyList<string> List() => [.. visible.Keys];

    public IDiskFile Open(string name)
    {
        if (!visible.TryGetValue(name, out Content? content))
        {
            Step();
            visible[name] = content = new Content();
        }

        return new File(this, content);
    }

    public void Delete(string name)
    {
        Step();
        visible.Remove(name);
    }

    public void SyncFolder()
    {
        Step();
        durable = IgnoreSyncs ? durable : new(visible);
    }

    /// <summary>Starts the machine again. After a power cut only what was durable is sure to be there.</summary>
    public void Restart(bool powerWasCut)
    {
        (off, StepsToFault) = (false, -1);
        if (!powerWasCut)
        {
            return;
        }

        foreach (string name in visible.Keys.Union(durable.Keys).ToList().Where(_ => random.Next(2) == 0))
        {
            if (visible.TryGetValue(name, out Content? content))
            {
                durable[name] = content;
            }
            else
            {
                durable.Remove(name);
            }
        }

        visible = new(durable);
        foreach (Content content in visible.Values)
        {
            content.LosePower(random);
        }
    }

    /// <summary>Changes stored bytes behind the store's back, as a worn card does.</summary>
    public void Rot(string name, long offset)
    {
        Content content = visible[name];
        content.Cached.GetBuffer()[offset] ^= 0x10;
        content.Durable.GetBuffer()[offset] ^= 0x10;
    }

    public byte[] Bytes(string name) => visible[name].Cached.ToArray();

    /// <summary>Another disk with the files as they are seen now.</summary>
    public SimulatedDisk Copy()
    {
        var copy = new SimulatedDisk(random);
        foreach (string name in List())
        {
            IDiskFile file = copy.Open(name);
            file.Write(Bytes(name), 0);
            file.Sync();
        }

        return copy;
    }

    private static IOException NoSpace() => new("No space left on device", DiskErrors.NoSpace);

    private void Step()
    {
        if (off || StepsToFault-- == 0)
        {
            off = Fault != DiskFault.FailedStep;
            throw off ? new MachineStoppedException() : new IOException("Input/output error");
        }
    }

    private sealed class File(SimulatedDisk disk, Content content) : IDiskFile
    {
        public long Length => content.Cached.Length;

        public bool TryRead(Span<byte> buffer, long offset)
        {
            content.Cached.Position = offset;
            return content.Cached.Read(buffer) == buffer.Length;
        }

        public void Write(ReadOnlySpan<byte> bytes, long offset)
        {
            try
            {
                disk.Step();
                if (offset + bytes.Length - Length > Math.Max(0, disk.FreeBytes))
                {
                    bytes = bytes[..(int)Math.Clamp(Length + disk.FreeBytes - offset, 0, bytes.Length)];
                    throw NoSpace();
                }
            }
            catch (Exception) when (!disk.off)
            {
                content.Change(offset, bytes[..disk.Cut(bytes.Length)].ToArray());
                throw;
            }

            content.Change(offset, bytes.ToArray());
        }

        public void Truncate(long length)
        {
            disk.Step();
            content.Change(length, null);
        }

        public void Allocate(long length) => Truncate(length - Length <= disk.FreeBytes ? length : throw NoSpace());

        public bool IsInPlace() => disk.visible.ContainsValue(content);

        public void Sync()
        {
            try
            {
                disk.Step();
            }
            catch (IOException)
            {
                content.Unsynced.RemoveAll(change => change.Bytes is not null && disk.Cut(1) == 0);
                throw;
            }

            if (!disk.IgnoreSyncs)
            {
                content.Unsynced.ForEach(change => Content.Apply(content.Durable, change.Offset, change.Bytes));
                content.Unsynced.Clear();
            }
        }

        public void Dispose()
        {
        }
    }

    private int Cut(int length) => random.Next(length + 1);

    private sealed class Content
    {
        public MemoryStream Cached { get; } = new();

        public MemoryStream Durable { get; } = new();

        /// <summary>Writes, and truncations (no bytes), since the last sync.</summary>
        public List<(long Offset, byte[]? Bytes)> Unsynced { get; } = [];

        public static void Apply(MemoryStream to, long offset, byte[]? bytes)
        {
            if (bytes is null)
            {
                to.SetLength(offset);
            }
            else if (bytes.Length > 0)
            {
                to.Position = offset;
                to.Write(bytes);
            }
        }

        public void Change(long offset, byte[]? bytes)
        {
            Apply(Cached, offset, bytes);
            Unsynced.Add((offset, bytes));
        }

        public void LosePower(Random random)
        {
            foreach ((long offset, byte[]? bytes) in Unsynced)
            {
                int fate = random.Next(4);
                if (fate == 0 || (bytes is null && fate == 1))
                {
                    Apply(Durable, offset, bytes);
                }
                else if (bytes is not null && fate > 1)
                {
                    Tear(random, offset, bytes, garbage: fate == 3);
                }
            }

            Unsynced.Clear();
            Cached.SetLength(0);
            Durable.WriteTo(Cached);
        }

        private void Tear(Random random, long offset, byte[] bytes, bool garbage)
        {
            for (int at = 0, count; at < bytes.Length; at += count)
            {
                count = Math.Min(bytes.Length - at, SectorBytes - (int)((offset + at) % SectorBytes));
                byte[] sector = bytes[at..(at + count)];
                if (garbage && offset + at >= Durable.Length)
                {
                    random.NextBytes(sector);
                }

                if (random.Next(2) == 0)
                {
                    Apply(Durable, offset + at, sector);
                }
            }
        }
    }
}

internal enum DiskFault
{
    /// <summary>The process stops, by a kill or a power cut, and does nothing more.</summary>
    Stop,

    /// <summary>One step fails and the process goes on.</summary>
    FailedStep,
}

/// <summary>Unwinds the simulated process. The store does not catch it, and can write nothing after it.</summary>
internal sealed class MachineStoppedException : Exception;
