using System.Diagnostics;
using System.Globalization;

namespace EdgeNode.Benchmarks.Footprint;

/// <summary>
/// The published binary with its embedded broker, its P2P link and its web page on, recording ten channels a second: two from this
/// machine, and eight from an MQTT sender. A subscriber takes all that it publishes.
/// </summary>
internal static class RunningNode
{
    private const int Starts = 9;
    private const int IdleSeconds = 120;

    public static async Task MeasureAsync(Report report)
    {
        using Device device = await Device.CreateAsync();
        using PrivateNetwork network = await PrivateNetwork.StartAsync("--fund", device.Address, "--block-ms", "3000");
        (int broker, int web) = (Loopback.FreePort(), Loopback.FreePort());
        device.Configure(
            $"[mqtt]\nlisten = '127.0.0.1:{broker}'\n[web]\nlisten = '127.0.0.1:{web}'\n[[source]]\ntype = 'system'\nevery = '1s'\n[[source]]\ntype = 'mqtt'\ntopic = 'room'\n",
            network.File);

        List<double> starts = [];
        while (starts.Count < Starts)
        {
            starts.Add(await FirstReadingMillisecondsAsync(device));
        }

        Child node = await device.StartNodeAsync();
        using Child subscriber = Child.Start("mosquitto_sub", [.. Mosquitto.Address(broker), "-t", "#"]);
        using Child sender = Child.Start("mosquitto_pub", [.. Mosquitto.Address(broker), "-t", "room", "-q", "1", "-l"]);

        // Every part is used once before the quiet time, so that all their memory counts.
        await SendAsync(sender, seconds: 5);
        (await device.RunAsync("anchor", "--wait")).Expect();
        using var browser = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        await Task.WhenAll(((string[])["", "metrics", "healthz"]).Select(path => browser.GetStringAsync($"http://127.0.0.1:{web}/{path}")));

        (TimeSpan before, long began) = (ProcessorTime(node), Stopwatch.GetTimestamp());
        await SendAsync(sender, IdleSeconds);
        double percent = 100 * ((ProcessorTime(node) - before) / Stopwatch.GetElapsedTime(began));
        report.Figure("residentMegabytes", Resident.PeakMegabytes(node.Id), "at most 30");
        report.Figure("startMilliseconds", starts.Median(), "at most 300");
        report.Figure("idleCpuPercent", percent, "at most 0.5");
        Xunit.Assert.InRange((await device.RunAsync("export", "--stream", "room")).Expect().Output.Count('\n'), IdleSeconds, int.MaxValue);
    }

    /// <summary>From just before the process is started to the time stamp of its first reading.</summary>
    private static async Task<double> FirstReadingMillisecondsAsync(Device device)
    {
        DateTimeOffset launched = DateTimeOffset.UtcNow;
        Child node = await device.StartNodeAsync();
        string[] lines = [];
        await Wait.UntilAsync(async () => (lines = (await device.RunAsync("export", "--stream", "system", "--from", $"{launched:O}")).Output.Split('\n')).Length > 2);
        (await node.StopAsync()).Expect();
        return (DateTimeOffset.Parse(lines[1].Split(',')[0], CultureInfo.InvariantCulture) - launched).TotalMilliseconds;
    }

    private static async Task SendAsync(Child sender, int seconds)
    {
        var random = new Random(seconds);
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1));
        for (int sent = 0; sent < seconds && await timer.WaitForNextTickAsync(); sent++)
        {
            IEnumerable<string> fields = Enumerable.Range(0, 8).Select(i => string.Create(CultureInfo.InvariantCulture, $"\"c{i}\":{20 + random.NextDouble():F2}"));
            await sender.Input.WriteLineAsync($"{{{string.Join(',', fields)}}}");
        }
    }

    private static TimeSpan ProcessorTime(Child node)
    {
        using var process = Process.GetProcessById(node.Id);
        return process.TotalProcessorTime;
    }
}
