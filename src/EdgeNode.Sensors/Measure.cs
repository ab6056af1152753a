using EdgeNode.Codec;

namespace EdgeNode.Sensors;

/// <summary>A channel with the range and the count of decimals that its datasheet gives it.</summary>
internal sealed record Measure(Channel Channel, decimal Min, decimal Max, int Decimals)
{
    public static Measure Humidity { get; } = new(new Channel("humidity", "%"), 0, 100, 2);

    public static Measure Temperature(decimal min, decimal max, int decimals = 2) => new(new Channel("temperature", "°C"), min, max, decimals);

    /// <summary>A number with exactly this measure's decimals, halves away from zero.</summary>
    public Value Round(decimal number) =>
        Value.FromDecimal(decimal.Round(number, Decimals, MidpointRounding.AwayFromZero) + new decimal(0, 0, 0, false, (byte)Decimals));
}
