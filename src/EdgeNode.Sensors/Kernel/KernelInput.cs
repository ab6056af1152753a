using EdgeNode.Codec;

namespace EdgeNode.Sensors.Kernel;

/// <summary>One of the kernel's words for what is measured, with ours and the factor from its unit to ours.</summary>
internal sealed record Quantity(string KernelWord, string Word, string Unit, decimal Factor)
{
    public static Quantity Temperature { get; } = new("temp", "temperature", "°C", 0.001m);

    /// <summary>The letters with which a name such as <c>temp1</c> or <c>accel_x</c> begins.</summary>
    public static string WordOf(string name) => string.Concat(name.TakeWhile(char.IsAsciiLetter));

    /// <summary>An input that the kernel calls <paramref name="name"/>, and whose number is in the kernel's unit.</summary>
    public KernelInput Input(string name, Func<decimal> read) => new(new Channel(Word + name[KernelWord.Length..], Unit), () => read() * Factor);
}

/// <summary>A channel that is read from the kernel's files. If that fails, the others are still read.</summary>
internal sealed record KernelInput(Channel Channel, Func<decimal> Read)
{
    /// <summary>Drivers give less than this for a sensor that is not there.</summary>
    private const decimal AbsoluteZero = -273.15m;

    public void AddTo(Sample sample)
    {
        try
        {
            decimal number = Read();
            if (Channel.Unit == Quantity.Temperature.Unit && number <= AbsoluteZero)
            {
                throw new IOException("the driver has no valid temperature");
            }

            sample.Add(Channel, Value.FromDecimal(number));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or OverflowException)
        {
            sample.Fail(Channel, new Fault($"Its {Channel.Name} cannot be read: {error.Message.TrimEnd('.')}.", "Check its wiring, or leave the channel out."));
        }
    }
}
