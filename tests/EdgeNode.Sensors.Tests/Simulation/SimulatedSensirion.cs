namespace EdgeNode.Sensors.Tests.Simulation;

/// <summary>An SHT3x, SHT4x or SCD4x: it knows some commands, and answers each once, in words with checksums.</summary>
internal sealed class SimulatedSensirion(Func<SimulatedSensirion, string, int[]?> answer, params int[] words) : Chip
{
    private byte[] waiting = [];
    private bool isMeasuring;

    public int[] Words { get; set; } = words;

    /// <summary>The byte of a measurement that a bad cable spoils.</summary>
    public int? SpoiledByte { get; set; }

    public static SimulatedSensirion Sht3x(params int[] words) => new((chip, command) => command switch { "30A2" => [], "F32D" => [0x8010], "2400" => chip.Words, _ => null }, words);

    public static SimulatedSensirion Sht4x(params int[] words) => new((chip, command) => command switch { "94" => [], "89" => [0x1234, 0x5678], "FD" => chip.Words, _ => null }, words);

    public static SimulatedSensirion Scd4x(params int[] words) => new(
        (chip, command) =>
        {
            chip.isMeasuring = command == "21B1" || (chip.isMeasuring && command != "3F86");
            return command switch { "21B1" or "3F86" => [], "3646" when !chip.isMeasuring => [], "E4B8" => [chip.isMeasuring ? 0x8006 : 0x8000], "EC05" when chip.isMeasuring => chip.Words, _ => null };
        },
        words);

    public override void Write(ReadOnlySpan<byte> bytes)
    {
        int[] given = answer(this, Convert.ToHexString(bytes)) ?? throw NoAcknowledge();
        waiting = [.. given.SelectMany(word => WithCrc((byte)(word >> 8), (byte)word))];
        if (given == Words && SpoiledByte is { } spoiled)
        {
            waiting[spoiled] ^= 0x10;
        }
    }

    public override void Read(Span<byte> bytes)
    {
        (waiting.Length >= bytes.Length ? waiting : throw NoAcknowledge()).AsSpan(0, bytes.Length).CopyTo(bytes);
        waiting = [];
    }
}
