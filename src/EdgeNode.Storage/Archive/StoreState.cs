using EdgeNode.Chain;
using EdgeNode.Core;
using EdgeNode.Proofs;

namespace EdgeNode.Storage.Archive;

/// <summary>What the store knows of itself. It is one row, written with every commit that changes it.</summary>
internal sealed class StoreState
{
    public const string Key = "store";
    public const int MaxDamageReports = 32;
    public const byte Version = 2;
    private const int MaxTextBytes = 8192;

    private static ReadOnlySpan<byte> Tag => "ENST"u8;

    /// <summary>The version in which it was found, which is 1 for 0.1.0, or 0 for a new store. It is always written in the newest.</summary>
    public int FoundVersion { get; private set; }

    /// <summary>The log to which this device appends.</summary>
    public LogId? Log { get; set; }

    /// <summary>The journal's last epoch whose rows are in batches.</summary>
    public long SealedEpoch { get; set; }

    /// <summary>The block of the newest anchor.</summary>
    public BlockId? NewestBlock { get; set; }

    public PendingImport? Import { get; set; }

    /// <summary>The volumes, oldest first. The last is the one written to.</summary>
    public List<VolumeInfo> Volumes { get; private init; } = [];

    public List<string> Damage { get; private init; } = [];

    public void Report(string damage)
    {
        Damage.Remove(damage);
        Damage.Add(damage);
        Damage.RemoveRange(0, Math.Max(0, Damage.Count - MaxDamageReports));
    }

    public static StoreState Parse(byte[] value, string path)
    {
        if (!value.AsSpan().StartsWith(Tag) || value[Tag.Length] > Version)
        {
            throw new NewerFormatException(path);
        }

        StoreState state = Tables.Decode(value[(Tag.Length + 1)..], (ref WireReader reader) =>
        {
            StoreState read = ReadVersion1(ref reader);
            for (int i = 0; !reader.AtEnd && i < read.Volumes.Count; i++)
            {
                read.Volumes[i] = read.Volumes[i] with { Repairs = reader.ReadInt() };
            }

            return read;
        });
        state.FoundVersion = value[Tag.Length];
        return state;
    }

    public void Write(WireWriter writer)
    {
        writer.WriteBytes(Tag);
        writer.WriteByte(Version);
        writer.WriteBoolean(Log is not null);
        Log?.Write(writer);
        writer.WriteLong(SealedEpoch);
        writer.WriteBoolean(NewestBlock is not null);
        if (NewestBlock is { } block)
        {
            writer.WriteUInt32(block.Index);
            writer.WriteHash256(block.Hash);
        }

        writer.WriteBoolean(Import is not null);
        if (Import is not null)
        {
            writer.WriteString(Import.File);
            writer.WriteString(Import.Stream);
            writer.WriteHash256(Import.Fingerprint);
            writer.WriteLong(Import.Sealed);
        }

        writer.WriteList(Volumes, (volume, to) =>
        {
            to.WriteCount(volume.Number);
            to.WriteLong(volume.Bytes);
            to.WriteLong(volume.FirstAnchorNanos);
            to.WriteBoolean(volume.IsDamaged);
        });
        writer.WriteList(Damage, (damage, to) => to.WriteString(damage));
        Volumes.ForEach(volume => writer.WriteCount(volume.Repairs));
    }

    private static StoreState ReadVersion1(ref WireReader reader) => new()
    {
        Log = reader.ReadBoolean() ? LogId.Read(ref reader) : null,
        SealedEpoch = reader.ReadLong(),
        NewestBlock = reader.ReadBoolean() ? new BlockId(reader.ReadUInt32(), reader.ReadHash256()) : null,
        Import = reader.ReadBoolean()
            ? new PendingImport(reader.ReadString(MaxTextBytes), reader.ReadString(StreamName.MaxBytes), reader.ReadHash256(), reader.ReadLong())
            : null,
        Volumes = reader.ReadAll((ref WireReader from) => new VolumeInfo(from.ReadInt(), from.ReadLong(), from.ReadLong(), from.ReadBoolean())),
        Damage = reader.ReadAll((ref WireReader from) => from.ReadString(MaxTextBytes)),
    };
}

/// <summary>One volume.</summary>
/// <param name="Number">Its number, which names its files.</param>
/// <param name="Bytes">Its size once it is closed; until then, the size of the live tables that it began with.</param>
/// <param name="FirstAnchorNanos">The block time of the first anchor stored in it, or 0.</param>
/// <param name="IsDamaged">Whether it was closed because of damage. Its files are then never changed or removed.</param>
/// <param name="Repairs">How often it was written anew, which names the copy in use.</param>
internal sealed record VolumeInfo(int Number, long Bytes, long FirstAnchorNanos = 0, bool IsDamaged = false, int Repairs = 0);

/// <summary>An import that is staged whole in a file, of whose batches some are sealed.</summary>
internal sealed record PendingImport(string File, string Stream, Hash256 Fingerprint, long Sealed);
