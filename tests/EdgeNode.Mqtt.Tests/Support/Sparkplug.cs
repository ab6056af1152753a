using Google.Protobuf;

namespace EdgeNode.Mqtt.Tests.Support;

/// <summary>Writes Sparkplug B payloads with Google's encoder, as lists of field numbers and values.</summary>
internal static class Sparkplug
{
    public const int Name = 1, Alias = 2, Time = 3, DataType = 4, IsNull = 7, Properties = 9, Int = 10, Long = 11, Float = 12, Float64 = 13, Flag = 14, Text = 15;

    public static byte[] Payload(long milliseconds, params (int, object)[][] metrics) => Encode([(1, milliseconds), .. metrics.Select(metric => (2, (object)Encode(metric))), (3, 0L)]);

    public static byte[] Unit(string unit) => Encode((1, "engLow"), (1, "engUnit"), (2, Encode((1, 3L), (3, 0L))), (2, Encode((1, 12L), (8, unit))));

    public static byte[] Encode(params (int Field, object Value)[] fields)
    {
        using var bytes = new MemoryStream();
        using var output = new CodedOutputStream(bytes);
        foreach ((int field, object value) in fields)
        {
            (WireFormat.WireType type, Action write) = value switch
            {
                long number => (WireFormat.WireType.Varint, (Action)(() => output.WriteInt64(number))),
                float number => (WireFormat.WireType.Fixed32, () => output.WriteFloat(number)),
                double number => (WireFormat.WireType.Fixed64, () => output.WriteDouble(number)),
                string text => (WireFormat.WireType.LengthDelimited, () => output.WriteString(text)),
                _ => (WireFormat.WireType.LengthDelimited, () => output.WriteBytes(ByteString.CopyFrom((byte[])value))),
            };
            output.WriteTag(field, type);
            write();
        }

        output.Flush();
        return bytes.ToArray();
    }
}
