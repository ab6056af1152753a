"""Debian's pymodbus as two meters: 'modbus_server.py PORT' on loopback, or 'modbus_server.py DEVICE' on a serial line."""
import struct
import sys

from pymodbus.datastore import ModbusServerContext, ModbusSlaveContext, ModbusSparseDataBlock
from pymodbus.framer.rtu_framer import ModbusRtuFramer
from pymodbus.server import StartSerialServer, StartTcpServer


def registers(values):
    """Only these addresses exist, so a read across a gap is refused."""
    words = {}
    for address, packed in values.items():
        words.update(enumerate(struct.unpack(f">{len(packed) // 2}H", packed), address))
    return ModbusSparseDataBlock(words)


def floats(*values):
    return struct.pack(f">{len(values)}f", *values)


totals = {0x46: floats(49.98, 12345.67, 0.25), 0x156: floats(12345.92)}
one_phase = {0: floats(230.2), 6: floats(4.35), 0xC: floats(-998.1), 0x1E: floats(0.997), **totals}
three_phases = {0: floats(230.1, 231.2, 229.3, 1.1, 2.2, 3.3, 250, 500, 750), 0x1E: floats(0.91, 0.92, 0.93), 0x34: floats(1500), **totals}
holding = {100: struct.pack(">hHH", -45, 0x5678, 0x1234)}
units = {
    1: ModbusSlaveContext(ir=registers(one_phase), hr=registers(holding), zero_mode=True),
    2: ModbusSlaveContext(ir=registers(three_phases), zero_mode=True),
}
context = ModbusServerContext(units, single=False)
if sys.argv[1].isdigit():
    StartTcpServer(context=context, address=("127.0.0.1", int(sys.argv[1])), allow_reuse_address=True)
else:
    StartSerialServer(context=context, framer=ModbusRtuFramer, port=sys.argv[1], baudrate=9600)
