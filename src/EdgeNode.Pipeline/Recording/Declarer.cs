using EdgeNode.Core;
using EdgeNode.Proofs;

namespace EdgeNode.Pipeline.Recording;

/// <summary>Says, from the configuration, what a stream's declaration must hold. No secret belongs in one: proofs carry it.</summary>
/// <param name="settings">The device's and the streams' tables.</param>
/// <param name="configured">All the sources of the configuration.</param>
/// <param name="keyPlace">Where the device says that its key is: "file" or "tpm". Nothing proves it.</param>
internal sealed class Declarer(DeclarationSettings settings, IReadOnlyList<SourceDescription> configured, string keyPlace)
{
    public const int MaxSources = 6;

    /// <param name="stream">The stream.</param>
    /// <param name="source">The source that is about to feed it, or null for an import.</param>
    /// <param name="present">Its declaration so far. The sources that it lists stay for as long as they are configured.</param>
    public IReadOnlyDictionary<string, string> Declare(string stream, SourceDescription? source, Statement? present)
    {
        Dictionary<string, string> fields = new() { ["version"] = Product.Version, ["key"] = keyPlace };
        if (settings.DeviceName is { } name)
        {
            fields["device.name"] = name;
        }

        if (settings.Zone is { } zone)
        {
            fields["device.time_zone"] = zone.Id;
        }

        foreach ((string key, string text) in settings.For(stream)?.Fields ?? Enumerable.Empty<KeyValuePair<string, string>>())
        {
            fields[key] = text;
        }

        List<IReadOnlyDictionary<string, string>> sources = [.. SourcesIn(present).Where(listed => configured.Any(known => AreSame(known.Fields, listed)))];
        if (source is not null && !sources.Exists(listed => AreSame(listed, source.Fields)))
        {
            sources.Add(source.Fields);
        }

        foreach ((int index, IReadOnlyDictionary<string, string> one) in sources.TakeLast(MaxSources).Index())
        {
            foreach ((string key, string text) in one)
            {
                fields[$"source.{index + 1}.{key}"] = text;
            }
        }

        return fields;
    }

    private static IEnumerable<IReadOnlyDictionary<string, string>> SourcesIn(Statement? declaration)
    {
        for (int number = 1; declaration is not null && number <= MaxSources; number++)
        {
            string prefix = $"source.{number}.";
            yield return declaration.Fields.Where(field => field.Key.StartsWith(prefix, StringComparison.Ordinal)).ToDictionary(field => field.Key[prefix.Length..], field => field.Value);
        }
    }

    private static bool AreSame(IReadOnlyDictionary<string, string> one, IReadOnlyDictionary<string, string> other) =>
        one.Count == other.Count && one.All(field => other.GetValueOrDefault(field.Key) == field.Value);
}
