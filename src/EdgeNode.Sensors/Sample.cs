using EdgeNode.Codec;
using EdgeNode.Core;

namespace EdgeNode.Sensors;

/// <summary>What one read of a sensor gives.</summary>
internal sealed class Sample(CancellationToken abandoned)
{
    private readonly List<Field> fields = [];
    private readonly List<(string Channel, Fault Fault)> faults = [];

    /// <summary>Cancelled when nobody waits for the read any more.</summary>
    public CancellationToken Abandoned => abandoned;

    public IReadOnlyList<Field> Fields => fields;

    /// <summary>Why single channels failed.</summary>
    public IReadOnlyList<(string Channel, Fault Fault)> Faults => faults;

    /// <summary>Set in place of the fields by a sensor that gives its own streams and times.</summary>
    public IReadOnlyList<Reading>? Readings { get; set; }

    /// <summary>Something that the operator should know, though the values hold.</summary>
    public Fault? Remark { get; set; }

    public void Add(Channel channel, Value value) => fields.Add(new Field(channel, value));

    public void Add(Measure measure, decimal number)
    {
        if (number >= measure.Min && number <= measure.Max)
        {
            Add(measure.Channel, measure.Round(number));
        }
        else
        {
            Fail(measure.Channel, new Fault(
                FormattableString.Invariant($"It gives {measure.Channel.Name} as {measure.Round(number)}, outside its range of {measure.Min} to {measure.Max} {measure.Channel.Unit}."),
                "Check its wiring, and that it suits what it measures."));
        }
    }

    public void Fail(Channel channel, Fault fault)
    {
        Add(channel, Value.Failed);
        faults.Add((channel.Name, fault));
    }
}
