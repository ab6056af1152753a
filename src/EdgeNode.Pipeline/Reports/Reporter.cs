using System.Text.Json.Serialization;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Formats;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Pipeline.Proving;
using EdgeNode.Pipeline.Recording;
using EdgeNode.Pipeline.Verifying;
using EdgeNode.Proofs;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Reports;

/// <summary>What a report that was written says. <paramref name="Verdict"/> is that of <see cref="Sheet.Verdict"/>.</summary>
internal sealed record ReportSummary(string Device, string Stream, string From, string To, long Readings, string Verdict, bool Anchored)
{
    /// <summary>The readings of the range that came after the last anchor, at which the report ends.</summary>
    public long LeftOut { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? File { get; init; }
}

/// <summary>Makes a report: chooses its proof, verifies that, and writes the sheet from it.</summary>
internal sealed class Reporter(ReadingView store, StoredChain? chain, SignedProofs signed, DeclarationSettings declarations, TimeProvider time)
{
    /// <summary>A report may end at the last anchor in place of the time asked for, if that leaves out no more than this.</summary>
    private const long MaxShortfallNanos = 3600 * UnixNanos.PerSecond;

    /// <param name="request">The stream and range.</param>
    /// <param name="zone">Of the days, or null for the declared one.</param>
    /// <param name="unanchored">Whether to include what is only signed, even if little is.</param>
    /// <param name="output">Takes the file. Nothing is written to it before the sheet is made.</param>
    /// <param name="cancel">Ends the work.</param>
    public ReportSummary Write(ProofRequest request, TimeZoneInfo? zone, bool unanchored, Stream output, CancellationToken cancel)
    {
        long now = UnixNanos.From(time.GetUtcNow());
        bool endsInFuture = request.FromNanos < now && request.ToNanos > now && request.ToNanos != long.MaxValue;
        request = request with { Format = 2, ToNanos = endsInFuture ? now : request.ToNanos };
        ProofChoice choice = Choose(request, unanchored, now);
        using FileStream file = ScratchFile.Create();
        WithDoor(request, choice).WriteTo(file, cancel);
        file.Position = 0;
        var proof = Proof.VerifySigned(file, chain is null ? [] : [chain.Network]);
        var sheet = new Sheet(proof, zone ?? Inquiry.DeclaredZone(proof, proof.Stream));
        ReportFile.Write(sheet.ToHtml(), file, output);
        return new ReportSummary(
            request.Device.ToAddress(), request.Stream, UnixNanos.Format(sheet.Interval.StartNanos), UnixNanos.Format(sheet.Interval.EndNanos), sheet.Readings, sheet.Verdict, proof.IsAnchored)
        {
            LeftOut = choice.LeftOut,
        };
    }

    /// <summary>The door is the stream that <c>about.door</c> names, or else the one named "door". With no readings in the range it is left out.</summary>
    private Prover WithDoor(ProofRequest request, ProofChoice choice)
    {
        string door = (request.Device == store.Device ? declarations.For(request.Stream)?.Fields.GetValueOrDefault("about.door") : null) ?? "door";
        try
        {
            return choice.Prepare(request with { MoreStreams = [door] });
        }
        catch (UserException)
        {
            return choice.Prepare(request);
        }
    }

    /// <summary>An anchored proof if there is one of nearly all the range. Otherwise a signed one, so that no recent failure stays out of the report.</summary>
    private ProofChoice Choose(ProofRequest request, bool unanchored, long nowNanos)
    {
        var withUnanchored = new ProofChoice(signed.Prepare, LeftOut: 0);
        bool canSign = request.Device == store.Device;
        if (unanchored || chain is null)
        {
            return withUnanchored;
        }

        Prover anchored;
        try
        {
            anchored = new Prover(store, chain, request);
        }
        catch (NotAvailableException) when (canSign)
        {
            return withUnanchored;
        }

        long asOf = Math.Max(request.FromNanos, anchored.AsOfNanos ?? request.ToNanos);
        bool fallsShort = anchored.AsOfNanos is null || new Rules.Stretch(asOf, Math.Min(request.ToNanos, nowNanos)).Nanos > MaxShortfallNanos;
        if (fallsShort && anchored.LeftOut > 0 && canSign)
        {
            return withUnanchored;
        }

        long end = fallsShort || request.ToNanos == long.MaxValue ? request.ToNanos : Math.Min(request.ToNanos, asOf);
        return new ProofChoice(wanted => new Prover(store, chain, wanted with { ToNanos = end }), anchored.LeftOut);
    }

    /// <summary>How a report's proof is made, and how many readings of the range that leaves out.</summary>
    private sealed record ProofChoice(Func<ProofRequest, Prover> Prepare, long LeftOut);
}
