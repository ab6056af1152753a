using System.Buffers.Binary;
using System.Device.I2c;
using EdgeNode.Core;

namespace EdgeNode.Sensors.Chips;

/// <summary>What all I2C chips share: their keys, their place, opening the bus and being found on it.</summary>
/// <param name="Name">The value of <c>type</c>.</param>
/// <param name="Addresses">Those that the chip can have. The first is the default.</param>
/// <param name="Recognize">Whether the device is this chip. It changes no setting, and throws if nothing answers.</param>
internal sealed record I2cChip(string Name, int[] Addresses, Func<I2cDevice, bool> Recognize)
{
    /// <summary>The remark for a chip that cannot be told from another at its address.</summary>
    public const string HasNoId = "This chip has no id, so only its address suggests it.";

    /// <summary>What a scan says of such a chip.</summary>
    public string? Remark { get; init; }

    /// <summary>Reads some bytes after sending a register's number or a command.</summary>
    public static byte[] Query(I2cDevice device, ReadOnlySpan<byte> command, int count, int waitMilliseconds = 0)
    {
        byte[] answer = new byte[count];
        device.Write(command);
        if (waitMilliseconds > 0)
        {
            Thread.Sleep(waitMilliseconds);
        }

        device.Read(answer);
        return answer;
    }

    public static int ReadWord(I2cDevice device, byte register) => BinaryPrimitives.ReadUInt16BigEndian(Query(device, [register], 2));

    public static SensorException NotMeasured() => new("It has restarted, or did not finish its measurement.");

    /// <summary>The type of a chip that has no keys of its own.</summary>
    public SensorType ToType(Measure[] measures, Func<I2cDevice, Action<Sample>> open) => ToType(table => Configure(table, measures, open));

    public SensorType ToType(Func<SettingsTable, Driver> configure) => new(Name, configure, Find);

    /// <param name="table">The source.</param>
    /// <param name="measures">What the chip gives.</param>
    /// <param name="open">Sets the chip up, and returns how to read it.</param>
    public Driver Configure(SettingsTable table, IEnumerable<Measure> measures, Func<I2cDevice, Action<Sample>> open)
    {
        // Any address is taken, because translators and second sources of a chip have others.
        int bus = (int)(table.Whole("bus", 0, 255) ?? 1);
        int address = (int)(table.Whole("address", 0x08, 0x77) ?? Addresses[0]);
        return new Driver(Place(bus, address), [.. measures.Select(measure => measure.Channel)], context => new Sensor(context.Machine, bus, address, open)) { IsExclusive = true };
    }

    private static string Place(int bus, int address) => $"I2C bus {bus}, address 0x{address:x2}";

    private void Find(Scan scan)
    {
        foreach (int bus in scan.I2cBuses)
        {
            foreach (int address in Addresses.Where(address => !scan.IsInUse(Place(bus, address)) && IsAt(scan, bus, address)))
            {
                scan.Add(Name, Name, [("bus", (long)bus), ("address", (long)address)], Remark);
            }
        }
    }

    private bool IsAt(Scan scan, int bus, int address)
    {
        try
        {
            using var claim = AddressClaim.Take(scan.Machine, bus, address);
            using I2cDevice device = scan.Machine.CreateI2c(new I2cConnectionSettings(bus, address));
            return Recognize(device);
        }
        catch (SensorException unavailable)
        {
            scan.PassOver(Place(bus, address), unavailable.Fault);
            return false;
        }
        catch (IOException)
        {
            return false;
        }
    }

    /// <summary>It disposes the device and never the binding, because some bindings talk to the chip when disposed and then leak the bus.</summary>
    private sealed class Sensor(Machine machine, int bus, int address, Func<I2cDevice, Action<Sample>> open) : ISensor
    {
        private AddressClaim? claim;
        private I2cDevice? device;
        private Action<Sample>? read;

        public void Open()
        {
            claim = AddressClaim.Take(machine, bus, address);
            device = machine.CreateI2c(new I2cConnectionSettings(bus, address));
            ExplainBusError(() => read = open(device));
        }

        public void Read(Sample sample) => ExplainBusError(() => read!(sample));

        public void Close()
        {
            device?.Dispose();
            claim?.Dispose();
            (device, claim) = (null, null);
        }

        private static void ExplainBusError(Action step)
        {
            try
            {
                step();
            }
            catch (IOException error) when (error is not SensorException)
            {
                throw new SensorException($"It does not answer: {error.Message.TrimEnd('.')}.", "Check its wiring, power and address. 'edgenode probe --scan' finds what is attached.");
            }
        }
    }
}
