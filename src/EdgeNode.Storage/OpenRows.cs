using EdgeNode.Codec;
using EdgeNode.Proofs;

namespace EdgeNode.Storage;

/// <summary>Rows that are durable and not yet sealed.</summary>
internal sealed record OpenRows(TimeOrigin Origin, byte[] Telemetry)
{
    public TelemetryReader ReadRows() => new(Telemetry);

    public RowSpan Measure()
    {
        RowSpan span = default;
        for (TelemetryReader reader = ReadRows(); reader.Read();)
        {
            span = span.With(reader.TimeNanos);
        }

        return span;
    }
}
