namespace EdgeNode.Inspector.Tests;

public sealed class FileCommandTests
{
    private const string Saved = "Datum;Zeit;T (°C)\r\n13.03.2024;10:00;4,50\r\n13.03.2024;10:10;n/a\r\n";
    private const string Exported = "time,T (°C)\n2024-03-13T09:00:00Z,4.50\n2024-03-13T09:10:00Z,\n";

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_file_is_recorded_whole_once_or_not_at_all(bool throughNode)
    {
        using Device device = await Device.CreateAsync();
        await (throughNode ? device.StartNodeAsync() : Task.CompletedTask);
        string manyBatches = string.Concat(Enumerable.Range(0, 3 * BatchCutter.MaxRows).Select(second => $"{1_700_000_000 + second},1\n"));
        string faulty = device.Files.Write("faulty.csv", $"time,a\n{manyBatches}1800000000,1,2\n");
        Assert.Contains("faulty.csv: Line 12290", (await device.RunAsync("import", faulty, "--stream", "fridge")).Expect(2).Errors);

        string[] import = ["import", device.Files.Write("saved.csv", Saved), "--stream", "fridge", "--time-zone", "Europe/Berlin"];
        Assert.Contains("Datum + Zeit: day first, Europe/Berlin", (await device.RunAsync([.. import, "--dry-run"])).Expect().Output);
        Assert.Contains("no stream 'fridge'", (await device.RunAsync("export", "--stream", "fridge")).Expect(2).Errors);

        Assert.True((bool)(await device.RunAsync([.. import, "--json"])).Expect().Json["recorded"]!);
        Assert.StartsWith("Recorded nothing", (await device.RunAsync(import)).Expect().Output);
        Assert.Equal(Exported, (await device.RunAsync("export", "--stream", "fridge")).Expect().Output);
        Assert.Equal(
            "fridge T=4.50 1710320400000000000\n",
            (await device.RunAsync("export", "--stream", "fridge", "--format", "influx", "--to", "2024-03-13T09:00Z")).Expect().Output);
    }

    [Theory]
    [InlineData("rows")]
    [InlineData("packed")]
    public async Task Standard_input_is_encoded_and_decoded_and_a_cut_is_told(string layout)
    {
        using var files = new TempFolder();
        using var encode = Child.Start(Repository.EdgeNode, "encode", "-", "-o", files["out"], "--layout", layout, "--time-zone", "+01:00");
        await encode.Input.WriteAsync(Saved);
        (await encode.FinishAsync()).Expect();
        Assert.Equal(Exported, (await Child.RunAsync(Repository.EdgeNode, "decode", files["out"])).Expect().Output);

        File.WriteAllBytes(files["out"], File.ReadAllBytes(files["out"])[..^1]);
        Outcome cut = (await Child.RunAsync(Repository.EdgeNode, "decode", files["out"])).Expect(2);
        Assert.Equal(Exported, cut.Output);
        Assert.Contains("cut short", cut.Errors);
    }
}
