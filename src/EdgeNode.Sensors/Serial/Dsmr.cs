using System.Globalization;
using EdgeNode.Core;

namespace EdgeNode.Sensors.Serial;

/// <summary>The P1 port of a smart meter. A telegram is lines of text from <c>/</c> to <c>!</c>, and from version 4 on their CRC in hex.</summary>
internal sealed class Dsmr(bool hasCrc) : IFrameFormat
{
    private const int MaxCrcDigits = 4;

    public static SensorType Type { get; } = new("dsmr", Configure);

    public FrameStart Check(ReadOnlySpan<byte> bytes, out int length)
    {
        length = 0;
        if (bytes[0] != '/')
        {
            return FrameStart.Noise;
        }

        int mark = bytes.IndexOf((byte)'!');
        int crcDigits = mark < 0 ? -1 : bytes[(mark + 1)..].IndexOfAny("\r\n"u8);
        if (crcDigits < 0)
        {
            return FrameStart.Incomplete;
        }

        length = mark + 1 + crcDigits;
        ReadOnlySpan<byte> text = bytes[..(mark + 1)];
        bool holds = hasCrc
            ? crcDigits <= MaxCrcDigits && ushort.TryParse(bytes[text.Length..length], NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out ushort crc) && crc == Crc16.Dsmr(text)
            : crcDigits == 0 && IsPlainText(text[1..]);
        return holds ? FrameStart.Whole : FrameStart.Damaged;
    }

    public void Decode(ReadOnlySpan<byte> frame, Sample sample) => DsmrTelegram.Read(frame, sample);

    private static Driver Configure(SettingsTable table)
    {
        string path = SerialSettings.ReadPath(table);
        bool isOld = table.Choice("version", "5", "4", "3", "2.2") is "3" or "2.2";
        SerialSettings usual = isOld ? new(path, 9600, DataBits: 7, Parity.Even) : new(path, 115200);

        // Before version 5 a telegram comes every ten seconds, and one may be damaged.
        return SerialSensor.DriverOf(usual.With(table), new Dsmr(hasCrc: !isOld), [], TimeSpan.FromSeconds(25));
    }

    /// <summary>All that can be checked with no CRC: bad parity reads as a zero, and a second <c>/</c> begins another telegram.</summary>
    private static bool IsPlainText(ReadOnlySpan<byte> text) => !text.ContainsAny((byte)0, (byte)'/') && !text.ContainsAnyInRange((byte)0x7F, (byte)0xFF);
}
