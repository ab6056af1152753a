using System.Buffers.Binary;
using System.Text;
using System.Text.Unicode;
using EdgeNode.Codec;

namespace EdgeNode.Chain;

/// <summary>Reads one item of a list.</summary>
internal delegate T WireRead<out T>(ref WireReader reader);

/// <summary>
/// Reads Neo's encodings from bytes that nobody vouches for. Every failure is an <see cref="InvalidDataException"/>, and
/// no length is believed before the bytes for it are there.
/// </summary>
internal ref struct WireReader(ReadOnlySpan<byte> data)
{
    private readonly ReadOnlySpan<byte> data = data;

    public int Position { get; private set; }

    public readonly int Remaining => data.Length - Position;

    public readonly bool AtEnd => Remaining == 0;

    /// <summary>Reads one value that must fill the bytes.</summary>
    public static T Whole<T>(ReadOnlySpan<byte> data, WireRead<T> read, string what)
    {
        var reader = new WireReader(data);
        T value = read(ref reader);
        reader.ExpectEnd(what);
        return value;
    }

    /// <summary>The bytes read since an earlier <see cref="Position"/>.</summary>
    public readonly ReadOnlySpan<byte> Since(int position) => data[position..Position];

    public ReadOnlySpan<byte> ReadBytes(int count)
    {
        if ((uint)count > (uint)Remaining)
        {
            throw new InvalidDataException($"The data is cut short: {count} bytes are needed at offset {Position}, and {Remaining} are left.");
        }

        Position += count;
        return data.Slice(Position - count, count);
    }

    public byte ReadByte() => ReadBytes(1)[0];

    public bool ReadBoolean() => ReadByte() switch
    {
        0 => false,
        1 => true,
        var other => throw Error($"A flag is {other}, not 0 or 1"),
    };

    public ushort ReadUInt16() => BinaryPrimitives.ReadUInt16LittleEndian(ReadBytes(2));

    public uint ReadUInt32() => BinaryPrimitives.ReadUInt32LittleEndian(ReadBytes(4));

    public ulong ReadUInt64() => BinaryPrimitives.ReadUInt64LittleEndian(ReadBytes(8));

    public long ReadInt64() => (long)ReadUInt64();

    public Hash256 ReadHash256() => new(ReadBytes(Hash256.Size));

    public Hash160 ReadHash160() => new(ReadBytes(Hash160.Size));

    /// <summary>Only the shortest form is accepted, so that a value has one encoding and therefore one hash.</summary>
    public ulong ReadVarInt(ulong max = ulong.MaxValue, string what = "A number")
    {
        DecodeStatus status = NeoVarInt.Read(data[Position..], out ulong value, out int length);
        if (status != DecodeStatus.Done)
        {
            throw Error(status == DecodeStatus.NeedMoreData ? "The data is cut short" : $"{what} is not in its shortest form");
        }

        Position += length;
        return value <= max ? value : throw Error($"{what} is {value}, above the limit of {max}");
    }

    /// <summary>The number of items that follow, each of which takes at least one byte.</summary>
    public int ReadCount(int max, string what = "A count")
    {
        int count = (int)ReadVarInt((ulong)max, what);
        return count <= Remaining ? count : throw Error($"The data is cut short: {Remaining} bytes are left for {count} items");
    }

    public ReadOnlySpan<byte> ReadVarBytes(int max, string what = "A length") => ReadBytes((int)ReadVarInt((ulong)max, what));

    public string ReadString(int maxBytes, string what = "A text's length")
    {
        ReadOnlySpan<byte> text = ReadVarBytes(maxBytes, what);
        return Utf8.IsValid(text) ? Encoding.UTF8.GetString(text) : throw Error("A text is not UTF-8");
    }

    public T[] ReadList<T>(int max, WireRead<T> read, string what = "A count")
    {
        var items = new T[ReadCount(max, what)];
        for (int i = 0; i < items.Length; i++)
        {
            items[i] = read(ref this);
        }

        return items;
    }

    public readonly void ExpectEnd(string what)
    {
        if (!AtEnd)
        {
            throw Error($"{Remaining} more {(Remaining == 1 ? "byte follows" : "bytes follow")} the end of the {what}");
        }
    }

    /// <summary>An error that gives the present offset.</summary>
    public readonly InvalidDataException Error(string problem) => new($"{problem} (at offset {Position}).");
}
