using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;

namespace EdgeNode.Cli.Setup;

/// <summary>
/// Makes a persistent key in a TPM 2.0, which OpenSSL's provider cannot do. It calls the TSS libraries that the provider itself needs.
/// Their structures pass through as opaque memory, made from and turned into the TPM's own wire format.
/// </summary>
internal sealed class Tpm : IDisposable
{
    public const string Remedy = "Check that it is there, that the package tpm2-openssl is installed, and that this user is in the group tss.";

    private const string PlaceVariable = "TPM2OPENSSL_TCTI";

    /// <summary>Left to themselves, the libraries would also try ports on this machine.</summary>
    private const string UsualPlace = "device:/dev/tpmrm0";

    private const string Esys = "libtss2-esys.so.0", Marshalling = "libtss2-mu.so.0", Loader = "libtss2-tctildr.so.0";
    private const uint Owner = 0x101, EmptyPassword = 0xFF, None = 0xFFF;
    private const uint HandleIsTaken = 0x14C;

    /// <summary>In the owner's range, past those that the TCG reserves for storage and endorsement keys.</summary>
    private const uint FirstHandle = 0x81020000;

    private const int MaxHandles = 256;
    private const int CoordinateBytes = 32;

    /// <summary>More than any of the structures needs.</summary>
    private const int StructureBytes = 4096;

    private static readonly Lazy<string> Place = new(SetEnvironment);

    private nint connection;
    private nint context;

    /// <summary>Tells the libraries where the TPM is, and returns that.</summary>
    public static string Prepare() => Place.Value;

    public static Tpm Connect()
    {
        if (!NativeLibrary.TryLoad(Esys, out _) || !NativeLibrary.TryLoad(Loader, out _))
        {
            throw new IOException("The libraries for a TPM are not installed. Run 'sudo apt install tpm2-openssl'.");
        }

        var tpm = new Tpm();
        if (OpenConnection(CString(Prepare()), out tpm.connection) != 0 || Initialize(out tpm.context, tpm.connection, 0) != 0)
        {
            tpm.Dispose();
            throw new IOException($"No TPM answers at {Prepare()}. {Remedy}");
        }

        return tpm;
    }

    /// <summary>Makes a P-256 signing key that cannot leave the TPM, and stores it at the first free handle.</summary>
    public (uint Handle, ECPoint PublicKey) CreateKey()
    {
        byte[] wire = Template();
        byte[] template = new byte[StructureBytes];
        byte[] empty = new byte[StructureBytes];
        nuint offset = 0;
        Require(UnmarshalPublic(wire, (nuint)wire.Length, ref offset, template), "take the key's template");
        Require(CreatePrimary(context, Owner, EmptyPassword, None, None, empty, template, empty, empty, out uint loaded, out nint made, 0, 0, 0), "make a key");
        try
        {
            offset = 0;
            Require(MarshalPublic(made, wire, (nuint)wire.Length, ref offset), "give the public key");
            return (Persist(loaded), new ECPoint { X = wire[^((2 * CoordinateBytes) + 2)..^(CoordinateBytes + 2)], Y = wire[^CoordinateBytes..] });
        }
        finally
        {
            Free(made);
            _ = FlushContext(context, loaded);
        }
    }

    public void RemoveKey(uint handle)
    {
        if (Find(context, handle, None, None, None, out uint stored) == 0)
        {
            _ = EvictControl(context, Owner, stored, EmptyPassword, None, None, handle, out _);
        }
    }

    public void Dispose()
    {
        if (context != 0)
        {
            CloseContext(ref context);
        }

        CloseConnection(ref connection);
    }

    /// <summary>A TPM2B_PUBLIC. The TPM derives the key from its own seed and the random point, which is kept nowhere.</summary>
    private static byte[] Template()
    {
        byte[] area =
        [
            0x00, 0x23, // ECC
            0x00, 0x0B, // named by SHA-256
            0x00, 0x04, 0x04, 0x72, // sign, noDA, userWithAuth, sensitiveDataOrigin, fixedParent, fixedTPM
            0x00, 0x00, // no policy
            0x00, 0x10, // no symmetric algorithm
            0x00, 0x18, 0x00, 0x0B, // ECDSA with SHA-256
            0x00, 0x03, // NIST P-256
            0x00, 0x10, // no key derivation
            0x00, CoordinateBytes, .. RandomNumberGenerator.GetBytes(CoordinateBytes),
            0x00, CoordinateBytes, .. RandomNumberGenerator.GetBytes(CoordinateBytes),
        ];
        return [0x00, (byte)area.Length, .. area];
    }

    private static string SetEnvironment()
    {
        string place = Environment.GetEnvironmentVariable(PlaceVariable) is { Length: > 0 } given ? given : UsualPlace;
        _ = SetVariable(CString(PlaceVariable), CString(place), overwrite: 1);

        // Or the libraries would fill the log at each try while the TPM is away.
        _ = SetVariable(CString("TSS2_LOG"), CString("all+none"), overwrite: 0);
        return place;
    }

    private static byte[] CString(string text) => Encoding.UTF8.GetBytes(text + '\0');

    private static void Require(uint result, string step)
    {
        if (result != 0)
        {
            throw new IOException($"The TPM at {Prepare()} did not {step}: error 0x{result:x}, which 'tpm2_rc_decode' explains. It needs room for one more key, and no owner password.");
        }
    }

    private uint Persist(uint loaded)
    {
        for (uint handle = FirstHandle; ; handle++)
        {
            uint result = EvictControl(context, Owner, loaded, EmptyPassword, None, None, handle, out _);
            if (result != HandleIsTaken || handle == FirstHandle + MaxHandles)
            {
                Require(result, "store the key");
                return handle;
            }
        }
    }

    [DllImport("libc", EntryPoint = "setenv")]
    private static extern int SetVariable(byte[] name, byte[] value, int overwrite);

    [DllImport(Loader, EntryPoint = "Tss2_TctiLdr_Initialize")]
    private static extern uint OpenConnection(byte[] place, out nint connection);

    [DllImport(Loader, EntryPoint = "Tss2_TctiLdr_Finalize")]
    private static extern void CloseConnection(ref nint connection);

    [DllImport(Marshalling, EntryPoint = "Tss2_MU_TPM2B_PUBLIC_Unmarshal")]
    private static extern uint UnmarshalPublic(byte[] wire, nuint size, ref nuint offset, [Out] byte[] structure);

    [DllImport(Marshalling, EntryPoint = "Tss2_MU_TPM2B_PUBLIC_Marshal")]
    private static extern uint MarshalPublic(nint structure, [Out] byte[] wire, nuint size, ref nuint offset);

    [DllImport(Esys, EntryPoint = "Esys_Initialize")]
    private static extern uint Initialize(out nint context, nint connection, nint version);

    [DllImport(Esys, EntryPoint = "Esys_Finalize")]
    private static extern void CloseContext(ref nint context);

    [DllImport(Esys, EntryPoint = "Esys_Free")]
    private static extern void Free(nint memory);

    [DllImport(Esys, EntryPoint = "Esys_CreatePrimary")]
    private static extern uint CreatePrimary(
        nint context, uint hierarchy, uint session1, uint session2, uint session3, byte[] sensitive, byte[] template, byte[] outsideInfo, byte[] registers,
        out uint loaded, out nint made, nint creationData, nint creationHash, nint creationTicket);

    [DllImport(Esys, EntryPoint = "Esys_EvictControl")]
    private static extern uint EvictControl(nint context, uint hierarchy, uint key, uint session1, uint session2, uint session3, uint handle, out uint stored);

    [DllImport(Esys, EntryPoint = "Esys_TR_FromTPMPublic")]
    private static extern uint Find(nint context, uint handle, uint session1, uint session2, uint session3, out uint stored);

    [DllImport(Esys, EntryPoint = "Esys_FlushContext")]
    private static extern uint FlushContext(nint context, uint loaded);
}
