using System.Buffers.Binary;

namespace EdgeNode.Mqtt.Links;

/// <summary>Finds the Session Expiry Interval, in seconds, among the properties of an MQTT 5 packet.</summary>
internal static class SessionExpiryProperty
{
    private const byte Identifier = 0x11;

    public static uint? FindIn(ReadOnlySpan<byte> properties)
    {
        static int TextBytes(ReadOnlySpan<byte> from) => from.Length < 2 ? 2 : Math.Min(from.Length, 2 + BinaryPrimitives.ReadUInt16BigEndian(from));

        // Their length comes first, as a variable byte integer.
        properties = properties[(properties.IndexOfAnyInRange((byte)0, (byte)0x7F) + 1)..];
        while (properties is [byte kind, .. var rest] && rest.Length >= sizeof(uint))
        {
            if (kind == Identifier)
            {
                return BinaryPrimitives.ReadUInt32BigEndian(rest);
            }

            // The lengths of the properties that a CONNACK or a DISCONNECT may have.
            int length = kind switch
            {
                0x24 or 0x25 or 0x28 or 0x29 or 0x2A => 1,
                0x13 or 0x21 or 0x22 => 2,
                0x27 => 4,
                0x26 => TextBytes(rest) + TextBytes(rest[TextBytes(rest)..]),
                _ => TextBytes(rest),
            };
            properties = rest[Math.Min(length, rest.Length)..];
        }

        return null;
    }
}
