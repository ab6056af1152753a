namespace EdgeNode.Cli.Control;

/// <summary>Passes an operation's output on, and calls back before each write.</summary>
internal sealed class WatchedOutput(Stream output, Action writing) : OutputStream
{
    public override void Write(byte[] buffer, int offset, int count)
    {
        writing();
        output.Write(buffer, offset, count);
    }

    public override void Flush() => output.Flush();
}
