using System.Device.Gpio;

namespace EdgeNode.Sensors.Pins;

/// <summary>One input, watched for edges and debounced.</summary>
internal sealed class GpioLine(LineSettings settings, SensorContext context) : IDisposable
{
    /// <summary>For the pull to charge a long cable.</summary>
    private const int SettleMilliseconds = 5;

    private static readonly Lock PoolGate = new();

    private GpioController? controller;
    private PinChangeEventHandler? listener;
    private Debouncer? debouncer;

    /// <summary>Tells <paramref name="began"/> whether the line is active, and from then on <paramref name="changed"/>.</summary>
    public void Open(Action<bool> began, Action<bool> changed)
    {
        controller = GpioChip.Open(context.Machine, settings.Chip);
        ReservePoolThreads(1);
        if (settings.Pin >= controller.PinCount)
        {
            throw new SensorException($"Its GPIO chip has only {controller.PinCount} lines.", "Set 'pin' to the GPIO number, not the place on the header.");
        }

        try
        {
            controller.OpenPin(settings.Pin, settings.Mode);
            Thread.Sleep(SettleMilliseconds);
            bool isActive = IsActive();
            began(isActive);
            debouncer = new Debouncer(isActive, settings.Debounce, context.Clock.Time, changed);
            Listen(debouncer);
        }
        catch (IOException error)
        {
            throw new SensorException($"The line cannot be taken: {error.Message.TrimEnd('.')}.", "'gpioinfo' shows which program or overlay holds it.");
        }
    }

    /// <summary>Reads the level itself, which throws if the chip has gone and makes up for an edge that was missed.</summary>
    public void Check()
    {
        Listen(debouncer!);
        debouncer!.Observe(IsActive);
    }

    /// <summary>Frees the line. It can be opened again.</summary>
    public void Dispose()
    {
        debouncer?.Dispose();
        if (controller is { } open)
        {
            debouncer = null;
            controller = null;
            listener = null;
            ReservePoolThreads(-1);
            open.Dispose();
        }
    }

    /// <summary>The binding for libgpiod 1 waits for edges on a thread of the pool, so the pool gets one more for the rest of the node.</summary>
    private static void ReservePoolThreads(int count)
    {
        lock (PoolGate)
        {
            ThreadPool.GetMinThreads(out int workers, out int ports);
            ThreadPool.SetMinThreads(workers + count, ports);
        }
    }

    /// <summary>
    /// The binding for libgpiod 2 stops listening for good after any error, even an interrupted wait, and a counter would stand still.
    /// A new listener starts it again, so each read brings one. An edge that both hear does no harm.
    /// </summary>
    private void Listen(Debouncer edges)
    {
        PinChangeEventHandler? before = listener;
        listener = (_, edge) => edges.Observe(() => (edge.ChangeType == PinEventTypes.Rising) == settings.IsActiveHigh);
        controller!.RegisterCallbackForPinValueChangedEvent(settings.Pin, PinEventTypes.Rising | PinEventTypes.Falling, listener);
        if (before is not null)
        {
            controller.UnregisterCallbackForPinValueChangedEvent(settings.Pin, before);
        }
    }

    private bool IsActive() => (controller!.Read(settings.Pin) == PinValue.High) == settings.IsActiveHigh;
}
