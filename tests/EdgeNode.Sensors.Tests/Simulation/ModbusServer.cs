namespace EdgeNode.Sensors.Tests.Simulation;

/// <summary>Starts Debian's pymodbus with the meters of <c>modbus_server.py</c>.</summary>
internal static class ModbusServer
{
    /// <param name="place">A port on loopback, or a serial device.</param>
    public static Child Start(string place)
    {
        Prerequisite.Require(Directory.Exists("/usr/lib/python3/dist-packages/pymodbus"), "Debian's python3-pymodbus");
        return Child.Start("/usr/bin/python3", Path.Combine(Repository.Root, "tests/EdgeNode.Sensors.Tests/Simulation/modbus_server.py"), place);
    }
}
