using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;

namespace EdgeNode.Chain.Scripts;

/// <summary>Neo's system calls. An id is the first four bytes of the SHA-256 of the name.</summary>
internal static class Syscalls
{
    public const uint CheckSig = 0x27B3E756;
    public const uint CheckMultisig = 0x3ADCD09E;
    public const uint ContractCall = 0x525B7D62;

    private static readonly Dictionary<uint, string> Names = new (string Group, string Calls)[]
    {
        ("Contract", "Call CallNative GetCallFlags CreateStandardAccount CreateMultisigAccount NativeOnPersist NativePostPersist"),
        ("Crypto", "CheckSig CheckMultisig"),
        ("Iterator", "Next Value"),
        ("Runtime", "Platform GetNetwork GetAddressVersion GetTrigger GetTime GetScriptContainer GetInvocationCounter GetRandom"),
        ("Runtime", "GetExecutingScriptHash GetCallingScriptHash GetEntryScriptHash LoadScript CheckWitness CurrentSigners"),
        ("Runtime", "Log Notify GetNotifications GasLeft BurnGas"),
        ("Storage", "GetContext GetReadOnlyContext AsReadOnly Get Find Put Delete Local.Get Local.Find Local.Put Local.Delete"),
    }.SelectMany(group => group.Calls.Split(' ').Select(call => $"System.{group.Group}.{call}")).ToDictionary(Id);

    public static uint Id(string name) => BinaryPrimitives.ReadUInt32LittleEndian(SHA256.HashData(Encoding.ASCII.GetBytes(name)));

    /// <summary>Null when Neo has no such call.</summary>
    public static string? Name(uint id) => Names.GetValueOrDefault(id);
}
