using System.Text.Json;
using EdgeNode.Chain;
using EdgeNode.Proofs;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Gateway;

/// <summary>Two heads that one device signed for one log, and that cannot both be true.</summary>
/// <param name="Held">The head that the gateway had accepted.</param>
/// <param name="Refused">The head that contradicts it.</param>
internal sealed record LogFork(Head Held, Head Refused)
{
    private const string StatePrefix = "gateway/fork/";

    private static readonly FormatTag Tag = new("ENFK", "fork");

    public string Device => Held.Log.Device.ToAddress();

    public string Summary => $"Device {Device} has rewritten its log {Held.Log}: its head of {Refused.Size} batches contradicts its earlier head of {Held.Size}.";

    public Reply Reply => new(ReplyKind.Forked, Held.Log, Held.Size) { Text = Summary };

    public string StateName => $"{StatePrefix}{Held.Log.Device}/{Held.Log}";

    /// <summary>The first fork of each log that has had one.</summary>
    public static List<LogFork> Stored(StateView state) => [.. state.ReadAll(StatePrefix).Select(stored => WireReader.Whole(stored.Value, Read, "fork"))];

    public byte[] ToBytes() => WireWriter.ToArray(writer =>
    {
        Tag.Write(writer);
        Held.Write(writer);
        Refused.Write(writer);
    });

    public byte[] ToJson() => JsonBytes.WriteObject(json =>
    {
        json.WriteString("device", Device);
        json.WriteString("log", Held.Log.ToString());
        Write(json, "held", Held);
        Write(json, "refused", Refused);
    });

    private static LogFork Read(ref WireReader reader)
    {
        Tag.Read(ref reader);
        return new LogFork(Head.Read(ref reader), Head.Read(ref reader));
    }

    private static void Write(Utf8JsonWriter json, string name, Head head)
    {
        json.WriteStartObject(name);
        json.WriteNumber("size", head.Size);
        json.WriteString("root", Convert.ToHexStringLower(head.Root.AsSpan()));
        json.WriteBase64String("head", head.ToBytes());
        json.WriteEndObject();
    }
}
