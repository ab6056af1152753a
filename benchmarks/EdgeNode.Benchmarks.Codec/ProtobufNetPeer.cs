using ProtoBuf;

namespace EdgeNode.Benchmarks.Codec;

/// <summary>The states that its serializers use, with no model. They take a value only after its field's header, so each has one.</summary>
internal sealed class ProtobufNetPeer() : Peer("protobuf-net")
{
    public override ReadOnlyMemory<byte> Write(IPayload payload)
    {
        Output.ResetWrittenCount();
        var sink = new Sink { State = ProtoWriter.State.Create(Output, model: null) };
        payload.WriteTo(ref sink);
        sink.State.Close();
        sink.State.Dispose();
        return Output.WrittenMemory;
    }

    public override void Read(byte[] bytes, IPayload payload)
    {
        var source = new Source { State = ProtoReader.State.Create(bytes.AsMemory(), model: null) };
        payload.ReadFrom(ref source);
        source.State.Dispose();
    }

    private ref struct Sink : ISink
    {
        public ProtoWriter.State State;

        public void Write(long value)
        {
            State.WriteFieldHeader(1, WireType.SignedVarint);
            State.WriteInt64(value);
        }
    }

    private ref struct Source : ISource
    {
        public ProtoReader.State State;

        public long Read()
        {
            State.ReadFieldHeader();
            State.Hint(WireType.SignedVarint);
            return State.ReadInt64();
        }
    }
}
