using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Formats;

namespace EdgeNode.Sensors.Kernel;

/// <summary>A family of devices under <c>/sys</c>. Their numbers change between boots, so one is chosen by what it calls itself.</summary>
/// <param name="Name">The value of <c>type</c>.</param>
/// <param name="Folder">Where they are.</param>
/// <param name="Pattern">What their folders are called.</param>
/// <param name="NameFile">The file with a device's name.</param>
/// <param name="Quantities">The units of the family.</param>
/// <param name="InputsOf">The inputs of the device in a folder.</param>
internal sealed record DeviceClass(string Name, string Folder, string Pattern, string NameFile, Quantity[] Quantities, Func<string, IEnumerable<KernelInput>> InputsOf)
{
    public SensorType Type => new(Name, Configure, Find);

    /// <summary>The devices that are there now. One whose name cannot be read is going away.</summary>
    public List<KernelDevice> Devices(Machine machine) => [.. Machine.List(machine.Sys(Folder), Pattern).Select(Describe).OfType<KernelDevice>()];

    private KernelDevice? Describe(string folder)
    {
        try
        {
            string? parent = Directory.ResolveLinkTarget(folder, returnFinalTarget: true)?.FullName.Split('/')[..^1].LastOrDefault(part => part != Name);
            return new KernelDevice(folder, KernelFile.Read(Path.Combine(folder, NameFile)), KernelFile.Find(Path.Combine(folder, "label")), parent);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private Driver Configure(SettingsTable table)
    {
        var choice = new Choice(table.Text("name"), table.Text("label"), table.Text("device"));
        if (choice is { Name: null, Label: null })
        {
            throw table.Error("name", "or 'label' is required here. 'edgenode probe --scan' prints them");
        }

        Channel[] wanted = [.. table.Texts("inputs").Distinct().Select(input => Names.Problem(input) is { } problem
            ? throw table.Error("inputs", $"has a name that {problem}")
            : new Channel(input, Array.Find(Quantities, quantity => quantity.Word == Quantity.WordOf(input))?.Unit ?? ""))];
        return new Driver($"{Name} device {choice}", wanted, context => new Sensor(this, context.Machine, choice, wanted));
    }

    private void Find(Scan scan)
    {
        List<KernelDevice> devices = Devices(scan.Machine);
        devices.ForEach(device => scan.Try(() =>
        {
            Choice[] choices = [new(device.Name, null, null), new(device.Name, device.Label, null), new(device.Name, null, device.Parent)];
            List<object> inputs = [.. InputsOf(device.Folder).Select(input => input.Channel.Name)];
            if (inputs.Count > 0)
            {
                Choice choice = Array.Find(choices, choice => devices.Count(choice.Matches) == 1)
                    ?? throw new SensorException($"{device.Folder} cannot be told from another {Name} device named {Names.Quote(device.Name)}.", "It is left out. A label in its overlay would set it apart.");
                scan.Add(Name, choice.Label ?? device.Name.Split('@')[0], [.. choice.Keys, ("inputs", inputs)]);
            }
        }));
    }

    /// <param name="Name">The device's name. "dht11" also matches "dht11@4".</param>
    /// <param name="Label">Its label.</param>
    /// <param name="Parent">What it is attached as, such as "1-0048".</param>
    private sealed record Choice(string? Name, string? Label, string? Parent)
    {
        public IEnumerable<(string Key, object Value)> Keys =>
            new (string Key, object? Value)[] { ("name", Name), ("label", Label), ("device", Parent) }.Where(key => key.Value is not null).Select(key => (key.Key, key.Value!));

        public bool Matches(KernelDevice device) =>
            (Name is null || Name == device.Name || Name == device.Name.Split('@')[0]) && (Label is null || Label == device.Label) && (Parent is null || Parent == device.Parent);

        public override string ToString() => string.Join(", ", Keys.Select(key => key.Value));
    }

    private sealed class Sensor(DeviceClass family, Machine machine, Choice choice, Channel[] wanted) : ISensor
    {
        private const string RunScan = "'edgenode probe --scan' prints those that are there.";

        private KernelDevice? device;
        private List<KernelInput> inputs = [];

        public void Open()
        {
            device = family.Devices(machine).FindAll(choice.Matches) switch
            {
                [var one] => one,
                [] => throw new SensorException("There is no such device.", $"Check its wiring and its overlay in /boot/firmware/config.txt. {RunScan}"),
                var many => throw new SensorException($"{many.Count} devices match.", $"Add 'label' or 'device'. {RunScan}"),
            };
            List<KernelInput> all = [.. family.InputsOf(device.Folder)];
            inputs = wanted.Length > 0
                ? [.. wanted.Select(channel => all.Find(input => input.Channel.Name == channel.Name) ?? new KernelInput(channel, () => throw new IOException("the device has no such input")))]
                : all.Count > 0 ? all : throw new SensorException("The device has no inputs.", RunScan);
        }

        public void Read(Sample sample)
        {
            inputs.ForEach(input => input.AddTo(sample));

            // A device that is unplugged frees its number, and the next to come takes it.
            if (family.Describe(device!.Folder) != device)
            {
                throw new SensorException("The device has gone.");
            }
        }
    }
}

/// <summary>A device's folder, and all by which it can be chosen.</summary>
internal sealed record KernelDevice(string Folder, string Name, string? Label, string? Parent);
