using EdgeNode.Codec;
using EdgeNode.Core;

namespace EdgeNode.Sensors;

/// <summary>One sensor. All calls come from one thread of its own, so they may block, and they may throw anything.</summary>
internal interface ISensor
{
    /// <summary>Called before the first read, and before the next after any call has thrown.</summary>
    void Open()
    {
    }

    void Read(Sample sample);

    /// <summary>Frees whatever <see cref="Open"/> took, even if that threw.</summary>
    void Close()
    {
    }
}

/// <summary>What a sensor may use.</summary>
/// <param name="Machine">The buses and the kernel's files.</param>
/// <param name="Clock">The device's clock.</param>
internal sealed record SensorContext(Machine Machine, DeviceClock Clock)
{
    /// <summary>Asks, from any thread, for a read ahead of the next one that is due.</summary>
    public Action ReadSoon { get; init; } = () => { };

    /// <summary>How long a read may take.</summary>
    public TimeSpan Timeout { get; init; }

    /// <summary>The last number that the sensor's stream holds in a channel, or a missing value.</summary>
    public Func<string, Value> LastRecorded { get; init; } = _ => Value.Missing;
}

/// <summary>A type of sensor with the keys of one <c>[[source]]</c> applied. Making it touches no device.</summary>
/// <param name="Place">Where the sensor is, as in "I2C bus 1, address 0x76".</param>
/// <param name="Channels">What it gives, or none if only a read can tell.</param>
/// <param name="Create">Makes the sensor, unopened.</param>
internal sealed record Driver(string Place, IReadOnlyList<Channel> Channels, Func<SensorContext, ISensor> Create)
{
    /// <summary>Whether a second reader would disturb the first.</summary>
    public bool IsExclusive { get; init; }

    /// <summary>Whether it counts between reads, so that one more read is due when the node stops.</summary>
    public bool IsCounter { get; init; }

    /// <summary>A channel from which the sensor resumes, and which must therefore be recorded as it is.</summary>
    public string? FixedChannel { get; init; }

    public TimeSpan ShortestInterval { get; init; } = TimeSpan.FromMilliseconds(10);

    public TimeSpan DefaultTimeout { get; init; } = TimeSpan.FromSeconds(5);
}
