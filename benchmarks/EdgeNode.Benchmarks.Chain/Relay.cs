using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;

namespace EdgeNode.Benchmarks.Chain;

/// <summary>Stands between a device and a node as several peers, and counts what crosses the device's side, both ways.</summary>
internal sealed class Relay : IDisposable
{
    /// <summary>The headers of IPv4 and of TCP with time stamps.</summary>
    private const int BytesPerPacket = 52;

    /// <summary>The end of a link's closing, which comes after the count is read.</summary>
    private const int ClosingPackets = 3;

    private readonly TcpListener[] listeners;
    private readonly ConcurrentBag<Task<(long Payload, long Packets)>> links = [];

    public Relay(IPEndPoint node, int peers)
    {
        listeners = [.. Enumerable.Range(0, peers).Select(_ => new TcpListener(IPAddress.Loopback, 0))];
        foreach (TcpListener listener in listeners)
        {
            listener.Start();
            _ = AcceptAsync(listener, node);
        }
    }

    /// <summary>A network file that leads through the relay.</summary>
    public string Reroute(string networkJson)
    {
        JsonNode file = JsonNode.Parse(networkJson)!;
        file["peers"] = new JsonArray([.. listeners.Select(listener => (JsonNode)listener.LocalEndpoint.ToString()!)]);
        return file.ToJsonString();
    }

    /// <summary>Waits until the device has closed its links, and gives all that has crossed so far.</summary>
    public async Task<(long Payload, long WithHeaders)> CountAsync()
    {
        await Wait.UntilAsync(() => links.All(link => link.IsCompleted));
        var counts = await Task.WhenAll(links);
        return (counts.Sum(count => count.Payload), counts.Sum(count => count.Payload + (count.Packets * BytesPerPacket)));
    }

    public void Dispose() => Array.ForEach(listeners, listener => listener.Dispose());

    private static async Task<(long Payload, long Packets)> CarryAsync(TcpClient device, IPEndPoint node)
    {
        using (device)
        {
            using var upstream = new TcpClient { NoDelay = true };
            await upstream.ConnectAsync(node);
            device.NoDelay = true;
            await Task.WhenAny(device.GetStream().CopyToAsync(upstream.GetStream()), upstream.GetStream().CopyToAsync(device.GetStream()));

            // Linux's tcp_info: bytes_acked, bytes_received, segs_out and segs_in.
            const int Tcp = 6, Info = 11;
            byte[] info = new byte[144];
            device.Client.GetRawSocketOption(Tcp, Info, info);
            return (BitConverter.ToInt64(info, 120) + BitConverter.ToInt64(info, 128), BitConverter.ToInt32(info, 136) + BitConverter.ToInt32(info, 140) + ClosingPackets);
        }
    }

    private async Task AcceptAsync(TcpListener listener, IPEndPoint node)
    {
        while (true)
        {
            links.Add(CarryAsync(await listener.AcceptTcpClientAsync(), node));
        }
    }
}
