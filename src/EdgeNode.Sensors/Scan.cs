using System.Globalization;
using EdgeNode.Core;
using EdgeNode.Formats;
using EdgeNode.Sensors.Kernel;
using EdgeNode.Sensors.Pins;

namespace EdgeNode.Sensors;

/// <summary>A sensor that a scan found.</summary>
/// <param name="Place">Where it is.</param>
/// <param name="Keys">Its <c>[[source]]</c>. A value is a string, a long or a list of strings.</param>
/// <param name="Remark">What to check before using it.</param>
internal sealed record Found(string Place, IReadOnlyList<(string Key, object Value)> Keys, string? Remark);

/// <summary>Finds the sensors that are attached and not yet in use.</summary>
internal sealed class Scan
{
    /// <summary>A Pi numbers its displays' and cameras' buses from 10, and some of them answer at every address.</summary>
    private const int MaxI2cBus = 9;

    /// <summary>In the names of a PC's own buses, on which a stray byte can reach memory modules and regulators.</summary>
    private static readonly string[] ForeignBuses = ["smbus", "ddc", "hdmi", "aux", "i915", "nvidia", "nvkm", "amdgpu", "radeon"];

    private readonly HashSet<string> places;
    private readonly HashSet<string> streams;

    /// <param name="machine">What to scan.</param>
    /// <param name="placesInUse">Places that are left alone.</param>
    /// <param name="streamsInUse">Names that are not given out.</param>
    public Scan(Machine machine, IEnumerable<string> placesInUse, IEnumerable<string> streamsInUse)
    {
        Machine = machine;
        places = [.. placesInUse];
        streams = [.. streamsInUse];
        IEnumerable<int> buses = Enumerable.Range(0, MaxI2cBus + 1).Where(bus => bus == 1 || Path.Exists(machine.Dev($"i2c-{bus}")));
        I2cBuses = [.. buses.Where(bus => !IsForeign(bus) && Try(() => machine.RequireI2c(bus)))];
        foreach (SensorType type in SensorType.All)
        {
            Try(() => type.Find?.Invoke(this));
        }

        Try(() => GpioChip.RequireUsableHeader(machine));
    }

    public Machine Machine { get; }

    public IReadOnlyList<int> I2cBuses { get; }

    public List<Found> Sensors { get; } = [];

    /// <summary>What could not be looked at, and why.</summary>
    public List<Fault> Faults { get; } = [];

    public bool IsInUse(string place) => places.Contains(place);

    /// <summary>Whether a place in use is on this device.</summary>
    public bool Mentions(string device) => places.Any(place => place.EndsWith(device, StringComparison.Ordinal));

    public void PassOver(string place, Fault fault)
    {
        places.Add(place);
        Faults.Add(fault with { What = $"{place}: {fault.What}" });
    }

    /// <summary>Adds a sensor, unless its place is in use. Its stream is named after <paramref name="name"/>.</summary>
    public void Add(string type, string name, IReadOnlyList<(string Key, object Value)> keys, string? remark = null)
    {
        var table = new SettingsTable().Set("type", type);
        foreach ((string key, object value) in keys)
        {
            table.Set(key, value);
        }

        string place = SensorSource.Read(table).Driver.Place;
        if (places.Add(place))
        {
            string plain = string.Concat(name.Take(Names.MaxBytes / 2).Select(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_' ? letter : '-'));
            string stream = Enumerable.Range(1, int.MaxValue - 1).Select(n => n == 1 ? plain : string.Create(CultureInfo.InvariantCulture, $"{plain}-{n}")).First(streams.Add);
            Sensors.Add(new Found(place, [("type", type), ("stream", stream), .. keys], remark));
        }
    }

    /// <summary>Runs a step, and notes its failure in place of ending the scan.</summary>
    public bool Try(Action step)
    {
        try
        {
            step();
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or FormatException)
        {
            Faults.Add((error as SensorException)?.Fault ?? new Fault(error.Message, "It is left out."));
            return false;
        }
    }

    private bool IsForeign(int bus) => KernelFile.Find(Machine.Sys($"class/i2c-dev/i2c-{bus}/name")) is { } name
        && ForeignBuses.Any(word => name.Contains(word, StringComparison.OrdinalIgnoreCase));
}
