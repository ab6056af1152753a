using System.Globalization;
using System.Text.Json;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Pipeline;
using EdgeNode.Web.Rpc;

namespace EdgeNode.Web.Queries;

/// <summary>
/// One page of readings, in the order of recording. A cursor names a sealed batch and counts the selected rows from its start on,
/// into later batches if need be. So it still holds once the rows that were open have been sealed.
/// </summary>
internal sealed class ReadingPage(Selection selection, int limit)
{
    public const int DefaultLimit = 1_000;
    public const int MaxLimit = 10_000;

    private const string Start = "start";

    private readonly Dictionary<string, Channel> channels = [];

    public static byte[] Read(Selection selection, Arguments given, CancellationToken cancel) => JsonBytes.WriteObject(json =>
    {
        var page = new ReadingPage(selection, (int)(given.Whole("limit", 1, MaxLimit) ?? DefaultLimit));
        json.WriteStartArray("readings");
        string? next = (given.Text("cursor") ?? $"{Start}.0").Split('.') is [var place, var count] && long.TryParse(count, NumberStyles.None, CultureInfo.InvariantCulture, out long skip)
            ? page.WriteReadings(json, place, skip, cancel)
            : throw Selection.BadCursor();
        json.WriteEndArray();
        json.WriteUnits(page.channels.Values);
        json.WriteString("next", next);
    });

    /// <summary>Returns the cursor of the first reading left out, if there is one.</summary>
    private string? WriteReadings(Utf8JsonWriter json, string place, long skip, CancellationToken cancel)
    {
        long passed = 0;
        int written = 0;
        foreach (BatchRows rows in selection.Read(selection.Sealed.Skip(place == Start ? 0 : selection.IndexOf(place))))
        {
            cancel.ThrowIfCancellationRequested();
            if (rows.Entry is { } entry)
            {
                place = Selection.PlaceOf(entry);
                passed = 0;
            }

            for (TelemetryReader reader = rows.Reader; reader.Read();)
            {
                if (!selection.Covers(reader.TimeNanos))
                {
                    continue;
                }

                if (skip > 0)
                {
                    skip--;
                }
                else
                {
                    Field[] fields = [.. reader.Channels.Zip(reader.Values.ToArray(), (channel, value) => new Field(channel, value))];
                    if (written > 0 && (written == limit || json.BytesCommitted + json.BytesPending >= Dispatcher.MaxReplyBytes || Array.Exists(fields, HasOtherUnit)))
                    {
                        return string.Create(CultureInfo.InvariantCulture, $"{place}.{passed}");
                    }

                    Write(json, rows, fields);
                    written++;
                }

                passed++;
            }
        }

        return null;
    }

    private bool HasOtherUnit(Field field) => channels.TryGetValue(field.Channel.Name, out Channel known) && known != field.Channel;

    private void Write(Utf8JsonWriter json, BatchRows rows, Field[] fields)
    {
        foreach (Field field in fields.Where(field => field.Value.Kind != ValueKind.Missing))
        {
            channels[field.Channel.Name] = field.Channel;
        }

        json.WriteStartObject();
        json.WriteReading(rows.Reader.TimeNanos, rows.Origin, fields);
        json.WriteBoolean("anchored", rows.IsAnchored);
        json.WriteEndObject();
    }
}
