using System.Text.Json.Nodes;

namespace EdgeNode.Chain.Tests.Support;

/// <summary>A device's stream "fridge" and its contract, as a user would handle them.</summary>
internal static class Fridge
{
    public const string Table = "[[stream]]\nname = 'fridge'\nlimits = ['temperature between 2 and 8 except for 2m']\n";

    /// <summary>Compiles and deploys, and gives the result of the deployment.</summary>
    public static async Task<JsonNode> DeployAsync(this Device device)
    {
        (await device.RunAsync("contract", "compile", "--stream", "fridge", "-o", device.Files["out"])).Expect();
        return await device.JsonAsync("contract", "deploy", device.Files["out/fridge.nef"]);
    }

    /// <summary>Records one temperature a minute, from that minute of 2026 on.</summary>
    public static async Task RecordTemperaturesAsync(this Device device, int minute, string temperatures)
    {
        string rows = string.Concat(temperatures.Split(' ').Select((value, n) => $"2026-01-01T00:{minute + n:D2}:00Z,{value}\n"));
        (await device.RunAsync("import", device.Files.Write("fridge.csv", $"time,Temperature\n{rows}"), "--stream", "fridge")).Expect();
    }

    /// <summary>The number, or the numbers, that a trial of a call gives.</summary>
    public static async Task<string> InvokeAsync(this Device device, params string[] call)
    {
        JsonNode? value = (await device.JsonAsync(["contract", "invoke", .. call]))["stack"]![0]!["value"];
        return value is JsonArray items ? string.Join(' ', items.Select(item => item!["value"])) : $"{value}";
    }

    /// <summary>The whole job, on a network with an RPC server. The device has GAS.</summary>
    public static async Task AssertContractJobAsync(this Device device, Action<string> configure)
    {
        configure(Table);
        JsonNode deployed = await device.DeployAsync();
        string hash = (string)deployed["hash"]!;
        configure($"{Table}contract = '{hash}'");
        await device.RecordTemperaturesAsync(0, "4 9 4 9 9 9 9 9 4 4 4.50");
        Assert.Empty((await device.RunAsync("anchor", "--wait")).Expect().Errors);

        Assert.Equal(("HALT", "1767226200000 450 2", "1"), ((string?)deployed["state"], await device.InvokeAsync(hash, "latest", "temperature"), await device.InvokeAsync(hash, "breaches")));
        JsonNode relayed = (await device.JsonAsync("status"))["contracts"]![0]!;
        Assert.Equal((4, "recorded"), ((int)relayed["sent"]!, (string?)relayed["outcome"]));

        Outcome forged = await device.RunAsync("contract", "invoke", hash, "record", "5", "1767226300000", """[["temperature",20,0]]""", new string('1', 128), "--send");
        Says("not signed by this contract's device", forged.Expect(1).Output);

        (EdgeNode.Contracts.Nef nef, string manifest) = ReferenceContract.Reader(Hash160.Parse(hash));
        File.WriteAllBytes(device.Files["reader.nef"], nef.ToArray());
        device.Files.Write("reader.manifest.json", manifest);
        Assert.Equal("450", await device.InvokeAsync((string)(await device.JsonAsync("contract", "deploy", device.Files["reader.nef"]))["hash"]!, "ask"));
    }
}
