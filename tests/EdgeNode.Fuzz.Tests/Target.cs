using EdgeNode.Sensors;
using EdgeNode.Sensors.Serial;
using EdgeNode.Sensors.Tests.Simulation;

namespace EdgeNode.Fuzz.Tests;

/// <summary>A parser under fuzzing.</summary>
/// <param name="Name">Its name for scripts/fuzz.sh.</param>
/// <param name="Seeds">Good inputs.</param>
/// <param name="Accepts">Gives false for a clean refusal. Any exception is a finding, and so is a result that breaks the parser's promise.</param>
internal sealed record Target(string Name, Func<IEnumerable<byte[]>> Seeds, Func<byte[], bool> Accepts)
{
    public static Target[] All { get; } =
    [
        new("codec", CodecTarget.Seeds, Unless<InvalidDataException>(CodecTarget.Read)),
        new("proof", ProofTarget.Seeds, Unless<Proofs.ProofException>(ProofTarget.Read)),
        new("p2p", PeerTarget.Seeds, Unless<InvalidDataException>(PeerTarget.Read)),
        new("payload", PayloadTarget.Seeds, PayloadTarget.Read),
        new("gateway", GatewayTarget.Seeds, Unless<InvalidDataException>(GatewayTarget.Read)),
        new("modbus", SensorTarget.ModbusSeeds, Unless<SensorException>(SensorTarget.ReadModbus)),
        new("dsmr", () => [SerialFrames.Dsmr5, SerialFrames.Dsmr3], Unless<SensorException>(input => SensorTarget.ReadFrames(new Dsmr(true), input) | SensorTarget.ReadFrames(new Dsmr(false), input))),
        new("pms5003", () => [SerialFrames.Pms5003], Unless<SensorException>(input => SensorTarget.ReadFrames(new Pms5003(), input))),
        new("sds011", () => [SerialFrames.Sds011], Unless<SensorException>(input => SensorTarget.ReadFrames(new Sds011(), input))),
        new("csv", CsvTarget.Seeds, Unless<FormatException>(CsvTarget.Read)),
    ];

    public static Target Named(string name) =>
        Array.Find(All, target => target.Name == name) ?? throw new ArgumentException($"The targets are {string.Join(", ", All.Select(target => target.Name))}.");

    private static Func<byte[], bool> Unless<TRefusal>(Func<byte[], bool> read)
        where TRefusal : Exception => input =>
    {
        try
        {
            return read(input);
        }
        catch (TRefusal)
        {
            return false;
        }
    };
}
