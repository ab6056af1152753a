using System.Diagnostics;
using EdgeNode.Codec;

namespace EdgeNode.Sensors.Serial;

/// <summary>A sensor that sends frames by itself. A read takes the newest frame, or waits for the next. Nothing is ever sent to it.</summary>
internal sealed class SerialSensor(SerialSettings settings, IFrameFormat format, TimeSpan timeout) : ISensor
{
    /// <summary>Bytes that may have waited longer than this are dropped, since a reading is dated when it is read.</summary>
    private static readonly TimeSpan MaxAge = TimeSpan.FromSeconds(2);

    private readonly byte[] buffer = new byte[4096];
    private FrameFinder finder = new(format);
    private SerialPort? port;
    private long lastReadAt;

    public static Driver DriverOf(SerialSettings settings, IFrameFormat format, IReadOnlyList<Channel> channels, TimeSpan defaultTimeout) =>
        new(settings.Place, channels, context => new SerialSensor(settings, format, context.Timeout)) { IsExclusive = true, DefaultTimeout = defaultTimeout };

    /// <summary>Names the USB ports that no source uses. Only listening at each speed could tell what is on them.</summary>
    public static void NoteUnusedPorts(Scan scan)
    {
        foreach (string path in Machine.List(scan.Machine.Dev("serial/by-id"), "*").Where(path => !scan.Mentions(path)))
        {
            scan.Faults.Add(new Fault($"A scan cannot tell what is on the serial port {path}.", "Give it as 'address' to a source of type modbus, dsmr, pms5003 or sds011."));
        }
    }

    public void Open()
    {
        port = SerialPort.TryOpen(settings) ?? throw new SensorException("Another program or source is using this port.", "Stop that, or for the installed service's sensors, put sudo before the command.");
        finder = new FrameFinder(format);
        lastReadAt = Stopwatch.GetTimestamp();
    }

    public void Read(Sample sample)
    {
        if (Stopwatch.GetElapsedTime(lastReadAt) > MaxAge)
        {
            port!.DiscardInput();
            finder = new FrameFinder(format);
        }

        byte[] frame = NextFrame(sample.Abandoned);
        lastReadAt = Stopwatch.GetTimestamp();
        format.Decode(frame, sample);
    }

    public void Close()
    {
        port?.Dispose();
        port = null;
    }

    private byte[] NextFrame(CancellationToken abandoned)
    {
        // It gives up a little before the source's time-out, so that it can name the cause.
        TimeSpan longestWait = timeout * 0.9;
        long began = Stopwatch.GetTimestamp();
        int damagedBefore = finder.DamagedFrames;
        bool heard = false;
        for (TimeSpan left = longestWait; left > TimeSpan.Zero; left = longestWait - Stopwatch.GetElapsedTime(began))
        {
            int count = port!.Read(buffer, left, abandoned);
            heard |= count > 0;
            if (finder.Add(buffer.AsSpan(0, count)) is { } frame)
            {
                return frame;
            }
        }

        if (finder.DamagedFrames > damagedBefore)
        {
            throw new SensorException("Its frames are damaged: they fail their checksum or are cut short.", "Check its cable, and that no other program reads the port.");
        }

        throw heard
            ? new SensorException($"What it sends at {settings.Baud} baud is no frame of this type of sensor.", "Check the source's keys, and the sensor's wiring.")
            : new SensorException("It sends nothing.", "Check its power, and that its TX goes to the port's RX.");
    }
}
