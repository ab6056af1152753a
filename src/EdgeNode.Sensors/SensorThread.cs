namespace EdgeNode.Sensors;

/// <summary>The thread on which one sensor is opened, read and closed. A call that hangs in the kernel costs this thread and no other.</summary>
internal sealed class SensorThread
{
    private readonly object gate = new();
    private readonly ISensor sensor;
    private readonly TaskCompletionSource ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private (Sample Sample, TaskCompletionSource<Exception?> Done)? job;
    private bool stopping;
    private bool isOpen;

    public SensorThread(ISensor sensor)
    {
        this.sensor = sensor;
        new Thread(Run) { IsBackground = true, Name = "sensor" }.Start();
    }

    /// <summary>Begins a read, which gives what it threw. Null while the one before has not returned.</summary>
    public Task<Exception?>? TryStartRead(Sample sample)
    {
        lock (gate)
        {
            if (job is not null)
            {
                return null;
            }

            // The caller's continuation runs on the sensor's thread, which saves waking another for every reading.
            job = (sample, new TaskCompletionSource<Exception?>());
            Monitor.Pulse(gate);
            return job.Value.Done.Task;
        }
    }

    /// <summary>Ends once the sensor is closed, which a hanging one never is.</summary>
    public Task StopAsync()
    {
        lock (gate)
        {
            stopping = true;
            Monitor.Pulse(gate);
            return ended.Task;
        }
    }

    private static Exception? Try(Action step)
    {
        try
        {
            step();
            return null;
        }
        catch (Exception error)
        {
            // The bindings throw every type, down to Exception itself.
            return error;
        }
    }

    private void Run()
    {
        while (NextJob() is var (sample, done))
        {
            Exception? error = isOpen ? null : Try(sensor.Open);
            error ??= Try(() => sensor.Read(sample));
            isOpen = error is null;
            if (!isOpen)
            {
                Try(sensor.Close);
            }

            lock (gate)
            {
                job = null;
            }

            done.SetResult(error);
        }

        if (isOpen)
        {
            Try(sensor.Close);
        }

        ended.SetResult();
    }

    private (Sample, TaskCompletionSource<Exception?>)? NextJob()
    {
        lock (gate)
        {
            while (job is null && !stopping)
            {
                Monitor.Wait(gate);
            }

            return stopping ? null : job;
        }
    }
}
