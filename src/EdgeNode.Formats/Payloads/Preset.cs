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
            FailureMarks = FailureMark.Parse("temp=-327.68 temp=327.67 temp=655.35 hum=655.35"),

            // Not voltage, which is in mV from a battery and in V from a plug.
            Units = Pairs("temperature=°C device_temperature=°C local_temperature=°C humidity=% soil_moisture=% pressure=hPa battery=% "
                + "power=W current=A energy=kWh illuminance_lux=lx co2=ppm pm25=µg/m³ pm10=µg/m³"),
        }),
        new("tasmota", ["tele/+/SENSOR"], levels => levels[^1] is "SENSOR" or "STATE", new()
        {
            TimeField = "Time",
            TimeIsOptional = true,
            OnOff = true,
            NullIsFailed = true,
            FailureMarks = FailureMark.Parse("temp=-127 temp=-196.6"),
            Ignore = ["TempUnit", "PressureUnit", "SpeedUnit", "ENERGY.TotalStartTime"],
            UnitFields = Pairs("Temperature=TempUnit DewPoint=TempUnit Pressure=PressureUnit SeaPressure=PressureUnit"),
            Units = Pairs("Humidity=% Illuminance=lx CarbonDioxide=ppm ENERGY.Total=kWh ENERGY.Today=kWh ENERGY.Yesterday=kWh ENERGY.Power=W "
                + "ENERGY.ApparentPower=VA ENERGY.ReactivePower=var ENERGY.Voltage=V ENERGY.Current=A ENERGY.Frequency=Hz"),
        }),
        new("shelly-gen1", ["shellies/#"], levels => levels.Length > 2 && levels[^1] is not ("command" or "set" or "announce" or "info" or "online"), new()
        {
            Stream = new("{1}/{2}"),
            Channel = new("{3-}"),
            FailureMarks = FailureMark.Parse("temp=999 tmp=999 hum=999 tC=999 tF=999 battery=-1"),
            OnOff = true,

            // Not sensor/temperature, whose scale is a setting of the device, nor energy, which differs by model.
            Units = Pairs("power=W voltage=V current=A humidity=% battery=% lux=lx temperature_f=°F"),
        }),
        new("shelly", ["+/events/rpc"], levels => levels is [.., "events", "rpc"], new()
        {
            Path = "params",
            NullIsFailed = true,
            TimeField = "params.ts",
            TimeIsOptional = true,
            Ignore = ["events", "id", "source", "by_minute", "minute_ts", "sys", "wifi", "cloud", "mqtt", "ws", "ble"],
            Units = Pairs("tC=°C tF=°F rh=% apower=W act_power=W aprt_power=VA voltage=V current=A freq=Hz total=Wh percent=% V=V lux=lx "
                + string.Join(' ', ((string[])["a", "b", "c", "n", "total"]).Select(phase =>
                    $"{phase}_act_power=W {phase}_aprt_power=VA {phase}_voltage=V {phase}_current=A {phase}_freq=Hz {phase}_total_act_energy=Wh {phase}_total_act_ret_energy=Wh"))),
        }),
        new("esphome", ["+/sensor/+/state", "+/binary_sensor/+/state"], levels => levels is [_, _, _, "state"] or [_, _, .., "sensor" or "binary_sensor", _, "state"], new()
        {
            Stream = new("{1}") { FromLevels = levels => string.Join('/', levels[..^3]) },
            Channel = new("{3}") { FromLevels = levels => levels[^2] },
            OnOff = true,
        }),
        new("rtl_433", ["rtl_433/+/events"], levels => levels[^1] == "events" || !levels.AsSpan().ContainsAny(["devices", "states", "status", "availability"]), new()
        {
            Identity = ["model", "id", "channel"],
            TimeField = "time",
            TimeIsOptional = true,
            Ignore = ["mic", "mod", "protocol"],
            LinkChannels = ["rssi", "snr", "noise", "freq", "freq1", "freq2"],
            Units = Pairs("temperature_C=°C temperature_F=°F humidity=% moisture=% pressure_hPa=hPa pressure_kPa=kPa rain_mm=mm rain_in=in "
                + "wind_avg_km_h=km/h wind_max_km_h=km/h wind_avg_m_s=m/s wind_max_m_s=m/s wind_dir_deg=° light_lux=lx battery_mV=mV power_W=W"),
        }),
        new("ttn", ["v3/+/devices/+/up"], levels => levels[^1] == "up", new()
        {
            Path = "uplink_message.decoded_payload",
            TimeField = "received_at",
            FailureMarks = FailureMark.Parse("temp=327.67 temp=-327.68 temp=3276.7 temp=-127"),
        }),
        new("openmqttgateway", ["home/+/BTtoMQTT/+"], levels => levels[^1] is not ("config" or "LWT" or "version") && !levels.Contains("commands"), new()
        {
            QuotedNumbers = true,
            LinkChannels = ["rssi", "distance", "txpower", "adv_type", "cidc", "acts", "cont", "track", "prmac", "encr"],
            Ignore = ["id", "mac", "mac_type", "name", "brand", "model", "model_id", "type", "manufacturerdata", "servicedata", "servicedatauuid"],
            Units = Pairs("tempc=°C tempf=°F hum=% moi=% batt=% volt=V lux=lx pres=hPa rssi=dBm"),
        }),
    ];

    // A device's name may itself have levels, and a command may name an attribute after "set".
    private static bool IsZigbeeDevice(string[] levels) => levels[^1] != "availability" && !levels.AsSpan(1).ContainsAny("bridge", "set", "get");

    private static Dictionary<string, string> Pairs(string text) => text.Split(' ').Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]);
}
