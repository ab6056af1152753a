using System.Buffers.Binary;
using System.Text;
using EdgeNode.Storage.Archive;
using LiteDB;

namespace EdgeNode.Storage.Database;

/// <summary>
/// The rows of a damaged volume, found on its data pages without LiteDB's header and indexes. So damage costs only the rows that
/// stand on a bad page. This knows LiteDB 5's data page:
/// <code>
/// type at 4 | collection u32 at 19 | highest slot at 30 | blocks | from the end, for each slot: length u16, offset u16
/// block: continues another u8 | next block's page u32 and slot u8 | a piece of the BSON document
/// </code>
/// </summary>
internal sealed class PageScan
{
    private const int TypeAt = 4, CollectionAt = 19, HighestSlotAt = 30, CollectionNamesAt = 192;
    private const int BlockHeaderBytes = 6, SlotBytes = 4;
    private const byte DataPage = 4, NoSlot = byte.MaxValue;

    private readonly PageFile pages;
    private readonly bool mendsBits;
    private readonly byte[] page = new byte[PageFile.PageBytes];
    private readonly Dictionary<string, List<Place>> tables = [];
    private uint? loaded;

    public PageScan(PageFile pages, bool mendsBits)
    {
        this.pages = pages;
        this.mendsBits = mendsBits;
        Dictionary<uint, string> names = ReadCollectionNames();
        for (uint number = 1; number < pages.PageCount; number++)
        {
            if (!Load(number) || page[TypeAt] != DataPage || page[HighestSlotAt] == NoSlot)
            {
                continue;
            }

            uint collection = BinaryPrimitives.ReadUInt32LittleEndian(page.AsSpan(CollectionAt));
            foreach (int slot in Enumerable.Range(0, page[HighestSlotAt] + 1).Where(slot => Block(slot) is [0, ..]).ToList())
            {
                if (ReadRow(number, slot) is (var field, var row) && (names.GetValueOrDefault(collection) ?? Tables.Recognize(field, row)) is { } table)
                {
                    tables.TryAdd(table, []);
                    tables[table].Add(new Place(row.Key, number, slot));
                }
            }
        }

        foreach (List<Place> places in tables.Values)
        {
            places.Sort(Place.ByKey);
        }
    }

    public IEnumerable<string> TableNames => tables.Keys;

    /// <summary>Up to <paramref name="limit"/> rows, from a key onwards.</summary>
    public List<Row> Seek(string table, byte[] from, int limit)
    {
        List<Place> places = tables.GetValueOrDefault(table) ?? [];
        int found = places.BinarySearch(new Place(from, 0, 0), Place.ByKey);
        return [.. Read(places.Skip(found < 0 ? ~found : found).Take(limit))];
    }

    /// <summary>A table's rows, in the order of their keys.</summary>
    public IEnumerable<Row> Rows(string table) => Read(tables.GetValueOrDefault(table) ?? []);

    private IEnumerable<Row> Read(IEnumerable<Place> places) =>
        places.Select(place => ReadRow(place.Page, place.Slot)?.Row ?? throw new DamageException($"Page {place.Page} of a damaged volume could be read only once."));

    private Dictionary<uint, string> ReadCollectionNames()
    {
        Dictionary<uint, string> names = [];
        foreach ((string name, BsonValue firstPage) in Load(0) ? BsonSerializer.Deserialize(page[CollectionNamesAt..]) : [])
        {
            names[(uint)firstPage.AsInt32] = name;
        }

        return names;
    }

    private (string Field, Row Row)? ReadRow(uint number, int slot)
    {
        using var document = new MemoryStream();
        while (number != uint.MaxValue)
        {
            // Each block is in the file once, which bounds a chain that runs in a circle.
            if (!Load(number) || page[TypeAt] != DataPage || Block(slot) is not { Length: > BlockHeaderBytes } block || document.Length > (long)pages.PageCount * PageFile.PageBytes)
            {
                return null;
            }

            document.Write(block[BlockHeaderBytes..]);
            number = BinaryPrimitives.ReadUInt32LittleEndian(block[1..]);
            slot = block[5];
        }

        // A length, and then two binary fields: type, name, 0, length, subtype, bytes.
        ReadOnlySpan<byte> rest = document.ToArray().AsSpan(sizeof(int));
        static (string Name, byte[] Bytes) ReadField(ref ReadOnlySpan<byte> rest)
        {
            int nameEnd = rest.IndexOf((byte)0);
            string name = Encoding.UTF8.GetString(rest[1..nameEnd]);
            byte[] bytes = rest.Slice(nameEnd + 6, BinaryPrimitives.ReadInt32LittleEndian(rest[(nameEnd + 1)..])).ToArray();
            rest = rest[(nameEnd + 6 + bytes.Length)..];
            return (name, bytes);
        }

        byte[] key = ReadField(ref rest).Bytes;
        (string field, byte[] value) = ReadField(ref rest);
        return (field, new Row(key, value));
    }

    private ReadOnlySpan<byte> Block(int slot)
    {
        ReadOnlySpan<byte> entry = page.AsSpan(PageFile.PageBytes - ((slot + 1) * SlotBytes));
        return page.AsSpan(BinaryPrimitives.ReadUInt16LittleEndian(entry[2..]), BinaryPrimitives.ReadUInt16LittleEndian(entry));
    }

    private bool Load(uint number)
    {
        if (loaded != number)
        {
            loaded = pages.TryRead(number, page, mendsBits) ? number : null;
        }

        return loaded is not null;
    }

    private sealed record Place(byte[] Key, uint Page, int Slot)
    {
        public static IComparer<Place> ByKey { get; } = Comparer<Place>.Create((one, other) => one.Key.AsSpan().SequenceCompareTo(other.Key));
    }
}
