using EdgeNode.Codec;
using EdgeNode.Sources.Sensors;

namespace EdgeNode.Pipeline.Sensing;

/// <summary>Gives a running node its local sensors.</summary>
internal static class SensingParts
{
    public static void AddTo(Node node)
    {
        foreach ((string stream, TimeSpan every) in node.IsService ? node.Settings.Sensors.Sources : [])
        {
            node.Add(new Sampling(node, stream, every));
        }
    }

    private sealed class Sampling(Node node, string stream, TimeSpan every) : INodePart
    {
        public async Task RunAsync(CancellationToken cancel)
        {
            var sensor = new SystemSensor();
            using var timer = new PeriodicTimer(every, node.Clock.Time);
            do
            {
                await node.Recorder.RecordAsync([new Reading(stream, node.Clock.NowNanos, node.Clock.Origin, sensor.Read())], null, cancel);
            }
            while (await timer.WaitForNextTickAsync(cancel));
        }

        public void Report(Status status) => status.Lines.Add(("Sensor", $"{stream}: every {Durations.Format(every)}"));
    }
}
