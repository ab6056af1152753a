using System.Text.Json;
using System.Text.Json.Nodes;

namespace EdgeNode.EndToEnd.Tests.Surface;

/// <summary>The names that the binary under test was seen to have, one to a line.</summary>
internal sealed class SurfaceList
{
    private readonly SortedSet<string> lines = new(StringComparer.Ordinal);

    public IReadOnlyCollection<string> Lines => lines;

    public void Add(string line) => lines.Add(line);

    /// <summary>Adds the path of each field, and its type where it is not null.</summary>
    public void AddJson(string path, JsonNode? json)
    {
        Add(path);
        switch (json)
        {
            case JsonObject members:
                foreach ((string name, JsonNode? member) in members)
                {
                    AddJson($"{path}.{name}", member);
                }

                break;
            case JsonArray items:
                foreach (JsonNode? item in items)
                {
                    AddJson($"{path}[]", item);
                }

                break;
            case JsonValue value:
                Add($"{path}: {value.GetValueKind() switch { JsonValueKind.String => "text", JsonValueKind.Number => "number", _ => "boolean" }}");
                break;
        }
    }
}
