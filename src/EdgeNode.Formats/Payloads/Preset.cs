namespace EdgeNode.Formats.Payloads;

/// <summary>What is known of one kind of sender.</summary>
/// <param name="Name">The value of the <c>preset</c> key.</param>
/// <param name="Topics">Where it publishes unless told otherwise.</param>
/// <param name="IsReading">Whether a topic, split into levels, carries readings.</param>
/// <param name="Payload">How to read them.</param>
internal sealed record Preset(string Name, string[] Topics, Func<string[], bool> IsReading, PayloadSettings Payload)
{
    public static IReadOnlyList<Preset> All { get; } =
    [
        new("zigbee2mqtt", ["zigbee2mqtt/#"], IsZigbeeDevice, new()
        {
            TimeField = "last_seen",
            TimeIsOptional = true,
            OnOff = true,
            Ignore = ["device", "update", "elapsed"],

            // Not voltage, which is in mV from a battery and in V from a plug.
            Units = Pairs("temperature=°C device_temperature=°C local_temperature=°C humidity=% soil_moisture=% pressure=hPa battery=% "
                + "power=W current=A energy=kWh illuminance_lux=lx co2=ppm pm25=µg/m³ pm10=µg/m³"),
        }),
        new("tasmota", ["tele/+/SENSOR"], levels => levels[^1] is "SENSOR" or "STATE", new()
        {
            TimeField = "Time",
            TimeIsOptional = true,
            OnOff = true,
            Ignore = ["TempUnit", "PressureUnit", "SpeedUnit", "ENERGY.TotalStartTime"],
            UnitFields = Pairs("Temperature=TempUnit DewPoint=TempUnit Pressure=PressureUnit SeaPressure=PressureUnit"),
            Units = Pairs("Humidity=% Illuminance=lx CarbonDioxide=ppm ENERGY.Total=kWh ENERGY.Today=kWh ENERGY.Yesterday=kWh ENERGY.Power=W "
                + "ENERGY.ApparentPower=VA ENERGY.ReactivePower=var ENERGY.Voltage=V ENERGY.Current=A ENERGY.Frequency=Hz"),
        }),
        new("shelly-gen1", ["shellies/#"], levels => levels.Length > 2 && levels[^1] is not ("command" or "set" or "announce" or "info" or "online"), new()
        {
            Stream = new("{1}/{2}"),
            Channel = new("{3-}"),
            OnOff = true,

            // Not sensor/temperature, whose scale is a setting of the device, nor energy, which differs by model.
            Units = Pairs("power=W voltage=V current=A humidity=% battery=% lux=lx temperature_f=°F"),
        }),
        new("shelly", ["+/events/rpc"], levels => levels is [.., "events", "rpc"], new()
        {
            Path = "params",
            TimeField = "params.ts",
            TimeIsOptional = true,
            Ignore = ["events", "id", "source", "by_minute", "minute_ts", "sys", "wifi", "cloud", "mqtt", "ws", "ble"],
            Units = Pairs("tC=°C tF=°F rh=% apower=W act_power=W aprt_power=VA voltage=V current=A freq=Hz total=Wh percent=% V=V lux=lx"),
        }),
        new("esphome", ["+/sensor/+/state", "+/binary_sensor/+/state"], levels => levels is [_, _, _, "state"], new()
        {
            Stream = new("{1}"),
            Channel = new("{3}"),
            OnOff = true,
        }),
        new("rtl_433", ["rtl_433/+/events"], levels => levels[^1] == "events", new()
        {
            Identity = ["model", "id", "channel"],
            TimeField = "time",
            TimeIsOptional = true,
            Ignore = ["mic", "mod", "protocol"],
            Units = Pairs("temperature_C=°C temperature_F=°F humidity=% moisture=% pressure_hPa=hPa pressure_kPa=kPa rain_mm=mm rain_in=in "
                + "wind_avg_km_h=km/h wind_max_km_h=km/h wind_avg_m_s=m/s wind_max_m_s=m/s wind_dir_deg=° light_lux=lx battery_mV=mV power_W=W"),
        }),
        new("ttn", ["v3/+/devices/+/up"], levels => levels[^1] == "up", new()
        {
            Path = "uplink_message.decoded_payload",
            TimeField = "received_at",
        }),
        new("openmqttgateway", ["home/+/BTtoMQTT/+"], levels => levels[^1] is not ("config" or "LWT" or "version") && !levels.Contains("commands"), new()
        {
            QuotedNumbers = true,
            Ignore = ["id", "mac", "mac_type", "name", "brand", "model", "model_id", "type", "manufacturerdata", "servicedata", "servicedatauuid"],
            Units = Pairs("tempc=°C tempf=°F hum=% moi=% batt=% volt=V lux=lx pres=hPa rssi=dBm"),
        }),
    ];

    // A device's name may itself have levels, and a command may name an attribute after "set".
    private static bool IsZigbeeDevice(string[] levels) => levels[^1] != "availability" && !levels.AsSpan(1).ContainsAny("bridge", "set", "get");

    private static Dictionary<string, string> Pairs(string text) => text.Split(' ').Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]);
}
