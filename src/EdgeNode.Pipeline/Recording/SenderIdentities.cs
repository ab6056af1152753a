using EdgeNode.Codec;
using EdgeNode.Formats.Payloads;

namespace EdgeNode.Pipeline.Recording;

/// <summary>Watches a channel that says whose readings stand beside it, such as a probe's <c>Id</c> or the <c>name</c> in an item of a list.</summary>
internal sealed class SenderIdentities(bool mayCountMessages)
{
    private const int Remembered = 16;

    private static readonly string[] Keys =
    [
        "sensor", "sensorid", "sensorname", "device", "deviceid", "devicename", "devid", "deveui", "mac", "serial", "serialnumber", "tag", "tagname", "host", "node", "nodeid",
        "meter", "meterid", "name", "valuetype", "metric", "entityid", "variable", "parameter", "model", "address", "unit",
    ];

    private readonly List<Value> recent = [];

    /// <summary>Null for a channel that names no sender.</summary>
    public static SenderIdentities? For(string channel)
    {
        string last = Rows.LastPart(channel);
        string key = string.Concat(last.Where(char.IsAsciiLetter)).ToLowerInvariant();
        bool isInList = channel.Split('.') is [.., [>= '0' and <= '9', ..], _];
        return key is "id" or "idx" or "uuid" ? new(mayCountMessages: last == channel)
            : (Keys.Contains(key) && !channel.Contains('/') && !char.IsAsciiDigit(last[^1])) || (isInList && key is "n" or "key" or "type" or "label") ? new(mayCountMessages: false)
            : null;
    }

    /// <summary>A message's own id names a sender only if an earlier one comes back. Under another key, a number may be a reading.</summary>
    public bool IsChange(Value value)
    {
        if (value.Kind is not (ValueKind.Text or ValueKind.Number) || (recent is [.., Value last] && last == value))
        {
            return false;
        }

        bool isChange = mayCountMessages ? recent.Contains(value) : recent.Count > 0 && value.Kind == ValueKind.Text;
        if (recent.Count == Remembered)
        {
            recent.RemoveAt(0);
        }

        recent.Add(value);
        return isChange;
    }
}
