namespace EdgeNode.Sensors;

/// <summary>What is wrong with a sensor, and what to do about it. Both are whole sentences.</summary>
internal sealed record Fault(string What, string Remedy = Fault.CheckWiring)
{
    public const string CheckWiring = "Check its wiring and power.";

    public override string ToString() => $"{What} {Remedy}";
}

/// <summary>A read that failed as a whole. The sensor is closed, and opened again for the next.</summary>
internal sealed class SensorException(string what, string remedy = Fault.CheckWiring) : IOException($"{what} {remedy}")
{
    public Fault Fault { get; } = new(what, remedy);
}
