using System.Threading.Channels;
using MQTTnet.Packets;

namespace EdgeNode.Mqtt.Links;

/// <summary>
/// Publishes without putting incoming readings at risk. A broker may reject a message by hanging up, and in MQTT 3.1.1 it has no other way. So
/// a message that it may reject goes over a connection of its own, and the one that brings the readings stays up.
/// </summary>
internal sealed class GuardedPublisher(LogIn secondLogIn, TimeProvider time)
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
        if (IsRisky(main, message, bytes) && await TrySecondConnectionAsync(main, message, bytes, cancel))
        {
            return;
        }

        try
        {
            await main.PublishAsync(message, cancel);
            if (message.Acknowledged)
            {
                NoteTaken(bytes);
            }
        }
        catch (IOException error) when (message.Acknowledged && error is not MessageRefusedException)
        {
            hangUps++;
            lastHangUp = time.GetTimestamp();
            throw;
        }
    }

    private void NoteTaken(int bytes)
    {
        hangUps = 0;
        takenBytes = Math.Max(takenBytes, bytes);
    }

    /// <summary>Only in MQTT 5 can a broker say how large a packet may be.</summary>
    private bool IsRisky(Connection main, Message message, int bytes) => (message.Acknowledged && hangUps > 0) || (!main.IsVersion5 && bytes > takenBytes);

    /// <summary>Returns false if the message is to take the main connection after all.</summary>
    private async Task<bool> TrySecondConnectionAsync(Connection main, Message message, int bytes, CancellationToken cancel)
    {
        await turn.Writer.WriteAsync(true, cancel);
        try
        {
            if (refusal is { } last && bytes >= last.Bytes && time.GetElapsedTime(last.Timestamp) < RefusalHoldsFor)
            {
                throw HungUp(message);
            }

            return IsRisky(main, message, bytes) && await SendOnSecondConnectionAsync(main, message, bytes, cancel);
        }
        finally
        {
            turn.Reader.TryRead(out _);
        }
    }

    private async Task<bool> SendOnSecondConnectionAsync(Connection main, Message message, int bytes, CancellationToken cancel)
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
            NoteTaken(bytes);
            await connection.DisconnectAsync(cancel);
            await running.WaitAsync(RemoteBroker.DisconnectTimeout, time, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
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
            (PacketStream packets, MqttConnAckPacket connAck) = await secondLogIn.RunAsync(starting.Token);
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
