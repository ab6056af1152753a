using System.Text.Json;
using EdgeNode.Codec;
using EdgeNode.Pipeline;

namespace EdgeNode.Web.Queries;

/// <summary>One channel of a <see cref="Series"/>. Its least and greatest values are exact, and false is less than true.</summary>
internal sealed class ChannelSeries(Channel channel)
{
    private readonly Value[] least = new Value[Series.MaxPoints];
    private readonly Value[] greatest = new Value[Series.MaxPoints];
    private readonly int[] failed = new int[Series.MaxPoints];
    private int latestOrder;
    private long latestNanos;
    private Value latest;

    /// <summary>Adds a value. <paramref name="order"/> is its batch's place in the order of recording.</summary>
    public void Add(int point, int order, long timeNanos, in Value value)
    {
        ValueKind kind = value.Kind;
        if (kind != ValueKind.Missing && order >= latestOrder)
        {
            latestOrder = order;
            latestNanos = timeNanos;
            latest = value;
        }

        if (kind == ValueKind.Failed)
        {
            failed[point]++;
        }
        else if (kind is ValueKind.Number or ValueKind.Boolean)
        {
            if (least[point].Kind == ValueKind.Missing)
            {
                least[point] = value;
                greatest[point] = value;
            }
            else if (IsLess(value, least[point]))
            {
                least[point] = value;
            }
            else if (IsLess(greatest[point], value))
            {
                greatest[point] = value;
            }
        }
    }

    public void Write(Utf8JsonWriter json, int[] points)
    {
        void WriteList(string name, Action<int> write)
        {
            json.WriteStartArray(name);
            Array.ForEach(points, write);
            json.WriteEndArray();
        }

        if (latest.Kind == ValueKind.Missing)
        {
            return;
        }

        json.WriteStartObject();
        json.WriteString("name", channel.Name);
        json.WriteString("unit", channel.Unit);
        WriteList("min", point => json.WriteValue(least[point]));
        WriteList("max", point => json.WriteValue(greatest[point]));
        WriteList("failed", point => json.WriteNumberValue(failed[point]));
        json.WriteStartObject("latest");
        json.WriteTime("time", latestNanos);
        json.WritePropertyName("value");
        json.WriteValue(latest);
        json.WriteEndObject();
        json.WriteEndObject();
    }

    private static bool IsLess(in Value one, in Value other) =>
        one.Kind == ValueKind.Number && other.Kind == ValueKind.Number ? Value.CompareNumbers(one, other) < 0 : one.ToDouble() < other.ToDouble();
}
