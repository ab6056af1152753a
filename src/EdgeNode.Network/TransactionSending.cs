using System.Security.Cryptography;
using EdgeNode.Chain;

namespace EdgeNode.Network;

/// <summary>A transaction that is in a verified block. That does not show that it succeeded.</summary>
/// <param name="Block">The block's header.</param>
/// <param name="Execution">What an RPC server says came of it. Null when there is none, or it does not say.</param>
internal sealed record Inclusion(Header Block, Execution? Execution);

/// <summary>Sends a transaction that calls a contract, and sees it into a block.</summary>
internal static class TransactionSending
{
    private const int FewestValidBlocks = 20;
    private const int MostValidBlocks = 5000;
    private const int ShortestValidMillis = 10_000;
    private const int PollsPerBroadcast = 5;

    /// <summary>The server may be a few blocks behind the peers.</summary>
    private const int PollsForExecution = 5;

    /// <summary>A transaction of one signer, valid from the client's tip on, with the network fee for its size.</summary>
    public static Transaction Prepare(this LightClient client, KeyPair key, WitnessScopes scope, byte[] script, long systemFee, FeePolicy fees)
    {
        uint validUntil = client.Tip.Index + (uint)Math.Clamp(ShortestValidMillis / client.Network.BlockMillis, FewestValidBlocks, MostValidBlocks);
        uint nonce = (uint)RandomNumberGenerator.GetInt32(int.MaxValue);
        Transaction With(long networkFee) => new(nonce, systemFee, networkFee, validUntil, [new Signer(key.ScriptHash, scope)], [], script);
        var placeholder = new Witness(Chain.Scripts.StandardScripts.Invocation([new byte[PublicKeys.SignatureSize]]), key.VerificationScript);
        int signedBytes = With(0).WithWitnesses(placeholder).ToArray().Length;
        return With(fees.NetworkFee(signedBytes)).SignedBy(key, client.Network.Magic);
    }

    /// <summary>Null when it has expired unpaid. Peers that fail are tried again until the caller stops, since it may still be paid for.</summary>
    /// <param name="client">The chain.</param>
    /// <param name="transaction">From <see cref="Prepare"/>.</param>
    /// <param name="madeAt">The verified height before it was first sent.</param>
    /// <param name="trouble">Told of a server's refusal, or of a failure of the peers.</param>
    /// <param name="stop">Ends the wait.</param>
    public static async Task<Inclusion?> DeliverAsync(this LightClient client, Transaction transaction, uint madeAt, Action<string> trouble, CancellationToken stop)
    {
        var search = new TransactionSearch(transaction, madeAt);
        Header? block = null;
        for (int polls = 0; block is null && !search.HasExpired; polls++)
        {
            try
            {
                if (polls % PollsPerBroadcast == 0)
                {
                    await client.BroadcastAsync(transaction, trouble, stop);
                }

                await Task.Delay(client.PollInterval, stop);
                await client.SyncAsync(stop);
                block = (await search.ContinueAsync(client, stop))?.Block.Header ?? search.LostIn;
            }
            catch (IOException error)
            {
                trouble(error.Message);
                await Task.Delay(TimeSpan.FromSeconds(1), stop);
            }
        }

        return block is null ? null : new Inclusion(block, await ExecutionAsync(client, transaction.Hash, stop));
    }

    private static async Task<Execution?> ExecutionAsync(LightClient client, Hash256 transaction, CancellationToken stop)
    {
        try
        {
            for (int polls = 0; client.Rpc is { } rpc && polls < PollsForExecution; polls++)
            {
                await Task.Delay(polls == 0 ? TimeSpan.Zero : client.PollInterval, stop);
                if (await rpc.ExecutionAsync(transaction, stop) is { } execution)
                {
                    return execution;
                }
            }
        }
        catch (IOException)
        {
            // The outcome is then unknown, as it is with no server.
        }

        return null;
    }
}
