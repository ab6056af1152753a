using EdgeNode.Chain;
using EdgeNode.Formats;
using EdgeNode.Mqtt;
using EdgeNode.Pipeline.Publishing;
using EdgeNode.Proofs;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Gateway;

internal enum Refusal
{
    /// <summary>The device is not allowed.</summary>
    Stranger,

    /// <summary>The message cannot be read, has been changed, or is not signed by its device.</summary>
    Invalid,

    /// <summary>The gateway holds these batches already.</summary>
    Replay,

    Fork,
}

/// <summary>A gateway's checks, in order: is the device allowed, did it sign, and does its head continue its last. Not thread-safe.</summary>
internal sealed class Admission(
    ReadingView store, StateView state, AnchoringView anchoring, AllowedDevices allowed, ReceiptTrust trust, Replies replies, LogThrottle warnings, TimeProvider time)
{
    private Copies? copies;

    public Copies Copies => copies ??= new Copies(store, state, anchoring, time);

    public Dictionary<Refusal, long> Refused { get; } = [];

    public Dictionary<Hash160, DateTimeOffset> LastHeard { get; } = [];

    /// <summary>After the store has failed. Whatever is lost with this, the devices are asked for again.</summary>
    public void Forget() => copies = null;

    /// <summary>Takes batches into the copy. Returns a request, if the message is one and the copy has all that it covers.</summary>
    /// <param name="sender">The address in the message's topic, to which a broker's access rules can tie a login.</param>
    /// <param name="payload">The message.</param>
    public Request? Take(string sender, ReadOnlySpan<byte> payload)
    {
        try
        {
            if (Request.Begins(payload))
            {
                Request request = Request.Parse(payload);
                return Admits(sender, request.Head) && IsHeld(request.Head) ? request : null;
            }

            BatchMessage message = BatchMessage.Parse(payload);
            if (Admits(sender, message.Head))
            {
                Offer(message);
            }
        }
        catch (InvalidDataException error)
        {
            Count(Refusal.Invalid);
            warnings.Warn($"The gateway refused a message from {Names.Quote(sender)}. {error.Message}");
        }

        return null;
    }

    private void Count(Refusal refusal) => Refused[refusal] = Refused.GetValueOrDefault(refusal) + 1;

    private bool Admits(string sender, Head head)
    {
        Hash160 device = head.Log.Device;
        if (sender != device.ToAddress())
        {
            throw new InvalidDataException($"It holds a head of another device, {device.ToAddress()}.");
        }

        if (device == store.Device || !allowed.Current.Contains(device))
        {
            Count(Refusal.Stranger);
            warnings.Warn($"The gateway refused {sender}: it is not among the allowed devices. If it is yours, add it to 'devices' under [gateway].");
            replies.Send(device, () => new Reply(ReplyKind.Refused, head.Log, 0) { Text = $"{sender} is not among its allowed devices" });
            return false;
        }

        if (head.Check() is { IsValid: false } verdict)
        {
            throw new InvalidDataException($"Its head is not signed by the device: {verdict.Cause}.");
        }

        if (head.Size == 0 || (Copies.Find(head.Log) is null && Copies.LogsOf(device) >= Copies.MaxLogsPerDevice))
        {
            throw new InvalidDataException($"Its head is of an empty log, or of one beyond the limit of {Copies.MaxLogsPerDevice} for a device.");
        }

        LastHeard[device] = time.GetUtcNow();
        return true;
    }

    private bool IsHeld(Head head)
    {
        HeadComparison comparison = Copies.Compare(head);
        AnswerMismatch(head, comparison);
        return comparison == HeadComparison.Held;
    }

    private void Offer(BatchMessage message)
    {
        Head head = message.Head;
        long? held = Copies.Find(head.Log)?.Head.Size;
        HeadComparison comparison = Copies.Offer(HasValidReceipt(message) ? message : message with { Receipt = null });
        AnswerMismatch(head, comparison);
        if (comparison == HeadComparison.Held)
        {
            Count(Refusal.Replay);
        }
        else if (comparison == HeadComparison.Added && held is null && Copies.LogsOf(head.Log.Device) > 1)
        {
            warnings.Warn($"Device {head.Log.Device.ToAddress()} has begun another log, {head.Log}, as after the loss or a restore of its card. Its earlier batches are kept.");
        }
        else if (comparison == HeadComparison.Added && message.Before.Size > held)
        {
            warnings.Warn($"Device {head.Log.Device.ToAddress()} no longer has batches {held} to {message.Before.Size - 1}, so its head could not be checked against its last.");
        }
    }

    private bool HasValidReceipt(BatchMessage message)
    {
        try
        {
            if (message.Receipt is { } receipt)
            {
                trust.Check(receipt);
            }

            return true;
        }
        catch (ProofException)
        {
            // It may be of another network. The batches are still the device's, and get an anchor from here.
            return false;
        }
    }

    /// <summary>Asks for the batches that are missing, or reports a fork.</summary>
    private void AnswerMismatch(Head head, HeadComparison comparison)
    {
        if (comparison == HeadComparison.Ahead)
        {
            replies.SendUnlessJustSent(new Reply(ReplyKind.Wanted, head.Log, Copies.Find(head.Log)?.Head.Size ?? store.FindLog(head.Log)?.Size ?? 0));
        }
        else if (comparison == HeadComparison.Forked)
        {
            var fork = new LogFork(Copies.Find(head.Log)!.Head, head);
            Count(Refusal.Fork);
            replies.SendUnlessJustSent(fork.Reply);
            if (state.Read(fork.StateName) is null)
            {
                state.Write(new StateChange(fork.StateName, fork.ToBytes()));
                replies.Report(fork);
            }
        }
    }
}
