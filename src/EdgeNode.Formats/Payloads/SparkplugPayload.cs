using System.IO.Compression;
using EdgeNode.Codec;
using EdgeNode.Core;

namespace EdgeNode.Formats.Payloads;

/// <summary>
/// Sparkplug B, on <c>spBv1.0/group/kind/node[/device]</c>. The stream is <c>group/node[/device]</c>. A birth gives each
/// metric's name, alias, type and unit; later data may carry only the alias.
/// </summary>
internal sealed class SparkplugPayload
{
    public const int MaxKnownMetrics = 65_536;

    public const int MaxUnpackedBytes = 1 << 20;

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

    /// <summary>Returns the node's command topic if the message leaves a name or a type to a birth that is not known.</summary>
    public string? Read(string topic, ReadOnlySpan<byte> payload, Rows rows)
    {
        if (topic.Split('/') is not [var space, var group, var kind and ("NBIRTH" or "DBIRTH" or "NDATA" or "DDATA"), var node, .. { Length: <= 1 } device])
        {
            return null;
        }

        List<SparkplugMetric> metrics = ReadMetrics(payload, out ulong? sentMilliseconds, mayBeCompressed: true);
        string sender = string.Join('/', [group, node, .. device]);
        rows.NameAfter(sender, string.Join('/', [space, group, $"{kind[0]}DATA", node, .. device]));
        if (kind.EndsWith("BIRTH", StringComparison.Ordinal))
        {
            Remember(sender, metrics, rows);
        }

        Birth? birth = births.GetValueOrDefault(sender);
        bool unknown = false;
        foreach (SparkplugMetric metric in metrics)
        {
            KnownMetric? known = metric.Name is { Length: > 0 } ? birth?.ByName.GetValueOrDefault(metric.Name) : birth?.ByAlias.GetValueOrDefault(metric.Alias ?? 0);
            string? name = metric.Name is { Length: > 0 } ? metric.Name : known?.Name;
            if (name is null)
            {
                unknown = true;
                name = $"alias.{metric.Alias}";
                rows.NoteProblem($"no birth has named alias {metric.Alias}, so it was recorded as '{name}'");
            }

            if (name != "bdSeq" && !name.StartsWith("Node Control/", StringComparison.Ordinal) && !name.StartsWith("Device Control/", StringComparison.Ordinal))
            {
                unknown |= metric.DataType == 0 && birth is null;
                Value value = metric.ToValue(metric.DataType != 0 ? metric.DataType : known?.DataType ?? 0, name, rows);
                rows.Add("", Time(metric.Milliseconds ?? sentMilliseconds, rows), name, value, metric.Unit ?? known?.Unit);
            }
        }

        rows.Finish();
        return unknown ? $"{space}/{group}/NCMD/{node}" : null;
    }

    private static List<SparkplugMetric> ReadMetrics(ReadOnlySpan<byte> payload, out ulong? sentMilliseconds, bool mayBeCompressed)
    {
        const ulong TimeField = 1, MetricField = 2, UuidField = 4, BodyField = 5;
        List<SparkplugMetric> metrics = [];
        ReadOnlySpan<byte> body = default;
        bool isCompressed = false;
        sentMilliseconds = null;
        for (var reader = new ProtobufReader(payload); reader.Next();)
        {
            sentMilliseconds = reader.Field == TimeField ? reader.Number : sentMilliseconds;
            body = reader.Field == BodyField ? reader.Bytes : body;
            isCompressed |= reader.Field == UuidField && reader.Bytes.SequenceEqual("SPBV1.0_COMPRESSED"u8);
            if (reader.Field == MetricField)
            {
                metrics.Add(SparkplugMetric.Read(reader.Bytes));
            }
        }

        return !isCompressed ? metrics
            : mayBeCompressed ? ReadMetrics(Unpack(body), out sentMilliseconds, mayBeCompressed: false)
            : throw new FormatException("the Sparkplug payload is compressed twice");
    }

    private static ReadOnlySpan<byte> Unpack(ReadOnlySpan<byte> body)
    {
        var packed = new MemoryStream(body.ToArray());
        using Stream unpacker = body is [0x1F, 0x8B, ..] ? new GZipStream(packed, CompressionMode.Decompress) : new ZLibStream(packed, CompressionMode.Decompress);
        try
        {
            return SmallFile.TryRead(unpacker, MaxUnpackedBytes) ?? throw new FormatException($"the Sparkplug payload unpacks to more than the limit of {MaxUnpackedBytes} bytes");
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw new FormatException("the compressed Sparkplug payload is neither GZIP nor DEFLATE, or is damaged");
        }
    }

    private static ReadingTime Time(ulong? milliseconds, Rows rows) => milliseconds is { } count
        ? rows.PlausibleOrArrival(new ReadingTime((long)Math.Min(count, long.MaxValue / UnixNanos.PerMillisecond) * UnixNanos.PerMillisecond, TimeOrigin.Sender))
        : rows.Arrival;

    private void Remember(string sender, List<SparkplugMetric> metrics, Rows rows)
    {
        knownMetrics -= births.Remove(sender, out Birth? old) ? old.Count : 0;
        if (metrics.Count == 0 || Names.Problem(sender) is not null)
        {
            return;
        }

        if (knownMetrics + metrics.Count > MaxKnownMetrics)
        {
            rows.NoteProblem($"births have named more than the limit of {MaxKnownMetrics} metrics");
            return;
        }

        var birth = new Birth([], [], metrics.Count);
        foreach (SparkplugMetric metric in metrics)
        {
            if (metric.Name is { Length: <= Names.MaxBytes } name)
            {
                birth.ByName[name] = new KnownMetric(name, metric.DataType, metric.Unit is { Length: <= Names.MaxBytes } unit ? unit : null);
                if (metric.Alias is { } alias)
                {
                    birth.ByAlias[alias] = birth.ByName[name];
                }
            }
        }

        births[sender] = birth;
        knownMetrics += birth.Count;
    }

    private sealed record KnownMetric(string Name, ulong DataType, string? Unit);

    private sealed record Birth(Dictionary<string, KnownMetric> ByName, Dictionary<ulong, KnownMetric> ByAlias, int Count);
}
