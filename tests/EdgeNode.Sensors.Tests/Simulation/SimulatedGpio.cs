using System.Device.Gpio;

namespace EdgeNode.Sensors.Tests.Simulation;

/// <summary>A GPIO chip with one line that a test drives.</summary>
internal sealed class SimulatedGpio : GpioDriver
{
    private PinChangeEventHandler? listeners;

    public (int Pin, PinMode Mode)? Opened { get; private set; }

    public bool IsHigh { get; private set; } = true;

    public bool HasGone { get; set; }

    protected override int PinCount => 54;

    public void Set(bool high, bool silently = false)
    {
        IsHigh = high;
        (silently ? null : listeners)?.Invoke(this, new PinValueChangedEventArgs(high ? PinEventTypes.Rising : PinEventTypes.Falling, Opened!.Value.Pin));
    }

    protected override void OpenPin(int pinNumber) => Opened = (pinNumber, PinMode.Input);

    protected override void ClosePin(int pinNumber) => (Opened, listeners) = (null, null);

    protected override void SetPinMode(int pinNumber, PinMode mode) => Opened = (pinNumber, mode);

    protected override PinMode GetPinMode(int pinNumber) => Opened!.Value.Mode;

    protected override bool IsPinModeSupported(int pinNumber, PinMode mode) => mode != PinMode.Output;

    protected override PinValue Read(int pinNumber) => HasGone ? throw new IOException("No such device") : IsHigh;

    protected override void AddCallbackForPinValueChangedEvent(int pinNumber, PinEventTypes eventTypes, PinChangeEventHandler callback) => listeners += callback;

    protected override void RemoveCallbackForPinValueChangedEvent(int pinNumber, PinChangeEventHandler callback) => listeners -= callback;

    protected override void Write(int pinNumber, PinValue value) => throw new NotSupportedException("A sensor drives no line.");

    protected override WaitForEventResult WaitForEvent(int pinNumber, PinEventTypes eventTypes, CancellationToken cancellationToken) => throw new NotSupportedException("A sensor listens.");
}
