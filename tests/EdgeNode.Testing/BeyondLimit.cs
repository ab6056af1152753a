namespace EdgeNode.Testing;

/// <summary>A command whose input is beyond a stated limit, most often endless, and how it must be refused under a memory cap of 128 MB.</summary>
/// <param name="Script">Shell text, run in an empty folder.</param>
/// <param name="Status">The exit status.</param>
/// <param name="Cause">A part of the message.</param>
public sealed record BeyondLimit(string Script, int Status, string Cause)
{
    private const string Prelude = """
        cd "$1" && export EDGENODE_DATA="$1"
        edgenode() { prlimit --data=128000000 "$0" "$@"; }
        endless() { yes "$1" | tr -d '\n'; }
        some() { endless "$2" | head -c "$1"; }
        top() { printf 'time,a,b\n2024-03-12 23:00,4.5,1\n2024-03-12 23:10,4.6,'; }
        """;

    public static IReadOnlyDictionary<string, BeyondLimit> All { get; } = new Dictionary<string, BeyondLimit>
    {
        ["CSV line"] = new("(top; endless x) | edgenode import - --stream s", 2, "limit of 1048576 bytes"),
        ["CSV quote"] = new("(top; printf '\"'; yes | head -c 20000000) | edgenode import - --stream s", 2, "limit of 1048576 bytes"),
        ["CSV cell"] = new("(top; some 5000 x) | edgenode import - --stream s", 2, "limit of 4096 bytes"),
        ["CSV columns"] = new("(top; some 500000 1,) | edgenode import - --stream s", 2, "limit of 4096 columns"),
        ["CSV channels"] = new("(echo time,$(seq -s, -f c%g 2000); echo 1700000000,$(seq -s, 2000)) | edgenode import - --stream s", 2, "1024"),
        ["stream name"] = new("(top; echo 2) | edgenode import - --stream $(some 100000 x)", 2, "200 bytes"),
        ["telemetry file"] = new("printf 'ENTL\\1\\0' >f; truncate -s 2G f; edgenode decode f", 2, "too large"),
        ["telemetry name"] = new("printf 'ENTL\\1\\0\\1\\377\\377\\377\\377\\7' | edgenode decode -", 2, "above its limit"),
        ["telemetry group"] = new("printf 'ENTL\\1\\20\\377\\377\\377\\377\\7' | edgenode decode -", 2, "too many rows"),
        ["proof record"] = new("printf 'ENPF\\1\\1\\376\\0\\0\\0\\177' >f; truncate -s 3G f; edgenode verify f", 1, "2097152"),
        ["endless proof"] = new("yes | edgenode verify -", 1, "not an EdgeNode proof"),
        ["configuration"] = new("truncate -s 2G edgenode.toml; edgenode init", 2, "too large"),
        ["configuration nesting"] = new("(printf 'a = '; some 200000 [) >edgenode.toml; edgenode init", 2, "not valid TOML"),
        ["network file"] = new("truncate -s 2G f; edgenode verify f --network f", 2, "too large"),
        ["network file nesting"] = new("some 4000000 [ >f; edgenode verify f --network f", 2, "depth"),
        ["key"] = new("yes | edgenode key import -", 2, "too large"),
        ["chain item"] = new("yes | edgenode chain inspect -", 2, "too large"),
        ["script"] = new("endless 21 | edgenode script run -", 2, "too large"),
        ["script's item"] = new("edgenode script run 02ffffff7f88", 1, "FAULT"),
        ["backup"] = new("yes | edgenode restore -", 2, "not a whole EdgeNode backup"),
    };

    public async Task CheckAsync()
    {
        using var folder = new TempFolder();
        Outcome outcome = (await Child.RunAsync("sh", "-c", $"{Prelude}\n{Script}", Repository.EdgeNode, folder.Path)).Expect(Status);
        Xunit.Assert.Contains(Cause, outcome.Output + outcome.Errors, StringComparison.Ordinal);
    }
}
