using Nerdbank.MessagePack;

namespace EdgeNode.Benchmarks.Codec;

/// <summary>Its primitives on a bare span, which are beneath its reader and writer.</summary>
internal sealed class NerdbankPeer() : Peer("Nerdbank.MessagePack")
{
    private const int MaxValueBytes = 9;

    public override ReadOnlyMemory<byte> Write(IPayload payload)
    {
        Memory<byte> room = Output.GetMemory(payload.Count * MaxValueBytes);
        var sink = new Sink { Rest = room.Span };
        payload.WriteTo(ref sink);
        return room[..^sink.Rest.Length];
    }

    public override void Read(byte[] bytes, IPayload payload)
    {
        var source = new Source { Rest = bytes };
        payload.ReadFrom(ref source);
    }

    private ref struct Sink : ISink
    {
        public Span<byte> Rest;

        public void Write(long value)
        {
            MessagePackPrimitives.TryWrite(Rest, value, out int length);
            Rest = Rest[length..];
        }
    }

    private ref struct Source : ISource
    {
        public ReadOnlySpan<byte> Rest;

        public long Read()
        {
            MessagePackPrimitives.TryRead(Rest, out long value, out int length);
            Rest = Rest[length..];
            return value;
        }
    }
}
