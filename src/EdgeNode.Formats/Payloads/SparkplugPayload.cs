using EdgeNode.Codec;

namespace EdgeNode.Formats.Payloads;

/// <summary>
/// Sparkplug B, on <c>spBv1.0/group/kind/node[/device]</c>. The stream is <c>group/node[/device]</c>. A birth gives each
/// metric's name, alias, type and unit; later data may carry only the alias.
/// </summary>
internal sealed class SparkplugPayload
{
    public const int MaxKnownMetrics = 65_536;

    private const string Namespace = "spBv1.0/";

    private readonly Dictionary<string, Birth> births = new(StringComparer.Ordinal);
    private int knownMetrics;

    /// <summary>The command that asks a node for its births: the metric "Node Control/Rebirth", a boolean, true.</summary>
    public static byte[] RebirthCommand(long nowNanos)
    {
        Span<byte> time = stackalloc byte[Leb128.MaxLength];
        int length = Leb128.Write(time, (ulong)Math.Max(0, nowNanos / UnixNanos.PerMillisecond));
        return [0x08, .. time[..length], 0x12, 26, 0x0A, 20, .. "Node Control/Rebirth"u8, 0x20, 11, 0x70, 1];
    }

    public static bool Owns(string topic) => topic.StartsWith(Namespace, StringComparison.Ordinal);

    /// <summary>Returns the node's command topic if the message used an alias that no birth has named.</summary>
    public string? Read(string topic, ReadOnlySpan<byte> payload, Rows rows)
    {
        if (topic.Split('/') is not [var space, var group, var kind and ("NBIRTH" or "DBIRTH" or "NDATA" or "DDATA"), var node, .. { Length: <= 1 } device])
        {
            return null;
        }

        var metrics = new List<SparkplugMetric>();
        ulong? sent = null;
        for (var reader = new ProtobufReader(payload); reader.Next();)
        {
            sent = reader.Field == 1 ? reader.Number : sent;
            if (reader.Field == 2)
            {
                metrics.Add(SparkplugMetric.Read(reader.Bytes));
            }
        }

        string sender = string.Join('/', [group, node, .. device]);
        rows.NameAfter(sender);
        if (kind.EndsWith("BIRTH", StringComparison.Ordinal))
        {
            Remember(sender, metrics, rows);
        }

        Birth? birth = births.GetValueOrDefault(sender);
        bool unknown = false;
        foreach (SparkplugMetric metric in metrics)
        {
            Known? known = metric.Name is { Length: > 0 } ? birth?.ByName.GetValueOrDefault(metric.Name) : birth?.ByAlias.GetValueOrDefault(metric.Alias ?? 0);
            string? name = metric.Name is { Length: > 0 } ? metric.Name : known?.Name;
            if (name is null)
            {
                unknown = true;
                name = $"alias.{metric.Alias}";
                rows.Complain($"no birth has named alias {metric.Alias}, so it was recorded as '{name}'");
            }

            if (name != "bdSeq" && !name.StartsWith("Node Control/", StringComparison.Ordinal) && !name.StartsWith("Device Control/", StringComparison.Ordinal))
            {
                Value value = metric.ToValue(metric.DataType != 0 ? metric.DataType : known?.DataType ?? 0, name, rows);
                rows.Add("", Time(metric.Milliseconds ?? sent, rows.Arrival), name, value, metric.Unit ?? known?.Unit);
            }
        }

        rows.Finish();
        return unknown ? $"{space}/{group}/NCMD/{node}" : null;
    }

    private static ReadingTime Time(ulong? milliseconds, ReadingTime arrival) => milliseconds <= long.MaxValue / UnixNanos.PerMillisecond
        ? SenderTime.OrArrival(new ReadingTime((long)milliseconds * UnixNanos.PerMillisecond, TimeOrigin.Sender), arrival)
        : arrival;

    private void Remember(string sender, List<SparkplugMetric> metrics, Rows rows)
    {
        knownMetrics -= births.Remove(sender, out Birth? old) ? old.Count : 0;
        if (metrics.Count == 0 || Names.Problem(sender) is not null)
        {
            return;
        }

        if (knownMetrics + metrics.Count > MaxKnownMetrics)
        {
            rows.Complain($"births have named more than the limit of {MaxKnownMetrics} metrics");
            return;
        }

        var birth = new Birth([], [], metrics.Count);
        foreach (SparkplugMetric metric in metrics)
        {
            if (metric.Name is { Length: <= Names.MaxBytes } name)
            {
                birth.ByName[name] = new Known(name, metric.DataType, metric.Unit is { Length: <= Names.MaxBytes } unit ? unit : null);
                if (metric.Alias is { } alias)
                {
                    birth.ByAlias[alias] = birth.ByName[name];
                }
            }
        }

        births[sender] = birth;
        knownMetrics += birth.Count;
    }

    private sealed record Known(string Name, ulong DataType, string? Unit);

    private sealed record Birth(Dictionary<string, Known> ByName, Dictionary<ulong, Known> ByAlias, int Count);
}
