using Neo.VM;
using static Neo.VM.OpCode;

namespace EdgeNode.Chain.Scripts;

/// <summary>What instructions cost, in units. A network's execution fee factor turns units into datoshi.</summary>
internal static class Prices
{
    public const long SignatureCheck = 32_768;

    /// <summary>The factor that a network starts with.</summary>
    public const int DefaultFactor = 30;

    /// <summary>The 1.5 GAS that a witness may use, at the default factor.</summary>
    public const long MaxWitnessUnits = 150_000_000 / DefaultFactor;

    /// <summary>Two pushes and a signature check.</summary>
    public const long SingleKeyWitness = 8 + 8 + SignatureCheck;

    public static long Of(OpCode opcode) => opcode switch
    {
        ABORT or ABORTMSG or RET or SYSCALL => 0,
        <= PUSHINT64 or PUSHT or PUSHF or PUSHNULL or (>= PUSHM1 and <= NOP) or ASSERT or ASSERTMSG => 1,
        (>= JMP and <= JMPLE_L) or DEPTH or DROP or NIP or DUP or OVER or PICK or TUCK or SWAP or ROT or REVERSE3 or REVERSE4 => 2,
        (>= LDSFLD0 and <= STARG) or ISNULL or ISTYPE => 2,
        PUSHINT128 or PUSHINT256 or PUSHA or (>= TRY and <= ENDFINALLY) or INVERT or (>= SIGN and <= DEC) or NOT or NZ or SIZE => 4,
        PUSHDATA1 or AND or OR or XOR or (>= ADD and <= MOD) or SHL or SHR or BOOLAND or BOOLOR or (>= NUMEQUAL and <= WITHIN) or NEWMAP => 8,
        XDROP or CLEAR or ROLL or REVERSEN or INITSSLOT or NEWARRAY0 or NEWSTRUCT0 or KEYS or REMOVE or CLEARITEMS or POPITEM => 16,
        EQUAL or NOTEQUAL or MODMUL => 32,
        INITSLOT or POW or SQRT or HASKEY or PICKITEM => 64,
        NEWBUFFER => 256,
        PUSHDATA2 or CALL or CALL_L or CALLA or THROW or NEWARRAY or NEWARRAY_T or NEWSTRUCT => 512,
        MEMCPY or CAT or SUBSTR or LEFT or RIGHT or MODPOW or PACKMAP or PACKSTRUCT or PACK or UNPACK => 2048,
        PUSHDATA4 => 4096,
        VALUES or APPEND or SETITEM or REVERSEITEMS or CONVERT => 8192,
        _ => 32_768, // CALLT
    };
}
