using System.Threading.Channels;
using MQTTnet.Packets;

namespace EdgeNode.Mqtt.Links;

/// <summary>
/// Keeps publishing from costing readings. A broker may reject a message by hanging up, and in MQTT 3.1.1 it has no other way. So
/// a message that it may reject goes over a connection of its own, and the one that brings the readings stays up.
/// </summary>
internal sealed class GuardedPublisher(LogIn aside, TimeProvider time)
{
    /// <summary>Any broker takes a message of this size.</summary>
    private const int SafeBytes = 512;

    private static readonly TimeSpan RefusalHoldsFor = TimeSpan.FromSeconds(25);
    private static readonly TimeSpan RiskPause = TimeSpan.FromMinutes(30);

    // There is one client id for those connections, so whoever has put an item here has the turn.
    private readonly Channel<bool> turn = Channel.CreateBounded<bool>(1);
    private volatile int takenBytes = SafeBytes;
    private volatile Refusal? refusal;
    private volatile int hangUps;
    private long lastHangUp;
    private long? lastFailedLogIn;

    public async Task PublishAsync(Connection main, Message message, CancellationToken cancel)
    {
        int bytes = message.Payload.Length + message.Topic.Length;
        if (IsRisky(main, message, bytes) && await TryAsideAsync(main, message, bytes, cancel))
        {
            return;
        }

        try
        {
            await main.PublishAsync(message, cancel);
            if (message.Acknowledged)
            {
                (hangUps, takenBytes) = (0, Math.Max(takenBytes, bytes));
            }
        }
        catch (IOException error) when (message.Acknowledged && error is not MessageRefusedException)
        {
            (hangUps, lastHangUp) = (hangUps + 1, time.GetTimestamp());
            throw;
        }
    }

    private bool IsRisky(Connection main, Message message, int bytes) => (message.Acknowledged && hangUps > 0) || (!main.StatesLimits && bytes > takenBytes);

    /// <summary>Returns false if the message is to take the main connection after all.</summary>
    private async Task<bool> TryAsideAsync(Connection main, Message message, int bytes, CancellationToken cancel)
    {
        await turn.Writer.WriteAsync(true, cancel);
        try
        {
            if (refusal is { } last && bytes >= last.Bytes && time.GetElapsedTime(last.Timestamp) < RefusalHoldsFor)
            {
                throw HungUp(message);
            }

            return IsRisky(main, message, bytes) && await SendAsideAsync(main, message, bytes, cancel);
        }
        finally
        {
            turn.Reader.TryRead(out _);
        }
    }

    private async Task<bool> SendAsideAsync(Connection main, Message message, int bytes, CancellationToken cancel)
    {
        using Connection? connection = await TryConnectAsync(main, cancel);
        if (connection is null)
        {
            // This broker allows no second client. One hang-up may have been the network's doing.
            return hangUps < 2 || time.GetElapsedTime(lastHangUp) > RiskPause ? false : throw HungUp(message);
        }

        Task running = connection.RunAsync();
        try
        {
            await connection.PublishAsync(message with { Acknowledged = true }, cancel);
            (hangUps, takenBytes) = (0, Math.Max(takenBytes, bytes));
            await connection.LeaveAsync(cancel);
            await running.WaitAsync(RemoteBroker.LeaveTimeout, time, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return true;
        }
        catch (IOException error) when (error is not MessageRefusedException)
        {
            refusal = new Refusal(bytes, time.GetTimestamp());
            throw HungUp(message);
        }
        finally
        {
            connection.Dispose();
            await running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task<Connection?> TryConnectAsync(Connection main, CancellationToken cancel)
    {
        if (lastFailedLogIn is { } failed && time.GetElapsedTime(failed) < RiskPause)
        {
            return null;
        }

        using var timeout = new CancellationTokenSource(RemoteBroker.ConnectTimeout, time);
        using var starting = CancellationTokenSource.CreateLinkedTokenSource(cancel, timeout.Token);
        try
        {
            (PacketStream packets, MqttConnAckPacket connAck) = await aside.RunAsync(starting.Token);
            connAck.RetainAvailable &= main.Retains;
            return new Connection(packets, connAck, link: null, time);
        }
        catch (Exception error) when (error is IOException or OperationCanceledException && !cancel.IsCancellationRequested)
        {
            lastFailedLogIn = time.GetTimestamp();
            return null;
        }
    }

    private static MessageTooLargeException HungUp(Message message) => new(
        $"the broker hangs up on a message of {message.Payload.Length} bytes on {message.Topic}; raise its limit on the size of a packet, or check its access rules");

    private sealed record Refusal(int Bytes, long Timestamp);
}
