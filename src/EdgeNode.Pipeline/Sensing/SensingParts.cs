using EdgeNode.Sources.Sensors;

namespace EdgeNode.Pipeline.Sensing;

/// <summary>Gives a running node its local sensors.</summary>
internal static class SensingParts
{
    public static void AddTo(Node node)
    {
        var began = new Lazy<long>(node.Clock.Time.GetTimestamp);
        foreach (SensorSource source in node.IsService ? node.Settings.Sensors.Sources : [])
        {
            node.Add(new SensorPart(node, source, began));
        }
    }
}
