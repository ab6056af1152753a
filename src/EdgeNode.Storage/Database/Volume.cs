using EdgeNode.Storage.Disk;
using LiteDB;
using LiteDB.Engine;

namespace EdgeNode.Storage.Database;

/// <summary>
/// One LiteDB file, used as tables of bytes ordered by key. The store is a series of these because LiteDB never shrinks a
/// file: retention frees space by removing whole volumes, and opening the newest takes the same time however many precede it.
/// </summary>
internal sealed class Volume : IDisposable
{
    /// <summary>Finding one row by its key costs about as much as reading this many in order.</summary>
    private const int RowsPerLookup = 16;
    private const int MaxRowsPerSeek = 64;

    // LiteDB's page cache grows until its next checkpoint and never shrinks, so the engine is made anew after a large one or many queries.
    private const int MaxLogBytes = 2 << 20;
    private const int MaxQueriesPerEngine = 2_000;
    private const int RowsPerQuery = 4;
    private const int BytesPerQuery = 1 << 10;

    // LiteDB holds a changed page in its cache and again in its log, so a long commit is handed to the page file in parts.
    // Beyond 162 pages its cache grows by 4 MB at once, and a page that is read and then changed takes two.
    private const int MaxPagesInEngine = 64;

    // In a gateway's large tables a few lookups reach that many pages, and each part would read them all again.
    private const int MinChangesInPart = 32;

    /// <summary>The value follows the key. It is named after its table, so a row found on a page says where it belongs. In 0.1.0 it was "v".</summary>
    private const int ValueField = 1;

    // Parsing a condition costs a fifth of a query, so each is parsed once and given its key anew.
    private readonly Lazy<BsonExpression> isKey = new(() => BsonExpression.Create("$._id = @0", BsonValue.Null));
    private readonly Lazy<BsonExpression> isFromKey = new(() => BsonExpression.Create("$._id >= @0", BsonValue.Null));
    private readonly PageStream stream;
    private MemoryStream log = new();
    private LiteEngine? engine;
    private int changesInEngine;
    private long bytesPut;
    private (string Table, Row Row)? lastFound;
    private int queries;
    private PageScan? scan;

    public Volume(IDisk disk, int number, int repairs = 0)
    {
        Number = number;
        Path = System.IO.Path.Combine(disk.Place, VolumeFiles.DataName(number, repairs));
        Pages = new PageFile(disk, VolumeFiles.DataName(number, repairs), VolumeFiles.WriteAheadName(number, repairs));
        stream = new PageStream(Pages);
    }

    public int Number { get; }

    public string Path { get; }

    public PageFile Pages { get; }

    /// <summary>Whether nothing was ever committed.</summary>
    public bool IsEmpty => Pages.PageCount == 0 && !Pages.LostCommits;

    /// <summary>Whether a read has met damage.</summary>
    public bool IsDamaged { get; private set; }

    /// <summary>Whether it is only read. Once LiteDB has met damage in such a volume, its rows are taken from the pages that are whole.</summary>
    public bool IsClosed { get; init; }

    public long Bytes => (long)Pages.PageCount * PageFile.PageBytes;

    private long PagesInEngine => stream.PagesRead + (bytesPut / PageFile.PageBytes);

    /// <summary>A reader of batches asks for its log's row again with each, so the last row is kept until the next change.</summary>
    public byte[]? Get(string table, byte[] key)
    {
        if (lastFound is var (lastTable, last) && lastTable == table && last.Key.AsSpan().SequenceEqual(key))
        {
            return last.Value;
        }

        lastFound = Query(table, isKey.Value, key, 1) is [var row] && row.Key.AsSpan().SequenceEqual(key) ? (table, row) : null;
        return lastFound?.Row.Value;
    }

    /// <summary>
    /// The value for each of some items with distinct keys, in the order of the keys. Keys that lie close together share a query.
    /// The caller may change the rows that it has been given.
    /// </summary>
    public IEnumerable<(T Item, byte[]? Value)> GetAll<T>(string table, IEnumerable<T> items, Func<T, byte[]> keyOf)
    {
        List<(T Item, byte[] Key)> wanted = [.. items.Select(item => (item, keyOf(item)))];
        wanted.Sort((one, other) => one.Key.AsSpan().SequenceCompareTo(other.Key));
        for (int next = 0, limit = 1; next < wanted.Count;)
        {
            List<Row> rows = Query(table, isFromKey.Value, wanted[next].Key, limit);
            int first = next;
            for (; next < wanted.Count && (rows.Count < limit || wanted[next].Key.AsSpan().SequenceCompareTo(rows[^1].Key) <= 0); next++)
            {
                (T item, byte[] key) = wanted[next];
                yield return (item, rows.Find(row => row.Key.AsSpan().SequenceEqual(key)).Value);
            }

            limit = Math.Min((next - first) * RowsPerLookup, MaxRowsPerSeek);
        }
    }

    /// <summary>Up to <paramref name="limit"/> rows, from a key onwards, whose keys begin with a prefix.</summary>
    public List<Row> Seek(string table, byte[] prefix, byte[] from, int limit) =>
        [.. Query(table, isFromKey.Value, from, limit).TakeWhile(row => row.Key.AsSpan().StartsWith(prefix))];

    /// <summary>All rows whose keys begin with a prefix, fetched a few at a time so that no cursor stays open.</summary>
    public IEnumerable<Row> Scan(string table, byte[] prefix)
    {
        byte[] from = prefix;
        for (int limit = 2; ; limit = Math.Min(limit * 2, MaxRowsPerSeek))
        {
            List<Row> rows = Seek(table, prefix, from, limit);
            foreach (Row row in rows)
            {
                yield return row;
            }

            if (rows.Count < limit)
            {
                yield break;
            }

            from = [.. rows[^1].Key, 0];
        }
    }

    public void Put(string table, byte[] key, byte[] value)
    {
        bytesPut += key.Length + value.Length;
        Change(database => database.Upsert(table, [new BsonDocument { ["_id"] = key, [table] = value }], BsonAutoId.ObjectId));
    }

    /// <summary>
    /// Puts a large row so that it leaves no page half empty. LiteDB starts a new page for a row that does not fit the last one,
    /// but lets a row that grows fill its page and run on into the next.
    /// </summary>
    public void PutTightly(string table, byte[] key, byte[] value)
    {
        const int SmallRowBytes = 2 << 10;
        if (value.Length > SmallRowBytes)
        {
            Put(table, key, []);
        }

        Put(table, key, value);
    }

    public void Delete(string table, byte[] key) => Change(database => database.Delete(table, [new BsonValue(key)]));

    /// <summary>Makes all changes since the last commit durable together. After a failure this object must be dropped.</summary>
    public void Commit()
    {
        HandOver();
        Pages.Commit();
    }

    public void Dispose()
    {
        DropEngine();
        Pages.Dispose();
    }

    private List<Row> Query(string table, BsonExpression condition, byte[] key, int limit)
    {
        try
        {
            return scan?.Seek(table, key, limit) ?? QueryEngine(table, condition, key, limit);
        }
        catch (DamageException) when (IsClosed && scan is null)
        {
            scan = new PageScan(Pages, mendsBits: false);
            return scan.Seek(table, key, limit);
        }
    }

    private List<Row> QueryEngine(string table, BsonExpression condition, byte[] key, int limit)
    {
        if (limit >= RowsPerLookup && PagesInEngine >= MaxPagesInEngine)
        {
            HandOver();
        }

        queries++;
        if (queries > MaxQueriesPerEngine && changesInEngine == 0)
        {
            DropEngine();
        }

        return Use(database =>
        {
            var query = new Query { Limit = limit };
            condition.Parameters["0"] = key;
            query.Where.Add(condition);
            using IBsonDataReader reader = database.Query(table, query);
            List<Row> rows = [];
            while (reader.Read())
            {
                rows.Add(new Row(reader.Current["_id"].AsBinary, reader.Current.AsDocument.Values.ElementAt(ValueField).AsBinary));
            }

            queries += (rows.Count / RowsPerQuery) + (rows.Sum(row => row.Value.Length) / BytesPerQuery);
            return rows;
        });
    }

    private void Change(Func<LiteEngine, int> change)
    {
        lastFound = null;
        if (changesInEngine == 0)
        {
            Use(database => database.BeginTrans());
        }

        Use(change);
        changesInEngine++;
        if (changesInEngine >= MinChangesInPart && PagesInEngine >= MaxPagesInEngine)
        {
            HandOver();
        }
    }

    /// <summary>LiteDB's own log lives in memory. Its checkpoint hands the changed pages to the page file, which holds them until its commit.</summary>
    private void HandOver()
    {
        if (changesInEngine == 0)
        {
            return;
        }

        Use(database => database.Commit() ? database.Checkpoint() : 0);
        if (log.Capacity > MaxLogBytes)
        {
            DropEngine();
        }

        ResetCounts();
    }

    private T Use<T>(Func<LiteEngine, T> use)
    {
        try
        {
            engine ??= new LiteEngine(new EngineSettings
            {
                DataStream = stream,
                LogStream = log,
                TempStream = new MemoryStream(),
                Collation = Collation.Binary,
            });
            return use(engine);
        }
        catch (Exception error) when (error is IOException or LiteException)
        {
            // LiteDB closes an engine that has seen an error. Other pages can still be read through a new one.
            DropEngine();
            IsDamaged |= error is DamageException or LiteException;
            if (error is IOException)
            {
                throw;
            }

            throw new DamageException($"LiteDB cannot read {Path}: {error.Message}", error);
        }
    }

    private void DropEngine()
    {
        engine?.Dispose();
        engine = null;
        log = new MemoryStream();
        lastFound = null;
        ResetCounts();
    }

    private void ResetCounts()
    {
        changesInEngine = 0;
        queries = 0;
        bytesPut = 0;
        stream.PagesRead = 0;
    }
}

/// <summary>One row of a table in a <see cref="Volume"/>.</summary>
internal readonly record struct Row(byte[] Key, byte[] Value);
