using System.Globalization;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Formats;

namespace EdgeNode.Sensors;

/// <summary>One entry of a source's <c>channels</c>: what the user makes of a channel.</summary>
internal sealed record Adjustment(
    string? Name = null, string? Unit = null, decimal? Scale = null, decimal? Offset = null, int? Precision = null, decimal? Min = null, decimal? Max = null)
{
    private const int MaxPrecision = 28;

    public static Adjustment Read(SettingsTable table)
    {
        var adjustment = new Adjustment(
            table.Text("name"), table.Text("unit"), ReadScale(table), table.Number("offset"), (int?)table.Whole("precision", 0, MaxPrecision), table.Number("min"), table.Number("max"));
        return adjustment.Name is { } name && Names.Problem(name) is { } badName ? throw table.Error("name", badName)
            : adjustment.Unit is { } unit && Names.UnitProblem(unit) is { } badUnit ? throw table.Error("unit", badUnit)
            : adjustment.Min > adjustment.Max ? throw table.Error("min", "is greater than 'max'")
            : adjustment;
    }

    public static decimal? ReadScale(SettingsTable table)
    {
        decimal? scale = table.Number("scale");
        return scale == 0 ? throw table.Error("scale", "cannot be 0, which would make every reading the same") : scale;
    }

    /// <summary>The field to record. The fault is set when that is a failed read and the sensor's own was not.</summary>
    public Field Apply(Field field, out Fault? fault)
    {
        Channel channel = Apply(field.Channel);
        fault = null;
        if (field.Value.Kind == ValueKind.Failed || (Scale ?? Offset ?? Precision ?? Min ?? Max) is null)
        {
            return field with { Channel = channel };
        }

        decimal? number = Compute(field.Value);
        if (number is null || number < Min || number > Max)
        {
            fault = new Fault(
                number is null ? $"Its {channel.Name} is not a number that can be scaled." : FormattableString.Invariant($"Its {channel.Name} is {number}, which is {(number < Min ? "below 'min'" : "above 'max'")}."),
                "Check its wiring, and its entry under 'channels'.");
            return new Field(channel, Value.Failed);
        }

        return new Field(channel, Value.FromDecimal(number.Value).Round(Precision ?? MaxPrecision));
    }

    /// <summary>A scaled value is no longer in the sensor's unit, so it has none unless one is given.</summary>
    private Channel Apply(Channel channel) => new(Name ?? channel.Name, Unit ?? (Scale is null or 1 ? channel.Unit : ""));

    private decimal? Compute(Value value)
    {
        try
        {
            return value.Kind == ValueKind.Number ? (decimal.Parse(value.ToString(), CultureInfo.InvariantCulture) * (Scale ?? 1)) + (Offset ?? 0) : null;
        }
        catch (OverflowException)
        {
            return null;
        }
    }
}
