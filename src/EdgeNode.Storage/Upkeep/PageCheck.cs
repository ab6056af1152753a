using EdgeNode.Storage.Archive;
using EdgeNode.Storage.Database;

namespace EdgeNode.Storage.Upkeep;

/// <summary>Checks every page of one volume against its checksum. The lock is taken for a few pages at a time.</summary>
internal sealed class PageCheck(StoreAccess access, int volume)
{
    private const uint PagesAtOnce = 32;

    private readonly byte[] page = new byte[PageFile.PageBytes];
    private readonly List<string> bad = [];

    /// <summary>Returns what is wrong with each bad page, or with a file that is missing.</summary>
    public List<string> Run(Action pause)
    {
        try
        {
            for (uint first = 0; access.Read(store => CheckFrom(store, first)); first += PagesAtOnce)
            {
                pause();
            }
        }
        catch (DamageException missing)
        {
            bad.Add(missing.Message);
        }

        return bad;
    }

    /// <summary>Checks some pages, and says whether more follow.</summary>
    private bool CheckFrom(OpenStore store, uint first)
    {
        if (store.Volumes.State.Volumes.Find(info => info.Number == volume) is not { } info)
        {
            return false;
        }

        Volume file = store.Volumes[volume];
        long count = Math.Max(file.Pages.PageCount, file.IsClosed ? info.Bytes / PageFile.PageBytes : 0);
        for (uint number = first; number < Math.Min(count, first + PagesAtOnce); number++)
        {
            if (!file.Pages.TryRead(number, page, mendsBit: false))
            {
                bad.Add(file.Pages.DescribeDamage(number));
            }
        }

        return first + PagesAtOnce < count;
    }
}
