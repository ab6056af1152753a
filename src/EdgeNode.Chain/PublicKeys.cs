using System.Collections.Concurrent;
using System.Security.Cryptography;

namespace EdgeNode.Chain;

/// <summary>Checks P-256 signatures. Importing a key costs more than a check, so the latest keys are kept. Thread-safe.</summary>
internal static class PublicKeys
{
    public const int Size = 33;
    public const int SignatureSize = 64;
    public const int MaxCachedKeys = 512;

    private static readonly ConcurrentDictionary<Hash256, CachedKey> Cache = new();
    private static readonly Queue<Hash256> OldestFirst = new();

    public static int CachedCount => Cache.Count;

    public static byte[] Read(ref WireReader reader)
    {
        ReadOnlySpan<byte> key = reader.ReadBytes(Size);
        return IsValid(key) ? key.ToArray() : throw reader.Error("A public key is not a compressed point of P-256");
    }

    public static bool IsValid(ReadOnlySpan<byte> key) => P256.Decode(key) is not null;

    /// <summary>Whether a key signed a message with this SHA-256.</summary>
    /// <exception cref="FormatException">The key is not a point of the curve, or the signature has not 64 bytes.</exception>
    public static bool Verify(ReadOnlySpan<byte> key, in Hash256 digest, ReadOnlySpan<byte> signature)
    {
        if (signature.Length != SignatureSize)
        {
            throw new FormatException($"a signature has {signature.Length} bytes, not {SignatureSize}");
        }

        Hash256 name = Hash256.Of(key);
        CachedKey cached = Cache.GetValueOrDefault(name) ?? Add(name, key);
        ECDsa imported = cached.Take();
        try
        {
            return imported.VerifyHash(digest.AsSpan(), signature);
        }
        finally
        {
            cached.Return(imported);
        }
    }

    private static CachedKey Add(Hash256 name, ReadOnlySpan<byte> key)
    {
        var fresh = new CachedKey(P256.Decode(key) ?? throw new FormatException("a public key is not a point of P-256"));
        lock (OldestFirst)
        {
            CachedKey cached = Cache.GetOrAdd(name, fresh);
            if (cached != fresh)
            {
                return cached;
            }

            OldestFirst.Enqueue(name);
            if (OldestFirst.Count > MaxCachedKeys && Cache.TryRemove(OldestFirst.Dequeue(), out CachedKey? oldest))
            {
                oldest.Evict();
            }

            return fresh;
        }
    }

    /// <summary>
    /// An import serves one thread at a time, and all cores check the same validators, so a key has up to one for each core.
    /// The collector does not see OpenSSL's memory, so those of an evicted key are freed at once.
    /// </summary>
    private sealed class CachedKey(ECParameters point)
    {
        private readonly Stack<ECDsa> idle = [];
        private bool isEvicted;

        public ECDsa Take()
        {
            lock (idle)
            {
                if (idle.TryPop(out ECDsa? imported))
                {
                    return imported;
                }
            }

            return ECDsa.Create(point);
        }

        public void Return(ECDsa imported)
        {
            lock (idle)
            {
                if (!isEvicted && idle.Count < Environment.ProcessorCount)
                {
                    idle.Push(imported);
                    return;
                }
            }

            imported.Dispose();
        }

        public void Evict()
        {
            lock (idle)
            {
                isEvicted = true;
                while (idle.TryPop(out ECDsa? imported))
                {
                    imported.Dispose();
                }
            }
        }
    }
}
