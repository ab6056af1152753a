namespace EdgeNode.Cli.Control;

/// <summary>An operation's output, on its way to the command.</summary>
internal sealed class OutputFrames(Frames frames) : Stream
{
    public const int PieceBytes = 64 << 10;

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public override void Write(byte[] buffer, int offset, int count)
    {
        for (int done = 0; done < count; done += PieceBytes)
        {
            frames.Write(FrameKind.Output, buffer.AsSpan(offset + done, Math.Min(PieceBytes, count - done)));
        }
    }

    public override void Flush()
    {
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
