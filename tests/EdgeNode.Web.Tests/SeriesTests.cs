using System.Text.Json;
using EdgeNode.Chain;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Storage;
using EdgeNode.Storage.Disk;
using EdgeNode.Web.Queries;
using EdgeNode.Web.Rpc;

namespace EdgeNode.Web.Tests;

public sealed class SeriesTests : IDisposable
{
    private const long HourNanos = 3600 * UnixNanos.PerSecond;

    private readonly TempFolder folder = new();
    private readonly Store store;

    public SeriesTests() => store = new Store(new RealDisk(folder.Path), KeyPair.Generate().ScriptHash, new StoreOptions());

    public void Dispose()
    {
        store.Dispose();
        folder.Dispose();
    }

    [Theory]
    [InlineData(24)]
    [InlineData(1)]
    public void A_year_keeps_every_peak_across_calls_even_where_time_steps_back(int stepHours)
    {
        // More batches than one call reads, of which every hundredth is from a clock that was weeks behind. Some lie before 1970.
        var random = new Random(1);
        List<(long Time, long Value)> all = [];
        for (int batch = 0; batch < Series.MaxBatches + 300; batch++)
        {
            long start = ((2L * batch) - (batch % 100 == 99 ? 700 : 0)) * HourNanos;
            (long Time, long Value)[] rows = [.. Enumerable.Range(0, 4).Select(row => (start + (row * HourNanos / 2), (long)random.Next(-99_999, 99_999)))];
            Record([.. rows.Select(row => (row.Time, Value.Number(row.Value, 2)))]);
            all.AddRange(rows);
            if (batch % 1000 == 200)
            {
                store.Recording.Seal();
            }
        }

        List<string> points = [];
        int calls = 0;
        for (string? from = "1900-01-01"; from is not null; calls++)
        {
            JsonNode page = Read($$"""{"stream":"s","from":"{{from}}","step":"{{stepHours}}h"}""");
            JsonNode channel = page["channels"]![0]!;
            points.AddRange(page["points"]!.AsArray().Select((point, i) => $"{point!["from"]} {point["readings"]} {channel["min"]![i]} {channel["max"]![i]}"));
            from = (string?)page["next"];
        }

        Assert.Equal(
            all.GroupBy(row => Math.Floor((decimal)row.Time / HourNanos / stepHours)).OrderBy(step => step.Key).Select(step =>
                $"{UnixNanos.Format(step.Min(row => row.Time))} {step.Count()} {step.Min(row => row.Value) / 100m:F2} {step.Max(row => row.Value) / 100m:F2}"),
            points);
        Assert.InRange(calls, 2, 10);
    }

    [Fact]
    public void Peaks_are_exact_and_failed_reads_are_counted()
    {
        Record((0, Value.Number(9_007_199_254_740_993)), (1, Value.Failed), (2, Value.Number(9_007_199_254_740_992)), (3, Value.Number(150, 2)));
        Record((HourNanos, Value.FromBoolean(true)), (HourNanos + 1, Value.FromBoolean(false)), (2 * HourNanos, Value.FromText("off line")));
        Assert.Equal(
            """{"name":"t","unit":"","min":[1.50,false,null],"max":[9007199254740993,true,null],"failed":[1,0,0],"latest":{"time":"1970-01-01T02:00:00Z","value":"off line"}}""",
            Read("""{"stream":"s","step":"1h"}""")["channels"]![0]!.ToJsonString());
        Assert.Empty(Read("""{"stream":"s","from":"2000-01-01"}""")["points"]!.AsArray());
    }

    [Fact]
    public void The_latest_value_is_the_one_recorded_last()
    {
        Record((1_000_000 * HourNanos, Value.Number(99)));
        Record((HourNanos, Value.Number(4)));
        store.Recording.Seal();
        Assert.Equal("""{"time":"1970-01-01T01:00:00Z","value":4}""", Read("""{"stream":"s"}""")["channels"]![0]!["latest"]!.ToJsonString());
    }

    [Fact]
    public void Channels_beyond_the_limit_are_named_and_can_be_asked_for()
    {
        store.Recording.Append([new Reading("s", 0, TimeOrigin.Sender, [.. Enumerable.Range(0, 26).Select(i => new Field(new Channel($"c{i}"), Value.Number(i)))])]);
        Assert.Equal(["c24", "c25"], Read("""{"stream":"s"}""")["omitted"].Each(name => name));
        Assert.Equal(["25"], Read("""{"stream":"s","channels":["c25"]}""")["channels"].Each(channel => channel["max"]![0]));
    }

    private void Record(params (long Time, Value Value)[] rows)
    {
        store.Recording.Append([.. rows.Select(row => new Reading("s", row.Time, TimeOrigin.Sender, [new Field(new Channel("t"), row.Value)]))]);
        store.Recording.Break("s");
    }

    private JsonNode Read(string parameters)
    {
        store.Recording.Sync();
        var given = new Arguments(["stream", "from", "step", "channels"], JsonElement.Parse(parameters));
        return JsonNode.Parse(Series.Read(new Selection(store.Reading, given), given, CancellationToken.None))!;
    }
}
