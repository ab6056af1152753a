using System.Buffers;
using System.Formats.Cbor;
using System.Runtime.InteropServices;
using System.Text.Json;
using EdgeNode.Codec;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using MessagePack;

namespace EdgeNode.Benchmarks.Codec;

/// <summary>Another library's way to write and read integers: its low-level writer, reused, with no validation that can be turned off.</summary>
internal abstract class Peer(string name)
{
    public static Peer[] All { get; } = [new ProtobufPeer(), new ProtobufNetPeer(), new MessagePackPeer(), new NerdbankPeer(), new MemoryPackPeer(), new BinaryWriterPeer(), new CborPeer(), new JsonPeer()];

    public static Peer Protobuf => All[0];

    public string Name => name;

    protected ArrayBufferWriter<byte> Output { get; } = new();

    /// <summary>The bytes are valid until the next call.</summary>
    public abstract ReadOnlyMemory<byte> Write(IPayload payload);

    public abstract void Read(byte[] bytes, IPayload payload);
}

/// <summary>The span-based contexts that generated code uses, without the pass that finds a packed field's length.</summary>
internal sealed class ProtobufPeer() : Peer("Google.Protobuf"), IBufferMessage
{
    private IPayload current = new Plain([]);

    MessageDescriptor IMessage.Descriptor => throw new NotSupportedException();

    public override ReadOnlyMemory<byte> Write(IPayload payload)
    {
        current = payload;
        Output.ResetWrittenCount();
        this.WriteTo(Output);
        return Output.WrittenMemory;
    }

    public override void Read(byte[] bytes, IPayload payload)
    {
        current = payload;
        this.MergeFrom(new ReadOnlySpan<byte>(bytes));
    }

    void IBufferMessage.InternalWriteTo(ref WriteContext ctx)
    {
        var sink = new Sink { Context = ctx };
        current.WriteTo(ref sink);
        ctx = sink.Context;
    }

    void IBufferMessage.InternalMergeFrom(ref ParseContext ctx)
    {
        var source = new Source { Context = ctx };
        current.ReadFrom(ref source);
        ctx = source.Context;
    }

    int IMessage.CalculateSize() => throw new NotSupportedException();

    void IMessage.MergeFrom(CodedInputStream input) => throw new NotSupportedException();

    void IMessage.WriteTo(CodedOutputStream output) => throw new NotSupportedException();

    private ref struct Sink : ISink
    {
        public WriteContext Context;

        public void Write(long value) => Context.WriteSInt64(value);
    }

    private ref struct Source : ISource
    {
        public ParseContext Context;

        public long Read() => Context.ReadSInt64();
    }
}

internal sealed class MessagePackPeer() : Peer("MessagePack")
{
    public override ReadOnlyMemory<byte> Write(IPayload payload)
    {
        Output.ResetWrittenCount();
        var sink = new Sink { Writer = new MessagePackWriter(Output) };
        payload.WriteTo(ref sink);
        sink.Writer.Flush();
        return Output.WrittenMemory;
    }

    public override void Read(byte[] bytes, IPayload payload)
    {
        var source = new Source { Reader = new MessagePackReader(bytes) };
        payload.ReadFrom(ref source);
    }

    private ref struct Sink : ISink
    {
        public MessagePackWriter Writer;

        public void Write(long value) => Writer.Write(value);
    }

    private ref struct Source : ISource
    {
        public MessagePackReader Reader;

        public long Read() => Reader.ReadInt64();
    }
}

internal sealed class BinaryWriterPeer() : Peer("BinaryWriter")
{
    public override ReadOnlyMemory<byte> Write(IPayload payload)
    {
        MemoryMarshal.TryGetArray<byte>(Output.GetMemory(payload.Count * Leb128.MaxLength), out ArraySegment<byte> room);
        using var writer = new BinaryWriter(new MemoryStream(room.Array!));
        var sink = new Sink(writer);
        payload.WriteTo(ref sink);
        return room[..(int)writer.BaseStream.Position];
    }

    public override void Read(byte[] bytes, IPayload payload)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        var source = new Source(reader);
        payload.ReadFrom(ref source);
    }

    private readonly struct Sink(BinaryWriter writer) : ISink
    {
        public void Write(long value) => writer.Write7BitEncodedInt64((long)ZigZag.Encode(value));
    }

    private readonly struct Source(BinaryReader reader) : ISource
    {
        public long Read() => ZigZag.Decode((ulong)reader.Read7BitEncodedInt64());
    }
}

internal sealed class CborPeer() : Peer("System.Formats.Cbor")
{
    private readonly CborWriter writer = new(CborConformanceMode.Lax, allowMultipleRootLevelValues: true);

    public override ReadOnlyMemory<byte> Write(IPayload payload)
    {
        writer.Reset();
        var sink = new Sink(writer);
        payload.WriteTo(ref sink);
        Memory<byte> room = Output.GetMemory(writer.BytesWritten);
        return room[..writer.Encode(room.Span)];
    }

    public override void Read(byte[] bytes, IPayload payload)
    {
        var source = new Source(new CborReader(bytes, CborConformanceMode.Lax, allowMultipleRootLevelValues: true));
        payload.ReadFrom(ref source);
    }

    private readonly struct Sink(CborWriter writer) : ISink
    {
        public void Write(long value) => writer.WriteInt64(value);
    }

    private readonly struct Source(CborReader reader) : ISource
    {
        public long Read() => reader.ReadInt64();
    }
}

internal sealed class JsonPeer() : Peer("System.Text.Json")
{
    public override ReadOnlyMemory<byte> Write(IPayload payload)
    {
        Output.ResetWrittenCount();
        using var writer = new Utf8JsonWriter(Output, new JsonWriterOptions { SkipValidation = true });
        var sink = new Sink(writer);
        writer.WriteStartArray();
        payload.WriteTo(ref sink);
        writer.WriteEndArray();
        writer.Flush();
        return Output.WrittenMemory;
    }

    public override void Read(byte[] bytes, IPayload payload)
    {
        var source = new Source { Reader = new Utf8JsonReader(bytes) };
        source.Reader.Read();
        payload.ReadFrom(ref source);
    }

    private readonly struct Sink(Utf8JsonWriter writer) : ISink
    {
        public void Write(long value) => writer.WriteNumberValue(value);
    }

    private ref struct Source : ISource
    {
        public Utf8JsonReader Reader;

        public long Read() => Reader.Read() ? Reader.GetInt64() : throw new EndOfStreamException();
    }
}
