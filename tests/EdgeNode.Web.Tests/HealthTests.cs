using System.Net;
using EdgeNode.Chain;
using EdgeNode.Cli.Wiring;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Pipeline;
using EdgeNode.Storage.Tests;
using Microsoft.Extensions.Logging.Abstractions;

namespace EdgeNode.Web.Tests;

public sealed class HealthTests
{
    [Fact]
    public async Task Health_fails_while_the_disk_is_full_and_returns_with_space()
    {
        var disk = new SimulatedDisk(new Random(1));
        var web = WebSettings.Read(new SettingsTable().Set("listen", $"127.0.0.1:{Loopback.FreePort()}"));
        var settings = NodeSettings.Read(new SettingsTable().Set("mqtt", new SettingsTable().Set("enabled", false)));
        using var node = new Node(settings, KeyPair.Generate(), disk, DeviceClock.System, NullLogger.Instance, isService: true);
        using var stop = new CancellationTokenSource();
        using var http = new HttpClient { BaseAddress = new Uri(web.Url) };
        Task started = node.AddWeb(web).Started;
        Task running = node.Runner.RunAsync(stop.Token);
        async Task<HttpStatusCode> HealthAsync()
        {
            using HttpResponseMessage response = await http.GetAsync("healthz", stop.Token);
            return response.StatusCode;
        }

        await started;
        Assert.Equal(HttpStatusCode.OK, await HealthAsync());

        disk.Capacity = 0;
        await node.Recorder.RecordAsync([new Reading("s", 0, TimeOrigin.Sender, [new Field(new Channel("t"), Value.Number(1))])], null, stop.Token);
        Task sealing = node.Recorder.SealAsync(stop.Token);
        await Wait.UntilAsync(async () => await HealthAsync() == HttpStatusCode.ServiceUnavailable);
        Assert.Contains("\nedgenode_recording_paused 1\n", await http.GetStringAsync("metrics", stop.Token), StringComparison.Ordinal);

        disk.Capacity = long.MaxValue;
        await sealing;
        Assert.Equal(HttpStatusCode.OK, await HealthAsync());
        await stop.CancelAsync();
        await running;
    }
}
