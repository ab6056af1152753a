namespace EdgeNode.EndToEnd.Tests.Surface;

/// <summary>The profiles, and the keys and choices of the configuration, as the errors for an unknown one list them.</summary>
internal static class ConfigurationSurface
{
    private const string Unknown = "zzzzzzzzzzzzzzzzzzzzzzzzzzzzzz";

    /// <summary>What a type of source or notifier needs before its other keys are looked at.</summary>
    private static readonly Dictionary<string, string> RequiredKeys = new()
    {
        ["mqtt"] = "topic = 'a'",
        ["contact"] = "pin = 1",
        ["pulse"] = "pin = 1",
        ["exec"] = "command = ['true']",
        ["gpio"] = "pin = 1",
        ["hwmon"] = "name = 'a'",
        ["iio"] = "name = 'a'",
        ["modbus"] = "address = '/dev/null'\npreset = 'sdm120'",
        ["dsmr"] = "address = '/dev/null'",
        ["pms5003"] = "address = '/dev/null'",
        ["sds011"] = "address = '/dev/null'",
        ["thermal"] = "name = 'a'",
    };

    public static async Task ListAsync(SurfaceList surface)
    {
        using Device device = await Device.CreateAsync();
        async Task<string[]> ListedAsync(string label, string toml, string lead)
        {
            File.WriteAllText(Path.Combine(device.Data, "edgenode.toml"), toml);
            string[] names = NamesAfter(lead, (await device.RunAsync("status")).Errors);
            Array.ForEach(names, name => surface.Add($"{label} {name}"));
            return names;
        }

        Task KeysAsync(string table, string toml) => ListedAsync($"key {table}", $"{toml}\n{Unknown} = 1", "Known here: ");
        Task<string[]> ChoicesAsync(string table, string toml, string key) => ListedAsync($"key {table} {key} =", $"{toml}\n{key} = '{Unknown}'", "It is one of: ");

        await KeysAsync("top", "");
        foreach (string table in (string[])["[device]", "[store]", "[anchor]", "[mqtt]", "[web]"])
        {
            await KeysAsync(table, table);
        }

        await KeysAsync("[gateway]", $"network = 'testnet'\n[gateway]\ndevices = ['{device.Address}']");
        await KeysAsync("[[source]] channels", "[[source]]\ntype = 'bme280'\n[source.channels.temperature]");
        await KeysAsync("[[stream]]", "[[stream]]\nname = 'a'");
        await ChoicesAsync("[[stream]]", "[[stream]]\nname = 'a'", "standard");
        foreach (string type in await ChoicesAsync("[[notify]]", "[[notify]]", "type"))
        {
            string required = RequiredKeys.GetValueOrDefault(type, "url = 'http://127.0.0.1/'");
            await KeysAsync($"[[notify]] {type}", $"[[notify]]\ntype = '{type}'\n{required}");
        }

        await ChoicesAsync("[anchor]", "[anchor]", "via");
        await ChoicesAsync("[mqtt]", "[mqtt]", "version");
        await ChoicesAsync("[[source]]", "[[source]]\ntype = 'mqtt'\ntopic = 'a'", "preset");
        await ChoicesAsync("[[source]]", "[[source]]\ntype = 'mqtt'\ntopic = 'a'", "format");
        foreach (string type in await ChoicesAsync("[[source]]", "[[source]]", "type"))
        {
            await KeysAsync($"[[source]] {type}", $"[[source]]\ntype = '{type}'\n{RequiredKeys.GetValueOrDefault(type)}");
        }

        string profiles = (await device.RunAsync("init", "--profile", Unknown)).Errors;
        Array.ForEach(NamesAfter("The profiles are: ", profiles), name => surface.Add($"profile {name}"));
    }

    /// <summary>The list with which a message ends.</summary>
    public static string[] NamesAfter(string lead, string message)
    {
        Assert.True(message.Contains(lead, StringComparison.Ordinal), message);
        return message.Split(lead)[1].TrimEnd().TrimEnd('.').Split(", ");
    }
}
