namespace EdgeNode.Cli.Control;

/// <summary>An operation's output, on its way to the command.</summary>
internal sealed class OutputFrames(ControlConnection connection) : OutputStream
{
    public const int PieceBytes = 64 << 10;

    public override void Write(byte[] buffer, int offset, int count)
    {
        for (int done = 0; done < count; done += PieceBytes)
        {
            connection.Write(FrameKind.Output, buffer.AsSpan(offset + done, Math.Min(PieceBytes, count - done)));
        }
    }
}
