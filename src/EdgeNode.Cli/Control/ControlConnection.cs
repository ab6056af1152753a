using System.Buffers.Binary;
using System.Net.Sockets;
using System.Text;

namespace EdgeNode.Cli.Control;

internal enum FrameKind : byte
{
    // From the command.
    Request = 1,
    Input,
    InputEnd,

    // From the node.
    Output,
    Notice,
    Progress,
    Result,
    Failure,

    // From the command, after its request.
    Arguments,
}

/// <summary>The body of the first frame.</summary>
internal sealed record ControlRequest(string Protocol, string Operation, bool HasInput);

internal sealed record ControlFailure(int Status, string Message);

/// <summary>One end of the control socket. A frame is a kind, a 32-bit length and that many bytes. Calls block.</summary>
internal sealed class ControlConnection(Socket socket) : IDisposable
{
    public const int MaxBytes = 32 << 20;

    /// <summary>The tag and version of the protocol. A request names it, because a node may be older than the command.</summary>
    public const string Protocol = "ENCT 2";

    private const int HeaderBytes = 5;

    private readonly NetworkStream stream = new(socket, ownsSocket: true);
    private readonly Lock writing = new();

    public void Write(FrameKind kind, ReadOnlySpan<byte> body)
    {
        Span<byte> header = [(byte)kind, 0, 0, 0, 0];
        BinaryPrimitives.WriteInt32LittleEndian(header[1..], body.Length);
        lock (writing)
        {
            stream.Write(header);
            stream.Write(body);
        }
    }

    public void Write(FrameKind kind, string text) => Write(kind, Encoding.UTF8.GetBytes(text));

    /// <summary>The next frame, or null when the other side has gone.</summary>
    public (FrameKind Kind, byte[] Body)? Read()
    {
        try
        {
            Span<byte> header = stackalloc byte[HeaderBytes];
            stream.ReadExactly(header);
            uint length = BinaryPrimitives.ReadUInt32LittleEndian(header[1..]);
            byte[] body = length <= MaxBytes ? new byte[length] : throw new InvalidDataException($"A message on the control socket is longer than {MaxBytes} bytes.");
            stream.ReadExactly(body);
            return ((FrameKind)header[0], body);
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException)
        {
            return null;
        }
    }

    /// <summary>Ends any call that is blocked, here and on the other side.</summary>
    public void Dispose() => stream.Dispose();
}
