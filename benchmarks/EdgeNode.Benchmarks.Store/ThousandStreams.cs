using System.Diagnostics;
using System.Globalization;
using System.Net.Sockets;
using System.Text;
using EdgeNode.Core;
using EdgeNode.Storage.Tests;

namespace EdgeNode.Benchmarks.Store;

/// <summary>The published binary's memory, and the longest wait for an acknowledgement, while 1,000 sensors send to its broker, over many seals.</summary>
internal static class ThousandStreams
{
    private const int Sensors = 1_000;
    private const int Seals = 40;

    public static async Task MeasureAsync(Report report)
    {
        int port = Loopback.FreePort();
        using Device device = await Device.CreateAsync($"[store]\nseal_every = '500ms'\n[mqtt]\nlisten = '127.0.0.1:{port}'\n[[source]]\ntype = 'mqtt'\ntopic = 'zigbee2mqtt/+'");
        Child node = await device.StartNodeAsync();
        using var client = new TcpClient("127.0.0.1", port);
        NetworkStream stream = client.GetStream();
        stream.Write(Packet(0x10, [0, 4, .. "MQTT"u8, 4, 2, 0, 0, 0, 5, .. "house"u8]));
        stream.ReadExactly(new byte[4]);

        int sent = 0;
        double SendMillis(Reading[] few)
        {
            long began = Stopwatch.GetTimestamp();
            stream.Write([.. few.SelectMany((reading, i) => Publish(reading, id: (byte)(1 + i)))]);
            stream.ReadExactly(new byte[4 * few.Length]);
            sent += few.Length;
            return Stopwatch.GetElapsedTime(began).TotalMilliseconds;
        }

        var house = new House(Sensors, Signal.StartNanos);
        List<double> longestWaits = [];
        while (longestWaits.Count < Seals)
        {
            List<Reading> readings = [.. house.NextRound(), .. house.NextRound()];
            double longest = readings.Chunk(100).Max(SendMillis);

            // One sensor goes on sending, so that it meets the seal.
            for (long began = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(began).TotalMilliseconds < 600;)
            {
                longest = Math.Max(longest, SendMillis([readings[0]]));
                await Task.Delay(10);
            }

            longestWaits.Add(longest);
        }

        double peak = Resident.PeakMegabytes(node.Id);
        Xunit.Assert.Equal(sent, (await device.RunAsync("status", "--json")).Expect().Json["streams"]!.AsArray().Sum(facts => (int)facts!["readings"]!));
        report.Figure("residentMegabytesThousandStreams", peak, "at most 50");

        // The first round declares the streams, each in a commit of its own.
        report.Figure("longestAckMillisecondsThousandStreams", longestWaits.Skip(1).Max(), "at most 250");
    }

    /// <summary>An MQTT 3.1.1 PUBLISH at QoS 1.</summary>
    private static byte[] Publish(Reading reading, byte id)
    {
        string json = string.Join(',', reading.Fields.Select(field => string.Create(CultureInfo.InvariantCulture, $"\"{field.Channel.Name}\":{field.Value}")));
        return Packet(0x32, [0, (byte)reading.Stream.Length, .. Encoding.UTF8.GetBytes(reading.Stream), 0, id, .. Encoding.UTF8.GetBytes($"{{{json}}}")]);
    }

    private static byte[] Packet(byte kind, byte[] body) => body.Length < 128 ? [kind, (byte)body.Length, .. body] : [kind, (byte)(body.Length | 128), (byte)(body.Length >> 7), .. body];
}
