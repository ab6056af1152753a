using System.Text.Json;
using System.Text.Json.Serialization;
using EdgeNode.Core;

namespace EdgeNode.Pipeline.Alarms;

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase, GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(Alarm))]
[JsonSerializable(typeof(AlarmFacts))]
[JsonSerializable(typeof(NoteFacts))]
internal sealed partial class AlarmJson : JsonSerializerContext
{
    public static byte[] Write(AlarmFacts alarm) => JsonBytes.Write(json => JsonSerializer.Serialize(json, alarm, Default.AlarmFacts));
}
