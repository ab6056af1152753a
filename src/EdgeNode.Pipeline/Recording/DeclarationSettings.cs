using EdgeNode.Core;
using EdgeNode.Formats.Csv;

namespace EdgeNode.Pipeline.Recording;

/// <summary>The <c>[device]</c> table and the <c>[[stream]]</c> tables.</summary>
/// <param name="DeviceName">What people call the device.</param>
/// <param name="Zone">For days, months and reports. Null stands for UTC.</param>
/// <param name="Streams">In the order of the file.</param>
internal sealed record DeclarationSettings(string? DeviceName, TimeZoneInfo? Zone, IReadOnlyList<StreamSettings> Streams)
{
    public static DeclarationSettings Read(SettingsTable root)
    {
        SettingsTable device = root.Table("device");
        TimeZoneInfo? zone = device.Text("time_zone") is { } name ? TimeZones.Parse(name, problem => device.Error("time_zone", problem)) : null;
        List<StreamSettings> streams = [];
        foreach (SettingsTable table in root.Tables("stream"))
        {
            var stream = StreamSettings.Read(table);
            if (streams.Exists(other => other.Name == stream.Name))
            {
                throw table.Error("name", $"is \"{stream.Name}\" in two [[stream]] tables");
            }

            streams.Add(stream);
        }

        return new DeclarationSettings(StreamSettings.ShortText(device, "name"), zone, streams);
    }

    /// <summary>The table that names a stream, or else the first whose pattern matches it.</summary>
    public StreamSettings? For(string stream) => Streams.FirstOrDefault(table => table.Name == stream) ?? Streams.FirstOrDefault(table => table.Matches(stream));
}
