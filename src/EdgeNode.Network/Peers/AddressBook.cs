using System.Net;
using System.Net.Sockets;

namespace EdgeNode.Network.Peers;

/// <summary>Whom to dial next: the configured peers, and a bounded number that peers have named. Not thread-safe.</summary>
internal sealed class AddressBook(IEnumerable<string> configured, TimeProvider time)
{
    public const int MaxLearned = 128;

    /// <summary>So that no one peer fills the book.</summary>
    public const int MaxLearnedAtOnce = 16;

    private const int FailuresToForget = 3;

    private static readonly TimeSpan LongestBackOff = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan Ban = TimeSpan.FromHours(1);

    private static readonly IPNetwork[] Private = [.. new[] { "10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "100.64.0.0/10", "fc00::/7" }.Select(IPNetwork.Parse)];
    private static readonly IPNetwork[] NoHost = [.. new[] { "0.0.0.0/8", "169.254.0.0/16", "224.0.0.0/3" }.Select(IPNetwork.Parse)];
    private static readonly IPNetwork GlobalV6 = IPNetwork.Parse("2000::/3");

    private readonly List<Entry> entries = [.. configured.Distinct().Shuffle().Select(address => new Entry(address, IsConfigured: true) { IsProven = true })];
    private readonly long opened = time.GetTimestamp();
    private long dials;

    private enum Scope
    {
        None,
        Loopback,
        Private,
        Public,
    }

    public IReadOnlyList<Entry> Entries => entries;

    /// <summary>The addresses that peers have named, those that have served well first.</summary>
    public IEnumerable<string> Learned => entries.Where(entry => !entry.IsConfigured).OrderBy(entry => !entry.IsProven).Select(entry => entry.Address);

    public bool WantsMore => LearnedCount < MaxLearned / 4;

    private int LearnedCount => entries.Count(entry => !entry.IsConfigured);

    private TimeSpan Now => time.GetElapsedTime(opened);

    /// <summary>
    /// The address that has waited longest, or null when all are in use or backed off. Every other one is taken from those that
    /// were configured or have served well, so that a flood of made-up addresses cannot crowd them out.
    /// </summary>
    public string? Next(Func<string, bool> skip)
    {
        Entry? next = entries.Where(entry => entry.NotBefore <= Now && !skip(entry.Address))
            .OrderBy(entry => dials % 2 == 0 && !entry.IsProven).ThenBy(entry => entry.LastDial).FirstOrDefault();
        next?.LastDial = ++dials;
        return next?.Address;
    }

    /// <summary>A peer may name only addresses of its own kind: a public one cannot send us into the local network, nor a local one out of it.</summary>
    public void Learn(IPAddress sender, IEnumerable<IPEndPoint> named)
    {
        int room = Math.Min(MaxLearnedAtOnce, MaxLearned - LearnedCount);
        entries.AddRange([.. named.Where(node => ScopeOf(node.Address) is not Scope.None and var scope && scope == ScopeOf(sender))
            .Select(node => node.ToString()).Except(entries.Select(entry => entry.Address)).Shuffle().Take(room).Select(address => new Entry(address, IsConfigured: false))]);
    }

    /// <summary>Takes back what was <see cref="Learned"/> in an earlier run.</summary>
    public void Restore(IEnumerable<string> learned) =>
        entries.AddRange([.. learned.Except(entries.Select(entry => entry.Address)).Take(MaxLearned).Select(address => new Entry(address, IsConfigured: false))]);

    /// <summary>The addresses that are worth another try, and whose back-off ends within a time.</summary>
    public IEnumerable<string> ToRedial(TimeSpan within) => entries.Where(entry => entry.IsWorthRedialling && entry.NotBefore < Now + within).Select(entry => entry.Address);

    public void Served(string address)
    {
        if (Find(address) is { } entry && entry.NotBefore <= Now)
        {
            entry.IsProven = true;
            entry.Failures = 0;
            entry.Problem = null;
            entry.IsWorthRedialling = false;
        }
    }

    /// <summary>Backs off from an address: for twice as long as the last time, or for an hour when it sent something invalid.</summary>
    public void Failed(string address, Exception reason)
    {
        if (Find(address) is not { } entry)
        {
            return;
        }

        entry.Problem = reason.Message;
        entry.IsProven = entry.IsConfigured;

        // A node that is full resets the link for as long as it is. One that does not listen gets a second try, and no more.
        entry.IsWorthRedialling = reason is RedialException or SocketException { SocketErrorCode: SocketError.ConnectionReset }
            || (entry.Failures == 0 && reason is SocketException { SocketErrorCode: SocketError.ConnectionRefused });
        double seconds = Math.Min(Math.Pow(2, entry.Failures), LongestBackOff.TotalSeconds);
        entry.Failures++;
        entry.NotBefore = Now + (reason is InvalidDataException ? Ban : TimeSpan.FromSeconds(seconds));
        if (!entry.IsConfigured && entry.Failures >= FailuresToForget)
        {
            entries.Remove(entry);
        }
    }

    /// <summary>Ends the back-off of the configured peers, for a user who has just mended something.</summary>
    public void ClearPenalties()
    {
        foreach (Entry entry in entries.Where(entry => entry.IsConfigured))
        {
            entry.NotBefore = default;
            entry.Failures = 0;
        }
    }

    private static Scope ScopeOf(IPAddress address) =>
        IPAddress.IsLoopback(address) ? Scope.Loopback
        : Private.Any(range => range.Contains(address)) ? Scope.Private
        : (address.AddressFamily == AddressFamily.InterNetwork ? !NoHost.Any(range => range.Contains(address)) : GlobalV6.Contains(address)) ? Scope.Public
        : Scope.None;

    private Entry? Find(string address) => entries.Find(entry => entry.Address == address);

    internal sealed record Entry(string Address, bool IsConfigured)
    {
        public bool IsProven { get; set; }

        public bool IsWorthRedialling { get; set; }

        public int Failures { get; set; }

        public long LastDial { get; set; }

        public TimeSpan NotBefore { get; set; }

        public string? Problem { get; set; }
    }
}
