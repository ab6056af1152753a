using EdgeNode.Codec;
using EdgeNode.Sensors;
using EdgeNode.Sensors.Modbus;
using EdgeNode.Sensors.Serial;

namespace EdgeNode.Fuzz.Tests;

/// <summary>What comes over a sensor's wire.</summary>
internal static class SensorTarget
{
    /// <summary>However the bytes are split, the same frame must be found, and it gives channels of different names.</summary>
    public static bool ReadFrames(IFrameFormat format, byte[] input)
    {
        byte[]? frame = new FrameFinder(format).Add(input);
        var finder = new FrameFinder(format);
        Assert.Equal(frame, input.Chunk(3).Select(piece => finder.Add(piece)).LastOrDefault(found => found is not null));
        if (frame is null)
        {
            return false;
        }

        var sample = new Sample(CancellationToken.None);
        format.Decode(frame, sample);
        Assert.NotEmpty(sample.Fields);
        Assert.Distinct(sample.Fields.Select(field => field.Channel.Name));
        return sample.Faults.Count == 0;
    }

    public static IEnumerable<byte[]> ModbusSeeds() => [Convert.FromHexString("0104084366333300000001"), [1, 0x84, 2]];

    /// <summary>A reply that passes the check gives each type a number or a failed read.</summary>
    public static bool ReadModbus(byte[] input)
    {
        var request = new ReadRequest(1, Register.ReadInput, 0, 4);
        var sample = new Sample(CancellationToken.None);
        request.Check(input);
        foreach (string type in Register.Types)
        {
            request.AddTo(sample, new Register(new Channel(type), Register.ReadInput, 0, type, Scale: 0.1m), input);
        }

        Assert.All(sample.Fields, field => Assert.True(field.Value.Kind is ValueKind.Number or ValueKind.Failed));
        return sample.Faults.Count == 0;
    }
}
