using System.Buffers.Binary;
using System.Globalization;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Formats;

namespace EdgeNode.Sensors.Modbus;

/// <summary>A channel that is held in one, two or four registers of 16 bits.</summary>
/// <param name="Channel">Its name and unit.</param>
/// <param name="Function">The function that reads it.</param>
/// <param name="Address">Its first register as sent, counted from 0.</param>
/// <param name="Type">One of <see cref="Types"/>.</param>
/// <param name="IsLowWordFirst">Whether the first register has the lowest bits.</param>
/// <param name="Scale">What the number is multiplied by.</param>
internal sealed record Register(Channel Channel, byte Function, int Address, string Type, bool IsLowWordFirst = false, decimal? Scale = null)
{
    public const byte ReadHolding = 3;
    public const byte ReadInput = 4;

    public static readonly string[] Types = ["int16", "uint16", "int32", "uint32", "int64", "uint64", "float32", "float64"];

    public int Words => Type[^2..] switch { "16" => 1, "32" => 2, _ => 4 };

    /// <summary>One entry of a source's <c>registers</c>.</summary>
    public static Register Read(SettingsTable registers, string name)
    {
        if (Names.Problem(name) is { } badName)
        {
            throw registers.Error(name, badName);
        }

        SettingsTable table = registers.Table(name);
        string unit = table.Text("unit") ?? "";
        if (Names.UnitProblem(unit) is { } badUnit)
        {
            throw table.Error("unit", badUnit);
        }

        var register = new Register(
            new Channel(name, unit),
            table.Choice("table", "holding", "input") == "input" ? ReadInput : ReadHolding,
            (int)(table.Whole("address", 0, ushort.MaxValue) ?? throw table.Error("address", "is required here: the register's address as sent, counted from 0")),
            table.Choice("type", Types) ?? throw table.Error("type", $"is required here. It is one of: {string.Join(", ", Types)}"),
            table.Choice("word_order", "high-first", "low-first") == "low-first",
            Adjustment.ReadScale(table));
        if (register.Address + register.Words > ushort.MaxValue + 1)
        {
            throw table.Error("address", $"leaves no room for a {register.Type}");
        }

        return register;
    }

    /// <summary>Adds the number that begins these bytes.</summary>
    public void AddTo(Sample sample, ReadOnlySpan<byte> bytes)
    {
        if (Value.TryParseNumber(Digits(bytes), out Value number)
            && new Adjustment(Unit: Channel.Unit, Scale: Scale).Apply(new Field(Channel, number), out _) is { Value.Kind: ValueKind.Number } scaled)
        {
            sample.Add(Channel, scaled.Value);
        }
        else
        {
            sample.Fail(Channel, new Fault($"Its {Channel.Name} is {Digits(bytes)}, which is no reading.", "Check the register's 'address', 'type' and 'word_order'."));
        }
    }

    /// <summary>A float gives the shortest decimal that stands for it, so 230.2 is not 230.1999969482422.</summary>
    private string Digits(ReadOnlySpan<byte> bytes)
    {
        ulong bits = 0;
        for (int word = 0; word < Words; word++)
        {
            int place = IsLowWordFirst ? Words - 1 - word : word;
            bits = (bits << 16) | BinaryPrimitives.ReadUInt16BigEndian(bytes[(2 * place)..]);
        }

        IFormattable number = Type switch
        {
            "int16" => (IFormattable)(short)bits,
            "int32" => (int)bits,
            "int64" => (long)bits,
            "float32" => BitConverter.UInt32BitsToSingle((uint)bits),
            "float64" => BitConverter.UInt64BitsToDouble(bits),
            _ => bits,
        };
        return number.ToString(null, CultureInfo.InvariantCulture);
    }
}
