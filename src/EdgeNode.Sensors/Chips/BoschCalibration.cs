using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using Iot.Device.Bmxx80;

namespace EdgeNode.Sensors.Chips;

/// <summary>
/// The binding reads several of a chip's signed calibration numbers as unsigned, and a negative one then gives readings that are wrong
/// and plausible. They are not public, so they are set by reflection. The names are constants, so the AOT compiler keeps what they name.
/// </summary>
internal static class BoschCalibration
{
    private const string Namespace = "Iot.Device.Bmxx80.CalibrationData.";
    private const string Assembly = ", Iot.Device.Bindings";

    public static Bme280 Mend(Bme280 chip)
    {
        ExtendSigns(chip, Type.GetType(Namespace + "Bme280CalibrationData" + Assembly, throwOnError: true)!, 12, "DigH4", "DigH5");
        return chip;
    }

    public static Bme680 Mend(Bme680 chip)
    {
        Type calibration = Type.GetType(Namespace + "Bme680CalibrationData" + Assembly, throwOnError: true)!;
        ExtendSigns(chip, calibration, 8, "DigT3", "DigP3", "DigP6", "DigP7");
        ExtendSigns(chip, calibration, 4, "RangeSwErr");
        return chip;
    }

    private static void ExtendSigns(Bmxx80Base chip, [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicProperties)] Type calibration, int bits, params string[] names)
    {
        object numbers = typeof(Bmxx80Base).GetField("_calibrationData", BindingFlags.Instance | BindingFlags.NonPublic)!.GetValue(chip)!;
        foreach (string name in names)
        {
            PropertyInfo number = calibration.GetProperty(name)!;
            int Extend(int unsigned) => unsigned << (32 - bits) >> (32 - bits);
            object held = number.GetValue(numbers)!;
            number.SetValue(numbers, held is sbyte narrow ? (sbyte)Extend(narrow) : (object)(short)Extend((short)held));
        }
    }
}
