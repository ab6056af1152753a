namespace EdgeNode.Sensors.Serial;

/// <summary>What some bytes begin with.</summary>
internal enum FrameStart
{
    Noise,
    Incomplete,
    Damaged,
    Whole,
}

/// <summary>The frames of a sensor that sends without being asked.</summary>
internal interface IFrameFormat
{
    /// <summary>Looks at the first frame. The length counts only for a whole one.</summary>
    FrameStart Check(ReadOnlySpan<byte> bytes, out int length);

    /// <summary>Reads a frame that <see cref="Check"/> found whole.</summary>
    void Decode(ReadOnlySpan<byte> frame, Sample sample);
}

/// <summary>Finds whole frames in bytes that come in any pieces. After a bad start it moves on by one byte, so it misses no frame that follows.</summary>
internal sealed class FrameFinder(IFrameFormat format)
{
    /// <summary>A DSMR telegram with the longest text message has about 3,500 bytes.</summary>
    public const int MaxFrameBytes = 8192;

    private byte[] pending = [];

    public int DamagedFrames { get; private set; }

    /// <summary>The last whole frame that these bytes complete, if any.</summary>
    public byte[]? Add(ReadOnlySpan<byte> bytes)
    {
        ReadOnlySpan<byte> rest = (byte[])[.. pending, .. bytes];
        byte[]? newest = null;
        while (!rest.IsEmpty)
        {
            FrameStart start = format.Check(rest[..Math.Min(rest.Length, MaxFrameBytes)], out int length);
            if (start == FrameStart.Incomplete && rest.Length < MaxFrameBytes)
            {
                break;
            }

            if (start == FrameStart.Whole)
            {
                newest = rest[..length].ToArray();
                rest = rest[length..];
            }
            else
            {
                DamagedFrames += start == FrameStart.Damaged ? 1 : 0;
                rest = rest[1..];
            }
        }

        pending = rest.ToArray();
        return newest;
    }
}
