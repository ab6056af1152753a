namespace EdgeNode.Web.Tests;

public sealed class ReadingTests(Stage stage)
{
    [Fact]
    public async Task Values_come_back_with_every_digit()
    {
        Served node = await stage.Node;
        await node.ImportAsync("exact", "time,t (°C),big,note\n2026-01-01T00:00:00.123456789Z,23.7200,123456789012345678901234.5,hello\n2026-01-01T00:00:01Z,-0.10,,\n");
        JsonNode page = await node.CallAsync("getreadings", """["exact"]""");
        Assert.Equal(
            """[{"time":"2026-01-01T00:00:00.123456789Z","origin":"file","values":{"t":23.7200,"big":123456789012345678901234.5,"note":"hello"},"anchored":false},"""
            + """{"time":"2026-01-01T00:00:01Z","origin":"file","values":{"t":-0.10},"anchored":false}]""",
            page["readings"]!.ToJsonString());
        Assert.Equal(("°C", null), ((string?)page["units"]!["t"], (string?)page["next"]));
        Assert.Contains("exact", (await node.CallAsync("getstreams")).Each(stream => stream["name"]));
    }

    [Fact]
    public async Task Pages_give_each_reading_of_a_range_once()
    {
        Served node = await stage.Node;
        await node.ImportAsync("paged", "time,n\n" + string.Concat(Enumerable.Range(0, 9000).Select(i => $"{DateTime.UnixEpoch.AddYears(50).AddSeconds(i):s}Z,{i}\n")));
        List<string> seen = [];
        string cursor = "null";
        do
        {
            JsonNode page = await node.CallAsync("getreadings", $"""["paged","2020-01-01T00:00:10Z","2020-01-01T02:20:00Z",1362,{cursor}]""");
            seen.AddRange(page["readings"].Each(reading => reading["values"]!["n"]));
            cursor = page["next"]?.ToJsonString() ?? "null";
        }
        while (cursor != "null");

        Assert.Equal(Enumerable.Range(10, 8391).Select(n => $"{n}"), seen);
        Assert.Equal(-32602, (await node.FailAsync("getreadings", """{"stream":"paged","cursor":"ab-1.5"}""")).Code);
    }

    [Fact]
    public async Task A_cursor_into_open_rows_holds_once_they_are_sealed()
    {
        Served node = await stage.Node;
        foreach (int n in (int[])[1, 2, 3])
        {
            await node.PublishAsync("open", $"{n}");
        }

        JsonNode first = await node.CallAsync("getreadings", """{"stream":"open","limit":2}""");
        await node.ImportAsync("sealing", "time,n\n2026-01-01T00:00:00Z,1\n");
        await node.PublishAsync("open", "4");
        JsonNode second = await node.CallAsync("getreadings", $$"""{"stream":"open","cursor":"{{first["next"]}}"}""");
        Assert.Equal(["1", "2", "3", "4"], ((JsonNode[])[first, second]).SelectMany(page => page["readings"].Each(reading => reading["values"]!["value"])));
    }

    [Fact]
    public async Task A_page_ends_where_a_unit_changes()
    {
        Served node = await stage.Node;
        await node.ImportAsync("refitted", "time,t (°C)\n2026-01-01T00:00:00Z,4\n");
        await node.ImportAsync("refitted", "time,t (°F)\n2026-01-02T00:00:00Z,39\n");
        JsonNode first = await node.CallAsync("getreadings", """["refitted"]""");
        JsonNode second = await node.CallAsync("getreadings", $$"""{"stream":"refitted","cursor":"{{first["next"]}}"}""");
        Assert.Equal(["4 °C", "39 °F"], ((JsonNode[])[first, second]).Select(page => $"{Assert.Single(page["readings"]!.AsArray())!["values"]!["t"]} {page["units"]!["t"]}"));
    }
}
