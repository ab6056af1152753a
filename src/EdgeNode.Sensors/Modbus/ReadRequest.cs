namespace EdgeNode.Sensors.Modbus;

/// <summary>A connection to a Modbus server, for one read of a source.</summary>
internal interface IModbusLink : IDisposable
{
    /// <summary>Sends a request, and gives the reply that <see cref="ReadRequest.Check"/> has passed.</summary>
    byte[] Exchange(ReadRequest request);
}

/// <summary>A request for a run of registers. Its bytes and its reply's begin with the unit. The link adds TCP's header or RTU's CRC.</summary>
internal sealed record ReadRequest(byte Unit, byte Function, int Address, int Words)
{
    /// <summary>The unit, the function, and either the count of bytes that follow or the code of an exception.</summary>
    public const int ReplyHeaderBytes = 3;

    /// <summary>The protocol allows 125, and meters take fewer.</summary>
    private const int MaxWords = 32;

    private const byte ExceptionBit = 0x80;

    /// <summary>Joins registers that touch. It never reads across a gap, which many devices refuse.</summary>
    public static List<ReadRequest> Cover(byte unit, IEnumerable<Register> registers)
    {
        List<ReadRequest> requests = [];
        foreach (Register register in registers.OrderBy(register => (register.Function << 16) | register.Address))
        {
            int end = register.Address + register.Words;
            if (requests is [.., var last] && last.Function == register.Function && register.Address <= last.Address + last.Words && end - last.Address <= MaxWords)
            {
                requests[^1] = last with { Words = Math.Max(last.Words, end - last.Address) };
            }
            else
            {
                requests.Add(new ReadRequest(unit, register.Function, register.Address, register.Words));
            }
        }

        return requests;
    }

    /// <summary>How long a reply is, by its header.</summary>
    public static int ReplyBytes(ReadOnlySpan<byte> header) => ReplyHeaderBytes + (header[1] >= ExceptionBit ? 0 : header[2]);

    public static SensorException ForeignReply() => new("A reply came that belongs to another request.", "If it answers slowly, raise 'timeout'. Check that nothing else asks on this line.");

    public byte[] ToBytes() => [Unit, Function, (byte)(Address >> 8), (byte)Address, 0, (byte)Words];

    public bool Holds(Register register) => register.Function == Function && register.Address >= Address && register.Address + register.Words <= Address + Words;

    /// <summary>Throws unless the reply is this request's registers or an exception to it.</summary>
    public void Check(ReadOnlySpan<byte> reply)
    {
        bool fits = reply.Length >= ReplyHeaderBytes && reply.Length == ReplyBytes(reply) && reply[0] == Unit
            && (reply[1] == (Function | ExceptionBit) || (reply[1] == Function && reply[2] == 2 * Words));
        if (!fits)
        {
            throw ForeignReply();
        }
    }

    /// <summary>Adds one register of a checked reply. An exception fails only the registers that were asked for.</summary>
    public void AddTo(Sample sample, Register register, ReadOnlySpan<byte> reply)
    {
        if (reply[1] == Function)
        {
            register.AddTo(sample, reply[(ReplyHeaderBytes + (2 * (register.Address - Address)))..]);
            return;
        }

        string what = $"It answers the request for {register.Channel.Name} with exception {reply[2]}";
        sample.Fail(register.Channel, reply[2] switch
        {
            1 => new Fault($"{what}, illegal function.", "Check the register's 'table', or the 'preset'."),
            2 => new Fault($"{what}, illegal data address.", "Check the register's 'address', which counts from 0, and its 'table', or the 'preset'."),
            10 or 11 => new Fault($"{what}: the gateway cannot reach unit {Unit}.", "Check 'unit', and the wiring behind the gateway."),
            _ => new Fault($"{what}.", "The device's manual says what that means."),
        });
    }
}
