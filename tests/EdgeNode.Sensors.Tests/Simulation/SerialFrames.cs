using System.Text;

namespace EdgeNode.Sensors.Tests.Simulation;

/// <summary>A good frame of each serial sensor. The checksums were computed by another program.</summary>
internal static class SerialFrames
{
    public static byte[] Pms5003 => Convert.FromHexString("424D001C0009000E012C0008000D010E05DC01A4005000060002000197000389");

    /// <summary>Its id looks like the start of a frame.</summary>
    public static byte[] Sds011 => Convert.FromHexString("AAC07B002C01AAC012AB");

    public static byte[] Dsmr5 => Telegram("""
        /ABC5\METER-1

        1-3:0.2.8(50)
        0-0:96.1.1(4531)
        1-0:1.8.1(001234.560*kWh)
        1-0:1.8.2(000987.001*kWh)
        0-0:96.14.0(0002)
        1-0:1.7.0(00.318*kW)
        1-0:99.97.0(0)(0-0:96.7.19)
        1-0:32.7.0(229.8*V)
        0-2:24.1.0(003)
        0-2:24.2.1(260714093005S)(00321.070*m3)
        !D3CE
        """);

    public static byte[] Dsmr3 => Telegram("""
        /ABC3\METER-2

        1-0:1.8.1(04321.009*kWh)
        0-1:24.1.0(3)
        0-1:24.3.0(260105070000)(00)(60)(1)(0-1:24.2.1)(m3)
        (00077.500)
        !
        """);

    public static byte[] Telegram(string lines) => Encoding.ASCII.GetBytes((lines + "\n").ReplaceLineEndings("\r\n"));
}
