using System.Text;
using EdgeNode.Formats;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace EdgeNode.Mqtt.Links;

/// <summary>Connects to a broker with the most that it accepts: MQTT 5 before 3.1.1, and a retained will before a plain one.</summary>
internal sealed class LogIn(MqttSettings settings, string clientId, string? willTopic, bool keepsSession)
{
    private const uint LongestSessionSeconds = uint.MaxValue;
    private const int BufferBytes = 32 * 1024;

    /// <summary>A reason code's name, such as <c>QuotaExceeded</c>, as words.</summary>
    public static string InWords(string code) => string.Concat(code.Select(letter => char.IsUpper(letter) ? $" {char.ToLowerInvariant(letter)}" : $"{letter}")).Trim();

    /// <exception cref="IOException">It failed, for the cause given.</exception>
    public async Task<(PacketStream, MqttConnAckPacket)> RunAsync(CancellationToken cancel)
    {
        if (settings.Version != "3.1.1")
        {
            try
            {
                return await TryWillsAsync(MqttProtocolVersion.V500, cancel);
            }
            catch (ConnectException error) when (settings.Version is null && error.Reason is null or MqttConnectReasonCode.UnsupportedProtocolVersion)
            {
                // An older broker hangs up, or answers in a form that MQTT 5 cannot read.
            }
        }

        return await TryWillsAsync(MqttProtocolVersion.V311, cancel);
    }

    private async Task<(PacketStream, MqttConnAckPacket)> TryWillsAsync(MqttProtocolVersion version, CancellationToken cancel)
    {
        try
        {
            return await ConnectAsync(version, retainsWill: willTopic is not null, cancel);
        }
        catch (ConnectException error) when (willTopic is not null
            && (version == MqttProtocolVersion.V500 ? error.Reason == MqttConnectReasonCode.RetainNotSupported : error.Reason is null))
        {
            // In MQTT 3.1.1 a broker that retains nothing can only hang up.
            (PacketStream packets, MqttConnAckPacket connAck) = await ConnectAsync(version, retainsWill: false, cancel);
            connAck.RetainAvailable = false;
            return (packets, connAck);
        }
    }

    private async Task<(PacketStream, MqttConnAckPacket)> ConnectAsync(MqttProtocolVersion version, bool retainsWill, CancellationToken cancel)
    {
        var packets = new PacketStream(await Dialer.DialAsync(settings, cancel), version, BufferBytes);
        try
        {
            MqttConnectPacket connect = ConnectPacket(retainsWill);
            MqttConnAckPacket connAck;
            try
            {
                await packets.WriteAsync(connect, cancel);
                connAck = await packets.ReadAsync(cancel) as MqttConnAckPacket ?? throw new IOException("it sent something other than CONNACK");
            }
            catch (IOException error)
            {
                // Under TLS 1.3 a refused client certificate shows only now, after the handshake.
                string hint = settings.Broker!.Scheme is "mqtts" or "wss" ? "it may want a client certificate, or not trust ours" : "the port may be for TLS or WebSockets";
                throw new ConnectException($"it did not answer our greeting ({error.GetBaseException().Message.TrimEnd('.')}); {hint}", reason: null);
            }

            if (version != MqttProtocolVersion.V500)
            {
                connAck.RetainAvailable = true;
                connAck.SubscriptionIdentifiersAvailable = false;
                connAck.MaximumQoS = MqttQualityOfServiceLevel.ExactlyOnce;
                connAck.ReasonCode = ReasonOf(connAck.ReturnCode);
            }

            return connAck.ReasonCode == MqttConnectReasonCode.Success ? (packets, connAck) : throw Refusal(connAck.ReasonCode);
        }
        catch
        {
            packets.Dispose();
            throw;
        }
    }

    private MqttConnectPacket ConnectPacket(bool retainsWill) => new()
    {
        ClientId = clientId,
        Username = settings.Username,
        Password = settings.Username is not null && settings.ReadPassword() is { } password ? Encoding.UTF8.GetBytes(password) : null,
        CleanSession = !keepsSession,
        SessionExpiryInterval = keepsSession ? LongestSessionSeconds : 0,
        KeepAlivePeriod = Connection.KeepAliveSeconds,
        ReceiveMaximum = Connection.MaxUnacknowledged,
        RequestProblemInformation = true,
        WillFlag = willTopic is not null,
        WillTopic = willTopic,
        WillMessage = "offline"u8.ToArray(),
        WillRetain = retainsWill,
    };

    private static MqttConnectReasonCode ReasonOf(MqttConnectReturnCode code) => code switch
    {
        MqttConnectReturnCode.ConnectionAccepted => MqttConnectReasonCode.Success,
        MqttConnectReturnCode.ConnectionRefusedUnacceptableProtocolVersion => MqttConnectReasonCode.UnsupportedProtocolVersion,
        MqttConnectReturnCode.ConnectionRefusedIdentifierRejected => MqttConnectReasonCode.ClientIdentifierNotValid,
        MqttConnectReturnCode.ConnectionRefusedBadUsernameOrPassword or MqttConnectReturnCode.ConnectionRefusedNotAuthorized => MqttConnectReasonCode.NotAuthorized,
        _ => MqttConnectReasonCode.ServerUnavailable,
    };

    // Codes below 0x80 are those of MQTT 3.1.1, and some brokers of that version give any error for a CONNECT that they cannot read.
    private ConnectException Refusal(MqttConnectReasonCode reason) => reason switch
    {
        MqttConnectReasonCode.BadUserNameOrPassword or MqttConnectReasonCode.NotAuthorized => new(settings.Username is null
            ? "it refused the login without a user name; set 'username' and 'password_file'"
            : $"it refused the login of {Names.Quote(settings.Username)}; check the user name and the password", reason),
        < MqttConnectReasonCode.UnspecifiedError => new("it does not speak MQTT 5", reason: null),
        _ => new($"it refused the connection ({InWords(reason.ToString())})", reason <= MqttConnectReasonCode.UnsupportedProtocolVersion ? MqttConnectReasonCode.UnsupportedProtocolVersion : reason),
    };

    /// <summary>The broker was reached and did not accept the CONNECT. It gave no reason if it hung up.</summary>
    private sealed class ConnectException(string message, MqttConnectReasonCode? reason) : IOException(message)
    {
        public MqttConnectReasonCode? Reason => reason;
    }
}
