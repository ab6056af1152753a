using EdgeNode.Codec;
using EdgeNode.Formats.Payloads;

namespace EdgeNode.Formats.Export;

/// <summary>One pack of RFC 8428, with a record for each value. SenML has no way to say that a read failed.</summary>
internal sealed class SenMLWriter : RowWriter
{
    private readonly string[] namesAndUnits;
    private readonly string baseName;
    private bool begun;

    public SenMLWriter(TextWriter output, Columns columns, string stream, long earliestNanos)
        : base(output)
    {
        if (earliestNanos < SenMLPayload.RelativeBelowNanos)
        {
            throw new FormatException($"SenML would take the time {UnixNanos.Format(earliestNanos)} as relative to now. "
                + "Choose another --format, or give --from 1979-01-01.");
        }

        baseName = (char.IsAsciiLetterOrDigit(stream[0]) ? "" : "stream:") + Allowed(stream) + "/";
        namesAndUnits = [.. columns.Names(channel => Allowed(channel.Name), "_").Zip(columns.All, (name, channel) =>
            channel.Unit.Length == 0 ? $"\"n\":\"{name}\"," : $"\"n\":\"{name}\",\"u\":{JsonLinesWriter.Quote(Registered(channel.Unit))},")];
        output.Write('[');
    }

    protected override void Write(long timeNanos, ReadOnlySpan<Value> values)
    {
        string time = $"\"bt\":{Value.Number(timeNanos, 9).ToString().TrimEnd('0').TrimEnd('.')},";
        foreach (int i in Filled)
        {
            if (values[i].Kind is ValueKind.Missing or ValueKind.Failed)
            {
                continue;
            }

            Output.Write(begun ? ",\n{" : $"\n{{\"bn\":\"{baseName}\",");
            Output.Write(time);
            Output.Write(namesAndUnits[i]);
            if (values[i].Text is { } text)
            {
                Output.Write($"\"vs\":{JsonLinesWriter.Quote(text)}");
            }
            else
            {
                Output.Write(values[i].Kind == ValueKind.Boolean ? "\"vb\":" : "\"v\":");
                WritePlain(values[i]);
            }

            Output.Write('}');
            begun = true;
            time = "";
        }
    }

    protected override void Complete() => Output.Write("\n]\n");

    private static string Allowed(string name) => string.Concat(name.Select(letter => char.IsAsciiLetterOrDigit(letter) || "-:./_".Contains(letter) ? letter : '_'));

    private static string Registered(string unit) => unit switch
    {
        "°C" or "degC" => "Cel",
        "%" => "/100",
        _ => unit,
    };
}
