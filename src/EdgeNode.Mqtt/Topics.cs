using System.Globalization;
using System.Text;

namespace EdgeNode.Mqtt;

/// <summary>The topics that nodes publish on. All but Home Assistant's are under <c>prefix/v1/</c> and the sender's address.</summary>
internal sealed class Topics(string prefix, string discoveryPrefix)
{
    public const string Any = "+";

    private readonly string root = $"{prefix}/v1/";

    /// <summary>"online" or "offline", retained, and the last will. A gateway has its own, by which devices find it.</summary>
    public string Availability(string node, bool isGateway) => $"{root}{node}/{(isGateway ? "gateway" : "status")}";

    /// <summary>The outbox. A device that has a gateway adds its address, so that each gateway gets only its share.</summary>
    public string Batch(string device, string? gateway) => gateway is null ? $"{root}{device}/batch" : $"{root}{device}/batch/{gateway}";

    public string Live(string device, string stream) => $"{root}{device}/live/{Escape(stream)}";

    /// <summary>What one node says to another: requests and batches sent again one way, replies the other.</summary>
    public string Direct(string from, string to) => $"{root}{from}/to/{to}";

    /// <summary>Readings that a device wants recorded in a contract.</summary>
    public string Order(string device, string gateway) => $"{root}{device}/order/{gateway}";

    /// <summary>What came of an order.</summary>
    public string Outcome(string gateway, string device) => $"{root}{gateway}/outcome/{device}";

    /// <summary>The open alarms of one stream, or with an empty name all those of the device.</summary>
    public string Alarms(string device, string stream) => stream.Length == 0 ? $"{root}{device}/alarms" : $"{root}{device}/alarms/{Escape(stream)}";

    public string Fork(string gateway, string device) => $"{root}{gateway}/fork/{device}";

    public string Discovery(string component, string device, string entity) => $"{discoveryPrefix}/{component}/edgenode_{device}/{entity}/config";

    /// <summary>Whether some node published this. Recording those would have two nodes echo each other without end.</summary>
    public bool IsOurs(string topic) => topic.StartsWith(root, StringComparison.Ordinal)
        || (topic.StartsWith(discoveryPrefix, StringComparison.Ordinal) && topic.Split('/') is [.., var node, _, "config"] && node.StartsWith("edgenode_", StringComparison.Ordinal));

    /// <summary>The levels after <c>prefix/v1/</c>, or none for another topic.</summary>
    public string[] Split(string topic) => topic.StartsWith(root, StringComparison.Ordinal) ? topic[root.Length..].Split('/') : [];

    /// <summary>A name as one level: percent-encodes the signs of MQTT, and the characters for which brokers hang up.</summary>
    public static string Escape(string name)
    {
        var level = new StringBuilder(name.Length);
        foreach (Rune rune in name.EnumerateRunes())
        {
            bool nonCharacter = rune.Value is >= 0xFDD0 and <= 0xFDEF || (rune.Value & 0xFFFE) == 0xFFFE;
            if (rune.Value is '/' or '+' or '#' or '%' || Rune.IsControl(rune) || nonCharacter)
            {
                Array.ForEach(Encoding.UTF8.GetBytes(rune.ToString()), octet => level.Append(CultureInfo.InvariantCulture, $"%{octet:X2}"));
            }
            else
            {
                level.Append(rune.ToString());
            }
        }

        return level.ToString();
    }
}
