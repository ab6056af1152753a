using System.Text.Json.Nodes;

namespace EdgeNode.Inspector.Tests;

/// <summary>Someone with a trust root, to whom proofs are handed: a made-up chain, its network file, and the command line.</summary>
internal sealed class Inspector : IDisposable
{
    public const long Minute = 60 * UnixNanos.PerSecond;
    public const long Hour = 60 * Minute;
    public const long Day = 24 * Hour;

    /// <summary>Monday, 2 March 2026, 00:00 UTC.</summary>
    public const long Monday = 1_772_409_600 * UnixNanos.PerSecond;

    public static readonly Channel[] Fridge = [new("temperature", "°C"), new("humidity", "%")];

    public Inspector(int validators = 4)
    {
        Chain = new MadeUpChain(validatorCount: validators);
        Builder = new ProofBuilder(Chain);
        Trust(Chain.Network);
    }

    public TempFolder Files { get; } = new();

    public MadeUpChain Chain { get; }

    public ProofBuilder Builder { get; }

    public string NetworkPath => Files["network.json"];

    public string ProofPath => Files["fridge.proof"];

    /// <summary>Rows ten minutes apart, from temperatures written with spaces between: <c>_</c> is missing and <c>!</c> a failed read.</summary>
    public static IEnumerable<(long, Value[])> Rows(int firstMinute, string temperatures) => temperatures.Split(' ').Select((text, i) => (
        Monday + ((firstMinute + (10 * i)) * Minute),
        new[] { text == "_" ? default : text == "!" ? Value.Failed : Value.TryParseNumber(text, out Value number) ? number : Value.FromText(text), Value.Number(40) }));

    public void Trust(NetworkFile network) => File.WriteAllText(NetworkPath, network.ToJson());

    public ProofBuilder Seal(int firstMinute, string temperatures, TimeOrigin origin = TimeOrigin.SyncedClock, bool hidden = false) =>
        Builder.Seal(Fridge, Rows(firstMinute, temperatures), origin, hidden);

    public ProofBuilder Anchor(int minute) => Builder.Anchor(Monday + (minute * Minute));

    public void Receive(byte[]? proof = null) => File.WriteAllBytes(ProofPath, proof ?? Builder.Complete());

    public Task<Outcome> VerifyAsync(params string[] options) => Child.RunAsync(Repository.EdgeNode, ["verify", ProofPath, "--network", NetworkPath, .. options]);

    /// <summary>The command's verdict in the form of <see cref="VerifierPage.VerdictAsync"/>. The exit status must go with it.</summary>
    public async Task<string> VerdictAsync(params string[] options)
    {
        Outcome outcome = await VerifyAsync([.. options, "--json"]);
        JsonNode json = outcome.Json;
        outcome.Expect((bool)json["authentic"]! && (bool?)json["rulesMet"] != false ? 0 : 1);
        return (string?)json["fault"] ?? string.Join(", ", [
            "authentic",
            .. json["rules"]!.AsArray().Select(rule => $"{rule!["kind"]} {rule["met"]} {rule["breachCount"]}"),
            .. json["warnings"]!.AsArray().Select(warning => $"{warning!["kind"]}")]);
    }

    public void Dispose()
    {
        Builder.Dispose();
        Files.Dispose();
    }
}
