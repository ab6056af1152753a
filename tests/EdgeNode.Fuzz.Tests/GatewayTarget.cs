using EdgeNode.Chain;
using EdgeNode.Mqtt.Tests.Support;
using EdgeNode.Pipeline.Gateway;
using EdgeNode.Pipeline.Publishing;
using EdgeNode.Proofs;

namespace EdgeNode.Fuzz.Tests;

/// <summary>What devices and gateways say to each other. A message has one encoding, so it must write back as it was read.</summary>
internal static class GatewayTarget
{
    public static IEnumerable<byte[]> Seeds()
    {
        var chain = new MadeUpChain(validatorCount: 1);
        BatchMessage message = new SimulatedDevice(KeyPair.Generate()).Seal(5).From(3);
        IReadOnlyList<Receipt> receipts = chain.Anchor([message.Head], 0);
        return
        [
            (message with { Receipt = receipts[0] }).ToBytes(),
            new Request(message.Head, 3, Urgent: true).ToBytes(),
            new Reply(ReplyKind.Receipts, message.Head.Log, 3) { Text = "held", Handovers = [chain.HandOver()], Receipts = receipts }.ToBytes(),
        ];
    }

    public static bool Read(byte[] input)
    {
        if (input.AsSpan().StartsWith("ENRP"u8))
        {
            Reply reply = Reply.Parse(input);
            Assert.True(reply.Text.Length > Reply.MaxTextChars || reply.ToBytes().SequenceEqual(input));
        }
        else
        {
            Assert.Equal(input, Request.Begins(input) ? Request.Parse(input).ToBytes() : BatchMessage.Parse(input).ToBytes());
        }

        return true;
    }
}
