using EdgeNode.Sources.Sensors;

namespace EdgeNode.Pipeline.Sensing;

/// <summary>Gives a node the report on its clock and, if it is running, its local sensors.</summary>
internal static class SensingParts
{
    public static void AddTo(Node node)
    {
        node.Add(new ClockReport(node));
        var began = new Lazy<long>(node.Clock.Time.GetTimestamp);
        foreach (SensorSource source in node.IsService ? node.Settings.Sensors.Sources : [])
        {
            node.Add(new SensorPart(node, source, began));
        }
    }
}
