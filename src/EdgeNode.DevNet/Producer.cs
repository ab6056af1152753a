using Akka.Actor;
using Neo;
using Neo.Cryptography;
using Neo.Ledger;
using Neo.Network.P2P.Payloads;
using Neo.SmartContract.Native;

namespace EdgeNode.DevNet;

/// <summary>
/// Stands where consensus would: signs blocks of the transactions that the reference node has admitted, and hands them to it.
/// A header's nonce is the number of the set that it names, so a restart finds who signs next in the chain itself.
/// </summary>
internal sealed class Producer(NeoSystem system, Identity identity, RunOptions options)
{
    private const int PrefillChunk = 1000;

    private readonly Lock gate = new();
    private Task turn = Task.CompletedTask;

    public static TimeSpan Timeout { get; } = TimeSpan.FromMinutes(2);

    public uint Height => NativeContract.Ledger.CurrentIndex(system.StoreView);

    private static ulong NowMillis => (ulong)DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();

    private Header Tip => NativeContract.Ledger.GetHeader(system.StoreView, Height)!;

    /// <summary>Grows the chain to the height asked for, with times that end now and handovers spread evenly.</summary>
    public async Task PrefillAsync(CancellationToken stop)
    {
        long height = options.Handovers > 0 ? Math.Max(options.Prefill, options.Handovers + 1) : options.Prefill;
        HashSet<long> handovers = [.. Enumerable.Range(1, options.Handovers).Select(nth => nth * height / (options.Handovers + 1))];
        long now = (long)NowMillis;
        Task imported = Task.CompletedTask;
        for (Header tip = Tip; tip.Index < height && !stop.IsCancellationRequested;)
        {
            var blocks = new List<Block>();
            while (blocks.Count < PrefillChunk && tip.Index < height)
            {
                long timeMillis = now - ((height - tip.Index) * options.BlockMillis);
                blocks.Add(Next(tip, (ulong)Math.Max(timeMillis, 0), handovers.Contains(tip.Index + 1), []));
                tip = blocks[^1].Header;
            }

            // The node stores one chunk while the next is signed. It is spared checking signatures that were made a moment ago.
            await imported;
            imported = system.Blockchain.Ask(new Blockchain.Import(blocks, Verify: false), Timeout, CancellationToken.None);
        }

        await imported;
    }

    public Task MakeBlockAsync()
    {
        lock (gate)
        {
            turn = MakeBlockAfterAsync(turn);
            return turn;
        }
    }

    private async Task MakeBlockAfterAsync(Task previous)
    {
        await previous;
        Transaction[] transactions = system.MemPool.GetSortedVerifiedTransactions((int)system.Settings.MaxTransactionsPerBlock);
        Block block = Next(Tip, NowMillis, (Height + 1) % options.HandoverEvery == 0, transactions);
        var outcome = await system.Blockchain.Ask<Blockchain.RelayResult>(block, Timeout);
        if (outcome.Result != VerifyResult.Succeed)
        {
            throw new IOException($"The node refused block {block.Index}: {outcome.Result}.");
        }
    }

    private Block Next(Header parent, ulong timeMillis, bool handOver, Transaction[] transactions)
    {
        int current = parent.Index == 0 ? 0 : (int)parent.Nonce;
        int next = handOver ? (current + 1) % (options.ValidatorSets ?? int.MaxValue) : current;
        var header = new Header
        {
            PrevHash = parent.Hash,
            MerkleRoot = MerkleTree.ComputeRoot([.. transactions.Select(transaction => transaction.Hash)]),
            Timestamp = Math.Max(timeMillis, parent.Timestamp + 1),
            Nonce = (ulong)next,
            Index = parent.Index + 1,
            PrimaryIndex = (byte)((parent.Index + 1) % identity.Validators),
            NextConsensus = identity.Set(next).Validators.Account,
            Witness = Witness.Empty,
        };
        header.Witness = identity.Set(current).Sign(header, identity.Set(current).Validators);
        return new Block { Header = header, Transactions = transactions };
    }
}
