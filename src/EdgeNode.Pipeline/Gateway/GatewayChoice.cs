using System.Security.Cryptography;
using System.Text;

namespace EdgeNode.Pipeline.Gateway;

/// <summary>
/// Which gateway a device uses. Each device ranks the gateways by a hash of both addresses, so a fleet spreads evenly with no
/// word between gateways, and when one goes only its own devices move. Thread-safe.
/// </summary>
/// <param name="device">The device's address.</param>
/// <param name="listed">The only gateways that it may use, or none for any that announces itself.</param>
internal sealed class GatewayChoice(string device, IReadOnlyList<string> listed)
{
    public const int MaxGateways = 1024;

    private readonly Dictionary<string, Presence> known = listed.Distinct().ToDictionary(gateway => gateway, _ => new Presence(false, 0));
    private int failures;

    /// <summary>With none online it is one that was, for which the broker may keep messages.</summary>
    public string? Current { get; private set; } = listed.MinBy(gateway => Rank(device, gateway));

    public bool IsOnline
    {
        get
        {
            lock (known)
            {
                return Current is not null && known[Current].Online;
            }
        }
    }

    public static string Rank(string device, string gateway) => Convert.ToHexString(SHA256.HashData(Encoding.ASCII.GetBytes(device + gateway)));

    /// <summary>Notes an announcement, and says whether the device should now speak to its gateway anew.</summary>
    public bool Note(string gateway, bool online)
    {
        lock (known)
        {
            if (!known.TryGetValue(gateway, out Presence? before) && (listed.Count > 0 || known.Count >= MaxGateways))
            {
                return false;
            }

            known[gateway] = new Presence(online, online && before?.Online == true ? before.FailureNumber : 0);
            return Choose() || (online && gateway == Current);
        }
    }

    /// <summary>Puts a gateway behind all others, until it comes online anew or they have failed too. Says whether the choice changed.</summary>
    public bool Fail(string gateway)
    {
        lock (known)
        {
            failures++;
            known[gateway] = known[gateway] with { FailureNumber = failures };
            return Choose();
        }
    }

    /// <summary>Whether a gateway has failed this device before.</summary>
    public bool HasFailed(string gateway)
    {
        lock (known)
        {
            return known[gateway].FailureNumber > 0;
        }
    }

    private bool Choose()
    {
        string? before = Current;
        Current = known.OrderBy(item => !item.Value.Online).ThenBy(item => item.Value.FailureNumber).ThenBy(item => Rank(device, item.Key), StringComparer.Ordinal).First().Key;
        return Current != before;
    }

    /// <summary><paramref name="FailureNumber"/> is 0 for one that has not failed, and higher the later it failed.</summary>
    private sealed record Presence(bool Online, int FailureNumber);
}
