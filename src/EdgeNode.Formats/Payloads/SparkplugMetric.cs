using System.Globalization;
using EdgeNode.Codec;

namespace EdgeNode.Formats.Payloads;

/// <summary>One metric of a Sparkplug B payload, by the field numbers of <c>sparkplug_b.proto</c>.</summary>
internal sealed class SparkplugMetric
{
    private const ulong IntField = 10, LongField = 11, FloatField = 12, DoubleField = 13, BooleanField = 14, TextField = 15, LastValueField = 19;
    private const ulong Int8 = 1, Int16 = 2, Int32 = 3, Int64 = 4;
    private const ulong GoodQuality = 192;

    private ulong valueField;
    private ulong bits;
    private string text = "";
    private bool isNull;
    private bool isBad;

    public string? Name { get; private set; }

    public ulong? Alias { get; private set; }

    public ulong? Milliseconds { get; private set; }

    /// <summary>Zero when the metric leaves its type to the birth.</summary>
    public ulong DataType { get; private set; }

    public string? Unit { get; private set; }

    public static SparkplugMetric Read(ReadOnlySpan<byte> message)
    {
        var metric = new SparkplugMetric();
        for (var reader = new ProtobufReader(message); reader.Next();)
        {
            switch (reader.Field)
            {
                case 1: metric.Name = reader.Text; break;
                case 2: metric.Alias = reader.Number; break;
                case 3: metric.Milliseconds = reader.Number; break;
                case 4: metric.DataType = reader.Number; break;
                case 7: metric.isNull = reader.Number != 0; break;
                case 9: metric.ApplyProperties(reader.Bytes); break;
                case >= IntField and <= LastValueField:
                    metric.valueField = reader.Field;
                    metric.bits = reader.Number;
                    metric.text = reader.Field == TextField ? reader.Text : "";
                    break;
            }
        }

        return metric;
    }

    public Value ToValue(ulong dataType, string channel, Rows rows)
    {
        if (valueField > TextField && !rows.IsIgnored(channel))
        {
            rows.NoteProblem($"the metric {Names.Quote(channel)} is an array, a file, a data set or a template, which is not recorded");
        }

        if (dataType == 0 && valueField is IntField or LongField && bits > (ulong)sbyte.MaxValue && !isBad && !isNull && !rows.IsIgnored(channel))
        {
            // A negative number is sent as its bits, so only its type tells it from a large one.
            bool looksNegative = bits > long.MaxValue || bits is > int.MaxValue and <= uint.MaxValue;
            rows.NoteProblem($"no birth has given the type of {Names.Quote(channel)}, so {bits} may stand for a negative number{(looksNegative ? ", and a failed read was recorded" : "")}");
            if (looksNegative)
            {
                return Value.Failed;
            }
        }

        return isBad ? Value.Failed : isNull ? Value.Missing : valueField switch
        {
            IntField or LongField => dataType switch
            {
                Int8 => Value.Number((sbyte)bits),
                Int16 => Value.Number((short)bits),
                Int32 => Value.Number((int)bits),
                Int64 => Value.Number((long)bits),
                _ => rows.FromNumber(channel, bits.ToString(CultureInfo.InvariantCulture)),
            },
            FloatField => Shortest(BitConverter.UInt32BitsToSingle((uint)bits), channel, rows),
            DoubleField => Shortest(BitConverter.UInt64BitsToDouble(bits), channel, rows),
            BooleanField => Value.FromBoolean(bits != 0),
            TextField => rows.FromText(channel, text),
            _ => Value.Missing,
        };
    }

    /// <summary>The shortest decimal that gives the same binary number back.</summary>
    private static Value Shortest<T>(T number, string channel, Rows rows)
        where T : System.Numerics.IFloatingPoint<T> =>
        T.IsFinite(number) ? rows.FromNumber(channel, number.ToString("R", CultureInfo.InvariantCulture)) : Value.Failed;

    /// <summary>A property set is a list of keys and a list of values in the same order.</summary>
    private void ApplyProperties(ReadOnlySpan<byte> message)
    {
        var values = new ProtobufReader(message);
        for (var keys = new ProtobufReader(message); keys.Next();)
        {
            if (keys.Field != 1)
            {
                continue;
            }

            while (values.Next() && values.Field != 2)
            {
                // Keys are read by the outer loop.
            }

            for (var value = new ProtobufReader(values.Field == 2 ? values.Bytes : []); value.Next();)
            {
                Unit = value.Field == 8 && keys.Bytes.SequenceEqual("engUnit"u8) ? value.Text : Unit;
                isBad |= value.Field == 3 && keys.Bytes.SequenceEqual("Quality"u8) && value.Number != GoodQuality;
            }
        }
    }
}
