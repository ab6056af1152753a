using System.Buffers;
using MemoryPack;

namespace EdgeNode.Benchmarks.Codec;

/// <summary>Its variable-length integers. By default it copies all eight bytes of each, which the race shows as a memory copy.</summary>
internal sealed class MemoryPackPeer() : Peer("MemoryPack")
{
    public override ReadOnlyMemory<byte> Write(IPayload payload)
    {
        ArrayBufferWriter<byte> output = Output;
        output.ResetWrittenCount();
        using MemoryPackWriterOptionalState state = MemoryPackWriterOptionalStatePool.Rent(null);
        var sink = new Sink { Writer = new MemoryPackWriter<ArrayBufferWriter<byte>>(ref output, state) };
        payload.WriteTo(ref sink);
        sink.Writer.Flush();
        return Output.WrittenMemory;
    }

    public override void Read(byte[] bytes, IPayload payload)
    {
        using MemoryPackReaderOptionalState state = MemoryPackReaderOptionalStatePool.Rent(null);
        var source = new Source { Reader = new MemoryPackReader(bytes, state) };
        payload.ReadFrom(ref source);
    }

    private ref struct Sink : ISink
    {
        public MemoryPackWriter<ArrayBufferWriter<byte>> Writer;

        public void Write(long value) => Writer.WriteVarInt(value);
    }

    private ref struct Source : ISource
    {
        public MemoryPackReader Reader;

        public long Read() => Reader.ReadVarIntInt64();
    }
}
