<!--
  The bindings return their numbers as UnitsNet quantities, and the first use of one builds the tables of all 130, with their conversions
  and names. The drivers only take the number out, in the unit that the binding put it in, so the AOT binary goes without those tables.
  The tests read every chip through that binary.
-->
<linker>
  <assembly fullname="UnitsNet">
    <type fullname="UnitsNet.UnitsNetSetup"><method signature="System.Void .cctor()" body="stub" /></type>
    <type fullname="UnitsNet.Quantity"><method signature="System.Void .cctor()" body="stub" /></type>
    <type fullname="UnitsNet.Duration"><method signature="System.Void .cctor()" body="stub" /></type>
    <type fullname="UnitsNet.ElectricPotential"><method signature="System.Void .cctor()" body="stub" /></type>
    <type fullname="UnitsNet.ElectricResistance"><method signature="System.Void .cctor()" body="stub" /></type>
    <type fullname="UnitsNet.Illuminance"><method signature="System.Void .cctor()" body="stub" /></type>
    <type fullname="UnitsNet.Pressure"><method signature="System.Void .cctor()" body="stub" /></type>
    <type fullname="UnitsNet.RelativeHumidity"><method signature="System.Void .cctor()" body="stub" /></type>
    <type fullname="UnitsNet.Temperature"><method signature="System.Void .cctor()" body="stub" /></type>
    <type fullname="UnitsNet.VolumeConcentration"><method signature="System.Void .cctor()" body="stub" /></type>
  </assembly>
</linker>
